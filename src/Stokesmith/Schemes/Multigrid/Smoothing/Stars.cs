using Stokesmith.Meshes;

namespace Stokesmith.Schemes.Multigrid.Smoothing;

/// <summary>The held cells around each vertex or each edge, by its glued number.</summary>
internal sealed class Stars
{
    private readonly Mesh mesh;
    private readonly int[] cells, starts;
    private readonly (int Cell, int Entity)[] members;

    /// <param name="cells">The mesh's numbers of the held cells.</param>
    /// <param name="centres">For each vertex or edge, the one whose star it joins; null leaves each its own.</param>
    public Stars(Mesh mesh, int[] cells, int dimension, int[]? centres = null)
    {
        this.mesh = mesh;
        this.cells = cells;
        int Centre(int entity) => centres?[mesh.GluedNumber(dimension, entity)] ?? mesh.GluedNumber(dimension, entity);
        starts = new int[mesh.GluedCount(dimension) + 1];
        members = new (int, int)[cells.Length * mesh.Reference.Entities(dimension).Length];
        foreach (int cell in cells)
        {
            foreach (int entity in mesh.CellEntities(dimension, cell))
                starts[Centre(entity)]++;
        }

        for (int i = 1; i < starts.Length; i++)
            starts[i] += starts[i - 1];
        for (int cell = cells.Length - 1; cell >= 0; cell--)
        {
            var entities = mesh.CellEntities(dimension, cells[cell]);
            for (int entity = entities.Length - 1; entity >= 0; entity--)
                members[--starts[Centre(entities[entity])]] = (cell, entity);
        }
    }

    /// <summary>Each cell by its position among the held ones, ascending, with its own number for the vertex or edge.</summary>
    /// <remarks>In joined stars a cell may come several times in a row.</remarks>
    public ReadOnlySpan<(int Cell, int Entity)> Of(int centre) => members.AsSpan(starts[centre]..starts[centre + 1]);

    /// <summary>A star belongs to the rank that owns its lowest cell, and which therefore holds all of it.</summary>
    public bool IsOwn(int centre)
    {
        int lowest = int.MaxValue;
        foreach (var (cell, _) in Of(centre))
            lowest = Math.Min(lowest, cells[cell]);
        return lowest < int.MaxValue && mesh.Share.Owns(lowest);
    }
}
