using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Plane;

/// <summary>Says how much it matters that the first mesh takes a piece of a curve as straight, as it does in the tip of a cusp.</summary>
internal sealed class StraightenedPieces
{
    // Two edges are the same if their middles are within this share of their length.
    private const double SameEdge = 1e-6;

    // The walls of a cusp move against each other if their velocities differ at this share of the rate at which the curve's own changes.
    // Under one smooth field they would differ only by the cusp's angle times that rate.
    private const double OpposedRate = 0.1;

    private const int Samples = 16;

    private readonly double diameter;

    // The edges of the cells that lie between two given velocities, each with the other one.
    private readonly (BoundarySide Own, BoundarySide Facing)[] tips;
    private readonly BoxTree middles;

    /// <param name="diameter">Of the domain.</param>
    public StraightenedPieces(FlowProblem problem, double diameter)
    {
        var mesh = problem.Mesh.Root;
        this.diameter = diameter;
        tips =
        [
            .. from cell in BoundarySide.All(problem, mesh).Where(side => side.Condition.FixesVelocity).GroupBy(side => side.Cell)
               from own in cell
               from facing in cell
               where own.Facet != facing.Facet
               select (own, facing),
        ];
        middles = new BoxTree(Array.ConvertAll(tips, tip => Box.Around(mesh.EdgeMidpoint(tip.Own.Facet))));
    }

    /// <param name="piece">The part of the side that is taken as straight.</param>
    /// <param name="flat">A distance from its chord that it exceeds.</param>
    public BoundaryFault FaultOf(OutlineSide side, Arc piece, double flat)
    {
        string text = $"the curve '{side.Name}' is taken as straight between {piece.At(0)} and {piece.At(1)}, and is not";
        double sag = Sag(piece, flat), chord = (piece.At(1) - piece.At(0)).Length;

        // What is asked about a body changes by the piece's share of that body, however far away the other walls are. The body is as
        // large as the side, or as the circle that the piece is part of.
        double body = Math.Min(diameter, Math.Max(Box.Around([.. side.Sample(Samples)]).Extent.Length, chord * chord / (4 * sag)));
        var middle = Box.Around(Point.Midpoint(piece.At(0), piece.At(1))).Widened(SameEdge * chord);
        var walls = middles.Meeting(middle).Select(i => tips[i]).ToList();

        // Fluid that is wedged into a cusp bears a pressure like 1/s³ at the distance s from the tip, of which no load is finite.
        if (walls.Exists(tip => AreOpposed(tip.Own, tip.Facing, side, body)))
            return new($"{text}, in a cusp whose walls move against each other") { WidensErrors = true };

        // No boundary moves with a region's outline, and no fluid moves in the tip of a cusp between walls at rest. There only
        // the sliver's share of the area counts.
        bool isSliver = side.Kind == SideKind.Interface
            || walls.Exists(tip => tip.Own.Condition.Velocity.IsZero && tip.Facing.Condition.Velocity.IsZero);
        return new(text, sag / body * (isSliver ? Math.Max(chord, sag) / body : 1)) { WidensErrors = true };
    }

    // Only the motion in the plane counts, since a swirl drives nothing into the cusp.
    private static bool AreOpposed(BoundarySide own, BoundarySide facing, OutlineSide side, double body)
    {
        static double InPlane(Point vector) => double.Hypot(vector.X, vector.Y);
        static Point At(BoundarySide wall, int vertex) => wall.Condition.Velocity.At(wall.Mesh.Vertices[vertex]);
        int tip = own.Vertices.Intersect(facing.Vertices).FirstOrDefault(-1);
        if (tip < 0)
            return false;
        Point difference = At(own, own.Vertices.Sum() - tip) - At(facing, facing.Vertices.Sum() - tip), atTip = At(own, tip);
        double change = side.Sample(Samples).Max(point => InPlane(own.Condition.Velocity.At(point) - atTip));
        return InPlane(difference) > OpposedRate * change / body * own.Mesh.FacetMeasure(own.Facet) + Blur.Computed(InPlane(atTip), 0);
    }

    // An upper bound, within a fifth where the enclosures allow it.
    private double Sag(Arc piece, double flat)
    {
        double sag = 4 * flat;
        while (sag < diameter && !CurveFeatures.StaysNearChord(piece, sag))
            sag *= 4;
        for (double factor = 2; factor > 1.1; factor = Math.Sqrt(factor))
            sag /= CurveFeatures.StaysNearChord(piece, sag / factor) ? factor : 1;
        return sag;
    }
}
