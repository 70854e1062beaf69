using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Plane;

namespace Stokesmith.Schemes.Outputs;

/// <summary>The flow at one point of a line.</summary>
/// <param name="Distance">Along the line from its start.</param>
/// <param name="WallShear">On a boundary: the fluid's traction along it, which runs with the fluid on its left.</param>
internal sealed record LinePoint(double Distance, FlowSample Flow, double? WallShear = null)
{
    /// <summary>On a boundary of a round flow: the fluid's traction around the axis.</summary>
    public double SwirlShear { get; init; }
}

/// <summary>A point where the wall shear stress changes sign: the flow along the wall runs towards it, or else away from it.</summary>
internal sealed record ShearZero(Point Position, double Distance, bool IsSeparation);

/// <summary>What a line writes. A straight line leaves out the points that are not in the fluid.</summary>
internal sealed record LineSamples(Line Line, IReadOnlyList<LinePoint> Points, IReadOnlyList<ShearZero> Zeros)
{
    public static LineSamples Of(Line line, FlowProblem problem, FlowField field) => line is StraightLine straight
        ? new(line, [.. Along(straight, field)], [])
        : AlongBoundary((BoundaryLine)line, problem, field);

    private static IEnumerable<LinePoint> Along(StraightLine line, FlowField field)
    {
        for (int i = 0; i < line.Points; i++)
        {
            var offset = i / Math.Max(1, line.Points - 1.0) * (line.To - line.From);
            if (field.At(line.From + offset) is { } flow)
                yield return new LinePoint(offset.Length, flow with { Position = line.From + offset });
        }
    }

    private static LineSamples AlongBoundary(BoundaryLine line, FlowProblem problem, FlowField field)
    {
        var points = new List<LinePoint>();
        var zeros = new List<ShearZero>();
        foreach (var stretch in WallProfile.Stretches(problem, field.Mesh, side => side.IsIn(line.Boundary)))
        {
            var wall = new WallProfile(stretch, problem.Fluid, field, 2 * field.Degree, points.Count > 0 ? points[^1].Distance : 0);
            points.AddRange(wall.Points);
            zeros.AddRange(wall.Crossings().Select(crossing => Interpolate(wall, crossing)));
        }

        return new(line, points, zeros);
    }

    private static ShearZero Interpolate(WallProfile wall, ShearCrossing crossing)
    {
        LinePoint a = wall.PointAt(crossing.At), b = wall.PointAt(crossing.At + 1);
        double s = a.WallShear!.Value / (a.WallShear.Value - b.WallShear!.Value);
        bool wraps = b.Distance < a.Distance;
        double distance = wraps ? b.Distance : a.Distance + s * (b.Distance - a.Distance);
        return new ShearZero(a.Flow.Position + s * (b.Flow.Position - a.Flow.Position), distance, crossing.IsSeparation);
    }
}
