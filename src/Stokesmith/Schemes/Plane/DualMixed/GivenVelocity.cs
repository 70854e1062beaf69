using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>The given velocity g along a boundary side, s ∈ [0, 1], with panels on which a Gauss rule resolves it.</summary>
internal sealed class GivenVelocity
{
    private const double Tolerance = 1e-12;

    // So many splits are enough to close in on a jump or two.
    private const int MostSplits = 80;

    private static readonly (double[] Points, double[] Weights) Usual = Gauss.Rule(8), Interlaced = Gauss.Rule(9);

    private readonly List<(double From, double Width)> panels = [];

    public GivenVelocity(BoundarySide side)
    {
        Side = side;
        var whole = Integrate(0, 1);
        var open = new Queue<(double From, double Width, Point Integral)>([(0, 1, whole.Integral)]);
        for (int splits = 0; open.TryDequeue(out var panel); splits++)
        {
            double half = panel.Width / 2;
            var first = Integrate(panel.From, half);
            var second = Integrate(panel.From + half, half);
            double change = (first.Integral + second.Integral - panel.Integral).Length;
            if (change <= Tolerance * (whole.Size + first.Size + second.Size) || splits >= MostSplits)
            {
                panels.Add((panel.From, panel.Width));
                Mean += first.Integral + second.Integral;
                continue;
            }

            open.Enqueue((panel.From, half, first.Integral));
            open.Enqueue((panel.From + half, half, second.Integral));
        }
    }

    public BoundarySide Side { get; }

    public Point Mean { get; }

    public Point At(double s) => Side.Condition.Velocity.At(Side.Position(s));

    /// <summary>The points of all panels. The <paramref name="interlaced"/> ones share none with the others.</summary>
    public IEnumerable<(double S, double Weight, Point Value)> Samples(bool interlaced = false)
    {
        var (points, weights) = interlaced ? Interlaced : Usual;
        foreach (var (from, width) in panels)
        {
            for (int q = 0; q < points.Length; q++)
                yield return (from + width * points[q], width * weights[q], At(from + width * points[q]));
        }
    }

    private (Point Integral, double Size) Integrate(double from, double width)
    {
        var integral = default(Point);
        var size = 0.0;
        for (int q = 0; q < Usual.Points.Length && !Side.Condition.Velocity.IsZero; q++)
        {
            var part = width * Usual.Weights[q] * At(from + width * Usual.Points[q]);
            integral = integral + part;
            size = size + part.Length;
        }

        return (integral, size);
    }
}
