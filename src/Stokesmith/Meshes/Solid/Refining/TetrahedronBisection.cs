using Stokesmith.Meshes.Refining;

namespace Stokesmith.Meshes.Solid.Refining;

/// <summary>
/// Bisection of tetrahedra after Arnold, Mukherjee and Pouly. It closes from any first mesh, and each first cell has descendants of only
/// finitely many shapes. Three bisections halve a cell's size.
/// </summary>
internal sealed class TetrahedronBisection : ICoarsener
{
    public static TetrahedronBisection Instance { get; } = new();

    public bool IsLocal => true;

    public bool Bisects => true;

    /// <summary>
    /// Bisects each cell at least <c>depths[cell]</c> times, and others as conformity needs. Children follow each other in their parent's
    /// place, and vertices keep their numbers.
    /// </summary>
    public Refinement Refine(Mesh mesh, ReadOnlySpan<byte> depths)
    {
        int added = 0;
        foreach (byte depth in depths)
            added += (1 << depth) - 1;
        var forest = new TetrahedronForest(mesh, mesh.CellCount + added);
        for (int cell = 0; cell < mesh.CellCount; cell++)
            forest.Split(cell, depths[cell]);
        forest.Close();
        return forest.Build([]);
    }

    /// <summary>It bisects the root mesh afresh.</summary>
    public Refinement Rebuild(Mesh mesh, ReadOnlySpan<sbyte> depthChanges)
    {
        var forest = new TetrahedronForest(mesh.Root, mesh.CellCount);
        for (var lineage = new Lineage(mesh); lineage.MoveNext();)
        {
            int node = mesh.RootCell(lineage.Cell), change = depthChanges[lineage.Cell];
            foreach (byte child in lineage.Path[..Math.Clamp(lineage.Path.Length + change, 0, lineage.Path.Length)])
                node = forest.Split(node) + child;
            forest.Split(node, change);
        }

        forest.Close();
        return forest.Build(Origins(mesh, forest));
    }

    private static int[] Origins(Mesh mesh, TetrahedronForest forest)
    {
        var origins = new int[forest.NodeCount];
        Array.Fill(origins, -1);
        for (var lineage = new Lineage(mesh); lineage.MoveNext();)
        {
            int node = mesh.RootCell(lineage.Cell);
            for (int step = 0; step < lineage.Path.Length && forest.Children(node) != 0; step++)
                node = forest.Children(node) + lineage.Path[step];
            origins[node] = lineage.Cell;
        }

        return origins;
    }
}
