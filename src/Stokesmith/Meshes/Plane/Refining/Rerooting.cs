using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane.Refining;

/// <summary>Turns a refined mesh into a first mesh, below which no coarsening goes.</summary>
internal static class Rerooting
{
    // Edges inside a curved cell are interpolated, which leaves the domain as it is and lets a checkpoint store them.
    private const int InnerDegree = 6;

    /// <summary>The same cells, groups and curves, without the memory of a coarser mesh.</summary>
    public static Mesh AsRoot(this Mesh mesh)
    {
        var cells = Enumerable.Range(0, mesh.CellCount);
        var tags = Enumerable.Range(0, mesh.EdgeCount).Select(edge => TagOf(mesh, edge)).OfType<EdgeTag>();
        int[] cellVertices = [.. cells.SelectMany(cell => mesh.CellVertices(cell).ToArray())];
        return new Mesh([.. mesh.Vertices], mesh.Reference, cellVertices, tags, [.. cells.Select(mesh.Regions)]);
    }

    private static EdgeTag? TagOf(Mesh mesh, int edge)
    {
        int cell = mesh.FacetCells(edge).First, side = mesh.SideOf(cell, edge);
        int next = mesh.Reference.Facet(side)[1], root = mesh.RootCell(cell);
        int from = mesh.CellVertices(cell)[side], to = mesh.CellVertices(cell)[next];
        Point start = mesh.RootCorners(cell)[side], end = mesh.RootCorners(cell)[next];
        if (mesh.RootFacet(edge) < 0 && mesh.IsCurved(cell))
        {
            var nodes = Enumerable.Range(0, InnerDegree + 1).Select(i => mesh.Root.Position(root, start + i * (end - start) / InnerDegree));
            return new(from, to, [], new Arc(new PolynomialCurve([.. nodes]), 0, 1));
        }

        if (mesh.TagOfEdge(edge) is not { } tag)
            return null;
        if (tag.Arc is not { } arc)
            return tag with { From = from, To = to };

        Point InRoot(int vertex) => ReferenceCell.Triangle.Vertices[mesh.Root.CellVertices(root).IndexOf(vertex)];
        Point origin = InRoot(tag.From), along = InRoot(tag.To) - origin;
        double Parameter(Point point) => double.Lerp(arc.From, arc.To, (point - origin).Dot(along) / along.Dot(along));
        return tag with { From = from, To = to, Arc = new Arc(arc.Curve, Parameter(start), Parameter(end)) };
    }
}
