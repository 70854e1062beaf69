using Stokesmith.Meshes.Refining;

namespace Stokesmith.Meshes.Plane.Refining;

/// <summary>Newest-vertex bisection. Side 0 of a triangle is its refinement edge.</summary>
internal sealed class Bisection : ICoarsener
{
    public static Bisection Instance { get; } = new();

    public bool IsLocal => true;

    public bool Bisects => true;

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

    Refinement IRefiner.Refine(Mesh mesh, ReadOnlySpan<byte> depths) => Refine(mesh, depths);

    public Refinement Rebuild(Mesh mesh, ReadOnlySpan<sbyte> depthChanges) => Coarsening.Rebuild(mesh, depthChanges);
}
