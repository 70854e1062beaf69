using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Unsteady;

/// <summary>
/// The shortest time in which an instability of the flow can turn. The error of a step does not see a mode that is still small, and a
/// step much longer than this would damp it before it has grown.
/// </summary>
internal sealed class EddyTime
{
    // Nothing sheds below this Reynolds number, so a smaller body counts as one that has it.
    private const double LeastReynolds = 20;

    // The mesher gives a curved feature edges of no less than about this share of its size.
    private const double EdgesPerFeature = 10;

    // A corner with an exponent below this is the edge of a rib or a step.
    private const double SharpExponent = 0.7;

    private readonly FlowProblem problem;

    public EddyTime(FlowProblem problem, Singularities singularities)
    {
        this.problem = problem;
        var mesh = problem.Mesh;
        var sides = BoundarySide.All(problem, mesh);
        List<double> lengths = [1.5 * mesh.TotalMeasure() / sides.Sum(side => mesh.FacetMeasure(side.Facet))];
        foreach (var named in sides.GroupBy(side => mesh.FacetGroups(side.Facet) is [var first, ..] ? first.Label : ""))
            lengths.AddRange(Pieces([.. named]).Select(Width));
        if (problem.MeshIsGenerated)
            lengths.AddRange(sides.Where(side => mesh.BendsFacet(side.Facet)).Select(side => EdgesPerFeature * mesh.FacetSize(side.Facet)));
        Point[] sharp = mesh.Dimension > 2 ? [] : [.. singularities.Corners.Where(at => at.Value < SharpExponent).Select(at => at.Key)];
        lengths.AddRange(sharp.SelectMany(_ => sharp, (corner, other) => (corner - other).Length));
        Length = lengths.Where(length => length > 0).Min();
    }

    /// <summary>The size of the smallest body, opening or passage.</summary>
    public double Length { get; }

    /// <summary>The time in which momentum diffuses across that length.</summary>
    public double Diffusion => problem.Fluid.Density * Length * Length / problem.Fluid.Viscosity;

    /// <summary>Infinite if nothing is convected.</summary>
    public double At(double speed) => !problem.HasConvection || speed == 0 ? double.PositiveInfinity
        : Math.Max(Length, LeastReynolds * LeastViscosity / (problem.Fluid.Density * speed)) / speed;

    private double LeastViscosity => problem.Fluid.IsUniform ? problem.Fluid.Viscosity : 0.1 * problem.Fluid.Viscosity;

    // This is a plane piece's largest extent, and a solid one's middle extent, as a cylinder's diameter is.
    private static double Width(Point[] piece)
    {
        var (x, y, z) = Box.Around(piece).Extent;
        return z == 0 && piece[0].Z == 0 ? Math.Max(x, y) : Math.Max(Math.Min(x, y), Math.Min(Math.Max(x, y), z));
    }

    private static IEnumerable<Point[]> Pieces(BoundarySide[] sides)
    {
        var atVertex = sides.SelectMany(side => side.Vertices, (side, vertex) => (side, vertex)).ToLookup(at => at.vertex, at => at.side);
        HashSet<int> reached = [];
        foreach (var first in sides.Where(side => reached.Add(side.Facet)))
        {
            List<BoundarySide> piece = [first];
            for (int i = 0; i < piece.Count; i++)
                piece.AddRange(piece[i].Vertices.SelectMany(vertex => atVertex[vertex]).Where(side => reached.Add(side.Facet)));
            yield return [.. piece.SelectMany(side => side.Vertices).Select(vertex => first.Mesh.Vertices[vertex])];
        }
    }
}
