using Stokesmith.Meshes.Refining;

namespace Stokesmith.Meshes.Solid.Refining;

/// <summary>Three bisections of every tetrahedron. They halve all edges of a first mesh, or of one refined in this way only.</summary>
internal sealed class UniformBisection : IRefiner
{
    private const byte Generations = 3;

    public static UniformBisection Instance { get; } = new();

    public bool IsLocal => false;

    public bool Bisects => false;

    public static Refinement Refine(Mesh mesh)
    {
        var depths = new byte[mesh.CellCount];
        Array.Fill(depths, Generations);
        return TetrahedronBisection.Instance.Refine(mesh, depths);
    }

    Refinement IRefiner.Refine(Mesh mesh, ReadOnlySpan<byte> depths) => Refine(mesh);
}
