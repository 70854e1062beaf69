using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Schemes.Outputs;

/// <summary>The lengths on which a <see cref="ReynoldsNumber"/> may be based, from all boundary facets of a mesh.</summary>
internal sealed class TypicalLengths(FlowProblem problem, RimFacet[] facets)
{
    private readonly Mesh mesh = facets[0].Side.Mesh;

    /// <summary>
    /// A body is a connected piece of wall, or a named part of one, that touches no opening and encloses solid rather than fluid.
    /// Null if there is none.
    /// </summary>
    public TypicalValue? OfBody()
    {
        HashSet<int> atOpenings = [.. facets.Where(facet => facet.IsOpen).SelectMany(facet => facet.Side.Vertices)];
        var walls = Array.FindAll(facets, facet => facet.IsWall);
        var named = walls.GroupBy(facet => mesh.FacetGroups(facet.Side.Facet) is [var first, ..] ? first.Label : "");
        var bodies = Pieces(walls).Concat(named.SelectMany(group => Pieces([.. group])))
            .Where(piece => !piece.Any(facet => facet.Side.Vertices.Any(atOpenings.Contains)) && IsBody(piece));
        return bodies.Max(body => (double?)Size(body)) is { } size ? new(size, "the body's size") : null;
    }

    /// <summary>The hydraulic diameter 4A/P, except that a plane inlet has its width.</summary>
    public TypicalValue OfInlet(RimFacet[] inlet)
    {
        double area = inlet.Sum(facet => facet.Area);
        if (problem.Depth is { } depth)
            return new(2 * area * depth / (area + depth), "the inlet's hydraulic diameter");
        if (mesh.Dimension == 2 && !problem.Frame.IsRound)
            return new(area, "the inlet's width");

        // Planes of symmetry are not wetted.
        HashSet<int> wetted = [.. facets.Where(IsWetted).SelectMany(Ridges)];
        double perimeter = inlet.SelectMany(Ridges).Distinct().Where(wetted.Contains).Sum(ridge =>
            mesh.Dimension == 3 ? mesh.EdgeLength(ridge) : problem.Frame.Girth(mesh.Vertices[ridge]));
        return perimeter > 0 ? new(4 * area / perimeter, "the inlet's hydraulic diameter") : new(Size(inlet), "the inlet's width");
    }

    /// <summary>A wall that meets no other has the fluid in a gap beside it.</summary>
    public TypicalValue OfMovingWall(BoundaryCondition condition)
    {
        var moving = Array.FindAll(facets, facet => facet.Side.Condition.Name == condition.Name);
        HashSet<int> others = [.. facets.Where(IsWetted).Except(moving).SelectMany(Ridges)];
        return others.Count == 0 || moving.SelectMany(Ridges).Any(others.Contains)
            ? new(Size(moving), "that wall's size")
            : new(2 * Volume() / facets.Where(IsWetted).Sum(facet => facet.Area), "the gap");
    }

    public TypicalValue OfPassage() => facets.Where(IsWetted).Sum(facet => facet.Area) is > 0 and var wetted
        ? new(4 * Volume() / wetted, "the hydraulic diameter")
        : new(Size(facets), "the domain's size");

    private static bool IsWetted(RimFacet facet) => facet.IsWall && facet.Side.Condition.FixesVelocity;

    // By the divergence theorem, ∫(x − c)·n is negative around a solid. A plate encloses nothing, but its two sides' normals cancel.
    private static bool IsBody(RimFacet[] piece)
    {
        double area = piece.Sum(facet => facet.AreaVector.Length);
        var centre = piece.Aggregate(default(Point), (sum, facet) => sum + facet.AreaVector.Length / area * facet.Centre);
        double enclosed = piece.Sum(facet => (facet.Centre - centre).Dot(facet.AreaVector));
        double thin = 1e-3 * area * piece.Max(facet => (facet.Centre - centre).Length);
        bool isClosed = piece.Aggregate(default(Point), (sum, facet) => sum + facet.AreaVector).Length <= 1e-6 * area;
        return enclosed < (isClosed ? thin : -thin);
    }

    // The vertices of a facet in the plane, and its edges in a solid.
    private int[] Ridges(RimFacet facet) => facet.Side.Vertices is [var a, var b, var c]
        ? [mesh.FindEdge(a, b), mesh.FindEdge(b, c), mesh.FindEdge(a, c)]
        : facet.Side.Vertices;

    // This is ∫x·n/3 in a solid. A round flow's facets are rings, on which x·n is that of their section.
    private double Volume() => facets.Sum(facet => facet.Area * facet.Centre.Dot(facet.AreaVector) / facet.AreaVector.Length)
        / (problem.Frame.IsRound ? 3 : mesh.Dimension);

    // The middle of the three extents is a cylinder's diameter and a wing's chord. In the plane the third extent is infinite.
    private double Size(RimFacet[] piece)
    {
        Point[] points =
            [.. piece.SelectMany(facet => facet.Side.Vertices.Select(v => mesh.Vertices[v]).Concat(facet.Side.InnerLattice(6)))];
        if (problem.Frame.IsRound)
            return points.Max(problem.Frame.Girth) / Math.PI;
        if (mesh.Dimension == 3)
        {
            var extent = Box.Around(points).Extent;
            return Math.Max(Math.Min(extent.X, extent.Y), Math.Min(Math.Max(extent.X, extent.Y), extent.Z));
        }

        var box = Box.Around(points).Extent;
        double longest = Math.Max(box.X, box.Y);
        var far = points.MaxBy(point => (point - points[0]).Length);
        var chord = points.MaxBy(point => (point - far).Length) - far;
        double thickness = points.Max(point => Point.VectorProduct(point - far, chord).Length) / chord.Length;

        // A slender body has its chord at any angle, and a blunt one the side of its box.
        return thickness < 0.25 * chord.Length ? chord.Length : longest;
    }

    private static IEnumerable<RimFacet[]> Pieces(RimFacet[] walls)
    {
        var atVertex = walls.SelectMany(facet => facet.Side.Vertices, (facet, vertex) => (facet, vertex))
            .ToLookup(at => at.vertex, at => at.facet);
        var reached = new HashSet<RimFacet>(ReferenceEqualityComparer.Instance);
        foreach (var first in walls.Where(reached.Add))
        {
            List<RimFacet> piece = [first];
            for (int i = 0; i < piece.Count; i++)
                piece.AddRange(piece[i].Side.Vertices.SelectMany(vertex => atVertex[vertex]).Where(reached.Add));
            yield return [.. piece];
        }
    }
}
