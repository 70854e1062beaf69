using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Plane;

/// <summary>Finds the axis of a round flow in its first mesh, where the radius is zero up to rounding.</summary>
internal static class AxisFitting
{
    // Meshers and formulas such as sin(pi) miss the axis by less than this share of the domain's diameter.
    private const double Rounding = 1e-9;

    /// <summary>The mesh with the vertices that are that near to the axis exactly on it.</summary>
    /// <exception cref="InputException">A part of the domain has a negative radius.</exception>
    public static Mesh OntoAxis(this Mesh mesh, Frame frame)
    {
        if (!frame.IsRound)
            return mesh;

        int radial = frame.RadialIndex;
        double near = Rounding * mesh.Diameter();
        Point[] vertices = [.. mesh.Vertices];
        var lowest = vertices.Concat(OnCurves(mesh)).MinBy(point => point[radial]);
        if (lowest[radial] < -near)
        {
            char radius = "xy"[radial];
            throw new InputException(
                $"the radius {radius} is negative at {lowest}; give only the half of the section with {radius} ≥ 0", "domain.axis");
        }

        for (int i = 0; i < vertices.Length; i++)
            vertices[i] -= (Math.Abs(vertices[i][radial]) <= near ? vertices[i][radial] : 0) * Point.Unit(radial);
        return vertices.AsSpan().SequenceEqual(mesh.Vertices) ? mesh : mesh.WithVertices(vertices);
    }

    private static IEnumerable<Point> OnCurves(Mesh mesh)
    {
        const int Steps = 32;
        foreach (int facet in mesh.BoundaryFacets.Where(facet => mesh.Tag(facet) is { IsCurved: true }))
        {
            int cell = mesh.FacetCells(facet).First;
            for (int i = 1; i < Steps; i++)
                yield return mesh.Position(cell, mesh.Reference.OnEdge(mesh.SideOf(cell, facet), (double)i / Steps));
        }
    }
}
