using Stokesmith.Meshes;

namespace Stokesmith.Files.MeshFiles;

/// <summary>A mesh of triangles, and the facts of the file that it was read from.</summary>
/// <param name="Vertices">The nodes that are corners of cells.</param>
/// <param name="Cells">The triangles and quadrilaterals of the file, each counted once.</param>
/// <param name="Order">The highest order of a curved edge; 1 if all are straight.</param>
/// <param name="Area">Following curved edges.</param>
/// <param name="Boundaries">The groups of edges by number, with their distinct edges, interior ones included.</param>
internal sealed record MeshFile(
    Mesh Mesh,
    string Format,
    int Vertices,
    int Cells,
    int Order,
    double Area,
    int BoundaryEdges,
    IReadOnlyList<(Group Group, int Edges)> Boundaries,
    IReadOnlyList<(Group Group, int Cells)> Regions,
    IReadOnlyList<string> Warnings)
{
    /// <summary>Whether the file says that some of its boundaries are periodic.</summary>
    public bool HasPeriodicLinks { get; init; }
}
