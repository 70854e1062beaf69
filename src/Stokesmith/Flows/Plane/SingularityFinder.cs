using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Flows.Plane;

/// <summary>Finds the <see cref="Singularities"/> of a plane domain: the jumps of the given velocity, and the corners.</summary>
internal sealed class SingularityFinder
{
    // At a cone's tip on the axis the flow goes like r^λ with some λ > 0. The weight r makes its error fall like a plane corner's of λ + ½.
    private const double TipExponent = 0.5;

    private const int Samples = 8;

    private readonly List<Point> jumps = [];
    private readonly Dictionary<Point, Point> steps = [];
    private readonly Dictionary<Point, double> corners = [];
    private readonly HashSet<Point> sharpCorners = [];
    private readonly List<RoughPlace> rough = [];
    private readonly FlowProblem problem;
    private readonly double diameter, rounding;

    // Only the formulas of integrals and extrema need to know of mild corners and of kinks.
    private readonly bool isAsked;

    private SingularityFinder(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        this.problem = problem;
        diameter = mesh.Diameter();
        rounding = 1e-9 * diameter;
        isAsked = problem.Quantities.Any(quantity => quantity is FieldQuantity);
        BoundarySide[] SidesOf(int[] loop) => Array.ConvertAll(loop, edge => BoundarySide.Of(problem, mesh, edge));
        var loops = mesh.BoundaryLoops().Select(SidesOf).ToList();
        var moving = loops.SelectMany(loop => loop).Where(side => !side.Condition.Velocity.IsZero).ToList();
        double threshold = 0;
        for (int i = 0; i < Samples * moving.Count; i++)
            threshold = Math.Max(threshold, JumpSearch.Smallest * Given(moving[i / Samples], (i % Samples + 0.5) / Samples).Length);
        foreach (var side in loops.SelectMany(loop => loop).Where(side => !mesh.IsInner(side.Facet)))
        {
            var next = BoundarySide.Of(problem, mesh, mesh.NextOnRim(side.Facet));
            foreach (var vertex in PlacesOf(next, side.LastVertex))
                InspectVertex(side, next, vertex, threshold);
        }

        foreach (var side in moving.Where(side => !side.Condition.Velocity.Entries.All(entry => entry.Formula?.IsSmooth == true)))
            InspectSide(side, threshold);
        foreach (var (vertex, _, exponent) in StiffContacts.Of(problem))
        {
            AddCorner(vertex, exponent);
            sharpCorners.Add(vertex);
            rough.Add(new RoughPlace(Roughness.Corner, vertex, vertex, exponent));
        }
    }

    /// <summary>Walks along every loop of the first mesh's boundary.</summary>
    public static Singularities Find(FlowProblem problem)
    {
        var found = new SingularityFinder(problem);
        return new Singularities(found.jumps, found.corners, found.sharpCorners, found.rounding, found.IsOnBoundary)
        {
            Steps = problem.Frame.IsRound ? found.steps : null,
            Problem = problem,
            RoughPlaces = [.. found.rough, .. InterfaceCorners.Of(problem)],
        };
    }

    private bool IsOnBoundary(string name, Point point) =>
        problem.Mesh.FacetsOf(name).Any(edge => IsOn(BoundarySide.Of(problem, problem.Mesh, edge), point));

    private bool IsJump(Point p) => jumps.Exists(jump => (jump - p).Length <= rounding);

    private bool IsOn(BoundarySide side, Point point)
    {
        Point from = side.Position(0), middle = side.Position(0.5), to = side.Position(1);
        return (point - from).Length + (to - point).Length <= (middle - from).Length + (to - middle).Length + rounding;
    }

    private static Point Given(BoundarySide side, double s) => side.VelocityAt(side.Position(s));

    // A vertex on a periodic boundary lies at each of its images.
    private static IEnumerable<Point> PlacesOf(BoundarySide next, int vertex)
    {
        var mesh = next.Mesh;
        return next.FirstVertex == vertex ? [next.Position(0)] : Enumerable.Range(0, mesh.VertexCount)
            .Where(other => mesh.GluedNumber(0, other) == mesh.GluedNumber(0, vertex)).Select(other => mesh.Vertices[other]);
    }

    private void InspectVertex(BoundarySide before, BoundarySide after, Point vertex, double threshold)
    {
        Point incoming = before.Tangent(atEnd: true), outgoing = after.Tangent(atEnd: false);
        double turn = Math.Atan2(incoming.Cross(outgoing), incoming.Dot(outgoing));
        var (first, second) = (before.Condition, after.Condition);
        if (first.Kind == BoundaryKind.Axis || second.Kind == BoundaryKind.Axis)
        {
            // With its mirror image, the boundary turns by 2·turn − π here. Only a tip into the fluid is singular.
            if (first.Kind != second.Kind && 2 * turn - Math.PI < -CornerExponent.SmallestTurn)
            {
                AddCorner(vertex, TipExponent);
                sharpCorners.Add(vertex);
                rough.Add(new RoughPlace(Roughness.Corner, vertex, vertex, TipExponent));
            }

            return;
        }

        var (exponent, isSingular, isSharp) = CornerExponent.Classify(first, second, turn, isEdge: false);
        if (isSingular)
            AddCorner(vertex, exponent);
        if (isSharp)
            sharpCorners.Add(vertex);
        if (isAsked && RoughPlace.Between(first, second, turn, vertex, vertex) is { } corner)
            rough.Add(corner);
        if (first is { IsOpen: true, FixesTangent: false } || second is { IsOpen: true, FixesTangent: false })
            return;

        // A jump stays as the two points close in; a steep but continuous profile, such as a square root, does not.
        double Gap(double distance)
        {
            var difference = Given(before, 1 - distance) - Given(after, distance);
            return first.Kind == BoundaryKind.Slip ? Math.Abs(difference.Cross(incoming))
                : second.Kind == BoundaryKind.Slip ? Math.Abs(difference.Cross(outgoing))
                : first.IsOpen ? (difference - first.FreePart(difference, incoming.Clockwise)).Length
                : second.IsOpen ? (difference - second.FreePart(difference, outgoing.Clockwise)).Length
                : difference.Length;
        }

        bool isCurved = before.Mesh.Tag(before.Facet) is { IsCurved: true } || after.Mesh.Tag(after.Facet) is { IsCurved: true };
        double slack = CornerExponent.AreMixed(first, second) && isCurved ? 1000 : 1;
        if (Gap(1e-10) > slack * threshold && Gap(1e-10) > 0.9 * Gap(1e-7))
        {
            var step = Given(before, 1 - 1e-10) - Given(after, 1e-10);
            AddJump(vertex, first.FixesTangent && second.FixesTangent ? step : step with { Z = 0 }, threshold);
            AddCorner(vertex, exponent);
        }
        else if (isAsked && VelocityKinks.At(before, after, vertex, problem.Frame, threshold / JumpSearch.Smallest / diameter) is { } kink)
        {
            rough.Add(kink);
        }
    }

    /// <param name="facet">The edge inside which it lies, if it does.</param>
    private void AddJump(Point place, Point step, double threshold, int facet = -1)
    {
        double Size(int axis) => Math.Abs(step[axis]) > threshold / 2 ? Math.Abs(step[axis]) : 0;
        jumps.Add(place);
        steps[place] = steps.GetValueOrDefault(place) + new Point(Size(0), Size(1), Size(2));
        rough.Add(new RoughPlace(Roughness.Jump, place, place, 0) { Facet = facet, HasUnboundedPressure = Size(0) + Size(1) > 0 });
    }

    // Where the domain touches itself, two corners share a point.
    private void AddCorner(Point vertex, double exponent) => corners[vertex] = Math.Min(exponent, corners.GetValueOrDefault(vertex, 1));

    // A rule that follows the formula has points between any two jumps, however near.
    private void InspectSide(BoundarySide side, double threshold)
    {
        const double Rim = 1e-9;
        var along = side.Reference(1) - side.Reference(0);
        var points = side.Condition.Velocity.Features.OnSides(side.Mesh, 2)(side)?.Rule.Points ?? [];
        var fractions = points.Select(point => Math.Clamp((point - side.Reference(0)).Dot(along) / along.Dot(along), Rim, 1 - Rim));
        double[] ends = [.. fractions.Concat([Rim, 0.25, 0.5, 0.75, 1 - Rim]).Order()];
        for (int i = 1; i < ends.Length; i++)
        {
            if (JumpSearch.Between(s => Given(side, s), ends[i - 1], ends[i], threshold) is var (at, step) && !IsJump(side.Position(at)))
                AddJump(side.Position(at), step, threshold, side.Facet);
        }
    }
}
