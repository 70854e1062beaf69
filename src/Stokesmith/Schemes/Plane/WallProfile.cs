using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Plane;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Outputs.Fields;

namespace Stokesmith.Schemes.Plane;

/// <summary>
/// A change of the wall shear's sign, by the indices of points: it follows <paramref name="At"/>, and stands above the noise at
/// <paramref name="From"/> and <paramref name="To"/>. Around a closed wall the indices count on.
/// </summary>
internal sealed record ShearCrossing(int From, int At, int To, bool IsSeparation);

/// <summary>The shear stress at equally spaced points of each edge along an unbroken stretch of the boundary.</summary>
internal sealed class WallProfile
{
    private const double RootTolerance = 1e-14;

    private readonly Fluid fluid;
    private readonly FlowField flow;

    /// <param name="steps">Into how many the points divide an edge.</param>
    /// <param name="distance">That of the first point along its line.</param>
    public WallProfile(List<BoundarySide> sides, Fluid fluid, FlowField flow, int steps, double distance = 0)
    {
        Sides = sides;
        Steps = steps;
        this.fluid = fluid;
        this.flow = flow;
        foreach (var side in sides)
            Add(side, Points.Count > 0 ? Points[^1].Distance : distance);
    }

    public List<BoundarySide> Sides { get; }

    public int Steps { get; }

    public List<LinePoint> Points { get; } = [];

    /// <summary>How much of the stress at each point may be noise.</summary>
    public List<double> Noise { get; } = [];

    public bool IsClosed => Sides[0].FirstVertex == Sides[^1].LastVertex;

    /// <summary>The unbroken runs of the boundary's edges that count. A closed one starts at its leftmost point.</summary>
    public static IEnumerable<List<BoundarySide>> Stretches(FlowProblem problem, Mesh mesh, Func<BoundarySide, bool> counts)
    {
        foreach (int[] loop in mesh.BoundaryLoops())
        {
            var sides = Array.ConvertAll(loop, edge => BoundarySide.Of(problem, mesh, edge));
            int start = Array.FindIndex(sides, side => !counts(side));
            start = start >= 0 ? start : Array.IndexOf(sides, sides.MinBy(side => side.Position(0).X));
            var stretch = new List<BoundarySide>();
            for (int i = 0; i <= sides.Length; i++)
            {
                var side = sides[(start + i) % sides.Length];
                if (i < sides.Length && counts(side))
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

    public LinePoint PointAt(int index) => Points[index % Points.Count];

    public double Shear(int index) => PointAt(index).WallShear!.Value;

    /// <summary>The edge that leads on from a point, or to the last one.</summary>
    public BoundarySide SideAt(int index) => Sides[Math.Min(index % Points.Count / Steps, Sides.Count - 1)];

    /// <summary>The derivative of the position by the fraction s of the way along an edge.</summary>
    public Point Tangent(BoundarySide side, double s) =>
        flow.Geometry.Map(side.Cell, side.Reference(s)).Jacobian * (side.Reference(1) - side.Reference(0));

    /// <summary>The traction of a flow along a wall that has this tangent.</summary>
    public double ShearOf(in FlowSample sample, Point tangent) => tangent.Dot(Traction(sample, tangent)) / tangent.Dot(tangent);

    /// <summary>A change counts if the stress stands above the <see cref="Noise"/> on both sides.</summary>
    public IEnumerable<ShearCrossing> Crossings()
    {
        double floor = 1e-9 * Points.Max(point => Math.Abs(point.WallShear!.Value));
        var clear = Enumerable.Range(0, Points.Count).Where(i => Math.Abs(Shear(i)) > Math.Max(floor, Noise[i])).ToList();
        if (IsClosed && clear.Count > 0)
            clear.Add(clear[0] + Points.Count);
        foreach (var (from, to) in clear.Zip(clear.Skip(1)).Where(pair => Shear(pair.First) * Shear(pair.Second) < 0))
        {
            int[] changes = [.. Enumerable.Range(from, to - from).Where(i => Shear(i) > 0 != Shear(i + 1) > 0)];
            yield return new ShearCrossing(from, changes[changes.Length / 2], to, IsSeparation: Shear(from) > 0);
        }
    }

    /// <summary>The edge on which the stress itself changes its sign, and the fraction of the way along it.</summary>
    public (BoundarySide Side, double Fraction) Locate(ShearCrossing crossing)
    {
        int at = crossing.At % Points.Count;
        var side = SideAt(at);
        if (at == Points.Count - 1)
            return (side, 1);
        double ShearAt(double s) => ShearOf(flow.Sample(side.Cell, side.Reference(s)), Tangent(side, s));
        double from = (double)(at % Steps) / Steps, to = (at % Steps + 1.0) / Steps, before = ShearAt(from), after = ShearAt(to);

        // Otherwise it changes in its jump at a vertex.
        return before > 0 != after > 0 ? (side, Roots.Between(ShearAt, from, before, to, after, RootTolerance))
            : (side, before > 0 == Shear(at) > 0 ? to : from);
    }

    private Point Traction(in FlowSample sample, Point tangent) => -(fluid.Stress(sample with { Pressure = 0 }) * tangent.Clockwise);

    // The stress jumps from cell to cell. A vertex gets the mean, and the jump there says how much of the stress is noise.
    private void Add(BoundarySide side, double distance)
    {
        double jump = 0;
        for (int i = 0; i <= Steps; i++)
        {
            var sample = flow.Sample(side.Cell, side.Reference((double)i / Steps));
            var tangent = Tangent(side, (double)i / Steps);

            // The axis is no wall, and what the elements show of a stress on it is their error.
            var traction = side.Condition.Kind == BoundaryKind.Axis ? default : Traction(sample, tangent);
            double shear = tangent.Dot(traction) / tangent.Dot(tangent), swirlShear = traction.Z / tangent.Length;
            distance += i == 0 ? 0 : Tangent(side, (i - 0.5) / Steps).Length / Steps;
            if (i == 0 && Points is [.., { WallShear: { } before } last])
            {
                Points[^1] = last with { WallShear = 0.5 * (before + shear), SwirlShear = 0.5 * (last.SwirlShear + swirlShear) };
                jump = Math.Abs(before - shear);
                for (int back = 1; back <= Steps; back++)
                    Noise[^back] = Math.Max(Noise[^back], jump);
                continue;
            }

            Points.Add(new LinePoint(distance, sample, shear) { SwirlShear = swirlShear });
            Noise.Add(Math.Max(jump, 1e-9 * fluid.ViscosityAt(sample) * sample.Velocity.Length / tangent.Length));
        }
    }
}
