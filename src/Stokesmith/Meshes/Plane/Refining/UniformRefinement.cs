using Stokesmith.Geometry;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Meshes.Plane.Refining;

/// <summary>Red refinement: every cell becomes four similar ones.</summary>
internal sealed class UniformRefinement : IRefiner
{
    public static UniformRefinement Instance { get; } = new();

    public bool IsLocal => false;

    public bool Bisects => false;

    /// <summary>The children of cell i are 4i to 4i + 3, and vertices keep their numbers.</summary>
    public static Refinement Refine(Mesh mesh)
    {
        var builder = new RefinementBuilder(mesh, mesh.VertexCountWhenHalved() - mesh.VertexCount, 4 * mesh.CellCount);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            if (mesh.Reference == ReferenceCell.Triangle)
                CutTriangle(mesh, cell, builder);
            else
                CutQuadrilateral(mesh, cell, builder);
        }

        return builder.Build();
    }

    Refinement IRefiner.Refine(Mesh mesh, ReadOnlySpan<byte> depths) => Refine(mesh);

    /// <summary>Side 0 of every child is parallel to side 0 of the parent.</summary>
    public static void CutTriangle(Mesh mesh, int cell, RefinementBuilder builder)
    {
        var edges = mesh.CellEdges(cell);
        RootedVertex a = builder.Corner(cell, 0), b = builder.Corner(cell, 1), c = builder.Corner(cell, 2);
        RootedVertex ab = builder.Midpoint(cell, edges[0], a, b), bc = builder.Midpoint(cell, edges[1], b, c);
        var ca = builder.Midpoint(cell, edges[2], c, a);
        builder.Add(cell, cell, a, ab, ca);
        builder.Add(cell, cell, ab, b, bc);
        builder.Add(cell, cell, ca, bc, c);
        builder.Add(cell, cell, bc, ca, ab);
    }

    private static void CutQuadrilateral(Mesh mesh, int cell, RefinementBuilder builder)
    {
        var edges = mesh.CellEdges(cell);
        RootedVertex a = builder.Corner(cell, 0), b = builder.Corner(cell, 1), c = builder.Corner(cell, 2), d = builder.Corner(cell, 3);
        RootedVertex ab = builder.Midpoint(cell, edges[0], a, b), bc = builder.Midpoint(cell, edges[1], b, c);
        RootedVertex cd = builder.Midpoint(cell, edges[2], c, d), da = builder.Midpoint(cell, edges[3], d, a);
        var centre = builder.Midpoint(cell, mesh.EdgeCount + cell, ab, cd);
        builder.Add(cell, cell, a, ab, centre, da);
        builder.Add(cell, cell, ab, b, bc, centre);
        builder.Add(cell, cell, centre, bc, c, cd);
        builder.Add(cell, cell, da, centre, cd, d);
    }
}
