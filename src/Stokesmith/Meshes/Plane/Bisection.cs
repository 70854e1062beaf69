using Stokesmith.Meshes.Refining;

namespace Stokesmith.Meshes.Plane;

/// <summary>Newest-vertex bisection.</summary>
internal static class Bisection
{
    /// <summary>
    /// Bisects each triangle at least <c>depths[cell]</c> times (twice halves all three sides), and others as conformity needs.
    /// Children follow each other in their parent's place, and vertices keep their numbers.
    /// </summary>
    public static Refinement Refine(Mesh mesh, ReadOnlySpan<byte> depths)
    {
        int added = 0;
        foreach (byte depth in depths)
            added += (1 << depth) - 1;
        var forest = new BisectionForest(mesh, mesh.CellCount + added + added / 2);
        for (int cell = 0; cell < mesh.CellCount; cell++)
            forest.Split(cell, depths[cell]);
        forest.Close();
        return forest.Build([]);
    }
}
