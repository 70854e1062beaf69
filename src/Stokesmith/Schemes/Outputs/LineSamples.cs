using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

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
        foreach (var stretch in Stretches(line, problem, field.Mesh))
        {
            var (samples, noise) = Sample(stretch, problem.Fluid, field, points.Count > 0 ? points[^1].Distance : 0);
            points.AddRange(samples);
            bool closed = stretch[0].FirstVertex == stretch[^1].LastVertex;
            zeros.AddRange(SignChanges(samples, noise, closed));
        }

        return new(line, points, zeros);
    }

    // The unbroken runs of the boundary's edges. A closed one starts at its leftmost point.
    private static IEnumerable<List<BoundarySide>> Stretches(BoundaryLine line, FlowProblem problem, Mesh mesh)
    {
        foreach (int[] loop in mesh.BoundaryLoops())
        {
            var sides = Array.ConvertAll(loop, edge => BoundarySide.Of(problem, mesh, edge));
            int start = Array.FindIndex(sides, side => !side.IsIn(line.Boundary));
            start = start >= 0 ? start : Array.IndexOf(sides, sides.MinBy(side => side.Position(0).X));
            var stretch = new List<BoundarySide>();
            for (int i = 0; i <= sides.Length; i++)
            {
                var side = sides[(start + i) % sides.Length];
                if (i < sides.Length && side.IsIn(line.Boundary))
                {
                    stretch.Add(side);
                }
                else if (stretch.Count > 0)
                {
                    yield return stretch;
                    stretch = [];
                }
            }
        }
    }

    // The stress jumps from cell to cell. A vertex gets the mean, and the jump there says how much of the stress is noise.
    private static (List<LinePoint> Points, List<double> Noise) Sample(
        List<BoundarySide> stretch, Fluid fluid, FlowField field, double distance)
    {
        int steps = 2 * field.Degree;
        var points = new List<LinePoint>();
        var noise = new List<double>();
        foreach (var side in stretch)
        {
            var direction = side.Reference(1) - side.Reference(0);
            Point Velocity(double s) => field.Geometry.Map(side.Cell, side.Reference(s)).Jacobian * direction;
            double jump = 0;
            for (int i = 0; i <= steps; i++)
            {
                var flow = field.Sample(side.Cell, side.Reference((double)i / steps));
                var tangent = Velocity((double)i / steps);

                // The axis is no wall, and what the elements show of a stress on it is their error.
                var traction = side.Condition.Kind == BoundaryKind.Axis ? default
                    : -(fluid.Stress(flow with { Pressure = 0 }) * tangent.Clockwise);
                double shear = tangent.Dot(traction) / tangent.Dot(tangent), swirlShear = traction.Z / tangent.Length;
                distance += i == 0 ? 0 : Velocity((i - 0.5) / steps).Length / steps;
                if (i == 0 && points is [.., { WallShear: { } before } last])
                {
                    points[^1] = last with { WallShear = 0.5 * (before + shear), SwirlShear = 0.5 * (last.SwirlShear + swirlShear) };
                    jump = Math.Abs(before - shear);
                    for (int back = 1; back <= steps; back++)
                        noise[^back] = Math.Max(noise[^back], jump);
                    continue;
                }

                points.Add(new LinePoint(distance, flow, shear) { SwirlShear = swirlShear });
                noise.Add(Math.Max(jump, 1e-9 * fluid.ViscosityAt(flow) * flow.Velocity.Length / tangent.Length));
            }
        }

        return (points, noise);
    }

    // A change counts if the stress stands above the noise on both sides.
    private static IEnumerable<ShearZero> SignChanges(List<LinePoint> points, List<double> noise, bool closed)
    {
        double floor = 1e-9 * points.Max(point => Math.Abs(point.WallShear!.Value));
        int count = points.Count;
        double Shear(int i) => points[i % count].WallShear!.Value;
        var clear = Enumerable.Range(0, count).Where(i => Math.Abs(Shear(i)) > Math.Max(floor, noise[i])).ToList();
        if (closed && clear.Count > 0)
            clear.Add(clear[0] + count);
        foreach (var (from, to) in clear.Zip(clear.Skip(1)).Where(pair => Shear(pair.First) * Shear(pair.Second) < 0))
        {
            int[] crossings = [.. Enumerable.Range(from, to - from).Where(i => Shear(i) > 0 != Shear(i + 1) > 0)];
            int at = crossings[crossings.Length / 2];
            var a = points[at % count];
            var b = points[(at + 1) % count];
            var s = Shear(at) / (Shear(at) - Shear(at + 1));
            var position = a.Flow.Position + s * (b.Flow.Position - a.Flow.Position);
            bool wraps = b.Distance < a.Distance;
            double distance = wraps ? b.Distance : a.Distance + s * (b.Distance - a.Distance);
            yield return new ShearZero(position, distance, IsSeparation: Shear(from) > 0);
        }
    }
}
