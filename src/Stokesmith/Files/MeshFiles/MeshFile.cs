using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Files.MeshFiles;

/// <summary>A mesh of triangles or tetrahedra, and the facts of the file that it was read from.</summary>
/// <param name="Vertices">The nodes that are corners of cells.</param>
/// <param name="Cells">The cells of the file before they were split, each counted once.</param>
/// <param name="Order">The highest order of a curved edge or face; 1 if all are straight.</param>
/// <param name="Measure">The area or volume, following curved facets.</param>
/// <param name="BoundaryFacets">The edges or faces of the file's cells that lie on the boundary.</param>
/// <param name="Boundaries">The groups of edges or faces, with their distinct elements, interior ones included.</param>
internal sealed record MeshFile(
    Mesh Mesh,
    string Format,
    int Vertices,
    int Cells,
    int Order,
    double Measure,
    int BoundaryFacets,
    IReadOnlyList<(Group Group, int Facets)> Boundaries,
    IReadOnlyList<(Group Group, int Cells)> Regions,
    IReadOnlyList<string> Warnings)
{
    /// <summary>Null unless the file says that some boundaries are periodic; then the shifts between them, as far as it tells.</summary>
    public IReadOnlyList<Point>? PeriodicLinks { get; init; }

    /// <summary>The warning of boundaries that coincide without being joined, which may explain a refusal; null if none do.</summary>
    public string? Slit { get; init; }
}
