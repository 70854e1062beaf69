using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Plane;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Schemes.Plane.StreamFunctions;

/// <summary>
/// The stream function at the nodes of one boundary loop, up to a constant: the flux that has left since the loop's start.
/// </summary>
internal sealed record StreamLoop(Dictionary<int, double> Values, bool IsOuter)
{
    // A loop's net flux above this share of all flux is a source and no discretisation error.
    private const double SourceShare = 0.01;

    /// <summary>All loops, or null if a hole is a source or a sink.</summary>
    public static List<StreamLoop>? Trace(FlowProblem problem, FlowField flow, Space space)
    {
        var mesh = flow.Mesh;
        var loops = new List<StreamLoop>();
        var all = mesh.BoundaryLoops();
        foreach (int[] edges in all)
        {
            var sides = Array.ConvertAll(edges, edge => BoundarySide.Of(problem, mesh, edge));
            var steps = new List<LoopNode>();
            var origin = sides[0].Position(0);
            double net = 0, gross = 0, scale = 0, area = 0;
            for (int i = 0, start = Start(sides); i < sides.Length; i++)
            {
                steps.AddRange(Steps(sides[(start + i) % sides.Length], flow, space));
                area += (sides[i].Position(0) - origin).Cross(sides[i].Position(1) - origin);
            }

            foreach (var step in steps)
            {
                net = net + step.Flux;
                gross = gross + Math.Abs(step.Flux);
                scale = scale + step.Scale;
            }
            if (all.Count > 1 && Math.Abs(net) > SourceShare * gross && Math.Abs(net) > 1e-6 * scale)
                return null;

            var values = new Dictionary<int, double>();
            var passed = 0.0;
            foreach (var (node, flux, _) in steps)
            {
                values[node] = passed;
                passed += gross > 0 ? flux - net * Math.Abs(flux) / gross : 0;
            }

            loops.Add(new StreamLoop(values, IsOuter: area > 0));
        }

        return loops;
    }

    private static bool IsOpen(BoundarySide side) => side.Condition.Kind == BoundaryKind.Velocity || side.Condition.IsOpen;

    // The level zero belongs to the axis, or else to the lowest wall, and of several to the leftmost.
    private static int Start(BoundarySide[] sides)
    {
        if (Array.FindIndex(sides, side => side.Condition.Kind == BoundaryKind.Axis) is >= 0 and var axis)
            return axis;

        int best = 0;
        for (int i = 1; i < sides.Length; i++)
        {
            Point own = sides[i].Position(0), other = sides[best].Position(0);
            bool comesFirst = own.Y != other.Y ? own.Y < other.Y : own.X < other.X;
            if (IsOpen(sides[i]) == IsOpen(sides[best]) ? comesFirst : IsOpen(sides[best]))
                best = i;
        }

        return best;
    }

    // The flux is summed from each node to the next. Given velocities count as given, so a lid's leak does not shift the walls' value.
    private static IEnumerable<LoopNode> Steps(BoundarySide side, FlowField flow, Space space)
    {
        var element = space.Element;
        var rule = Quadrature.OnSide(element.Reference, 0, 2 * element.Degree + 1);
        for (int j = 0; j < element.Degree; j++)
        {
            Point from = element.Nodes[element.EdgeNode(side.Side, j)], step = element.Nodes[element.EdgeNode(side.Side, j + 1)] - from;
            double flux = 0, scale = 0;
            for (int q = 0; q < rule.Count && IsOpen(side); q++)
            {
                var reference = from + rule.Points[q].X * step;
                var (position, jacobian) = flow.Geometry.Map(side.Cell, reference);
                var velocity = side.Condition.FixesVelocity
                    ? side.Condition.Velocity.At(position)
                    : flow.Sample(side.Cell, reference).Velocity;
                velocity = flow.Geometry.Frame.StreamFactor(position) * velocity with { Z = 0 };
                flux += rule.Weights[q] * velocity.Cross(jacobian * step);
                scale += rule.Weights[q] * velocity.Length * (jacobian * step).Length;
            }

            yield return new LoopNode(space.CellUnknowns(side.Cell)[element.EdgeNode(side.Side, j)], flux, scale);
        }
    }

    private sealed record LoopNode(int Node, double Flux, double Scale);
}
