using Stokesmith.Meshes;

namespace Stokesmith.Schemes.Multigrid.Smoothing;

/// <summary>The held cells around each vertex or each edge, by its glued number.</summary>
internal sealed class Stars
{
    private readonly int[] starts;
    private readonly (int Cell, int Entity)[] members;

    /// <param name="cells">The mesh's numbers of the held cells.</param>
    public Stars(Mesh mesh, int[] cells, int dimension)
    {
        starts = new int[mesh.GluedCount(dimension) + 1];
        members = new (int, int)[cells.Length * mesh.Reference.Entities(dimension).Length];
        foreach (int cell in cells)
        {
            foreach (int entity in mesh.CellEntities(dimension, cell))
                starts[mesh.GluedNumber(dimension, entity)]++;
        }

        for (int i = 1; i < starts.Length; i++)
            starts[i] += starts[i - 1];
        for (int cell = cells.Length - 1; cell >= 0; cell--)
        {
            var entities = mesh.CellEntities(dimension, cells[cell]);
            for (int entity = entities.Length - 1; entity >= 0; entity--)
                members[--starts[mesh.GluedNumber(dimension, entities[entity])]] = (cell, entity);
        }
    }

    /// <summary>Each cell by its position among the held ones, ascending, with its own number for the vertex or edge.</summary>
    public ReadOnlySpan<(int Cell, int Entity)> Of(int centre) => members.AsSpan(starts[centre]..starts[centre + 1]);
}
