using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;

namespace Stokesmith.Geometry.Plane;

/// <summary>Encloses a curve's formulas, to find what lies between its samples.</summary>
internal static class CurveFeatures
{
    private const int Degree = 8;

    // A feature is hidden if the curve leaves its interpolant by this many times more than any sample shows.
    private const double Surprise = 16;

    // Doubling the degree must leave at most this share of the distance to the curve.
    private const double LeastGain = 0.05;

    // A part that is shorter than this fraction of the outline is not halved, because the mesher could not follow its features.
    private const double Shortest = 100 * Outline.Resolution;

    /// <summary>Whether the arc is proven to stay within a distance of the line through its ends; true if it has no formulas.</summary>
    public static bool StaysNearChord(Arc arc, double distance)
    {
        if (arc.Curve.Formulas is not var (x, y))
            return true;
        Point from = arc.At(0), chord = arc.At(1) - from;
        return chord != default
            && StaysWithin(arc, (x - from.X) * (chord.Y / chord.Length) - (y - from.Y) * (chord.X / chord.Length), distance);
    }

    /// <summary>Whether the arc has a fin, a notch or a ripple that 17 points at equal steps do not show.</summary>
    /// <param name="size">The outline's diameter.</param>
    public static bool HidesFeature(Arc arc, double size)
    {
        if (arc.Curve is not ParametricCurve { Formulas: not null })
            return false;
        var (x, y, seen) = Miss(arc, Degree);
        double bound = Surprise * seen + Rounding(arc, size);
        return double.IsFinite(bound) && !(StaysWithin(arc, x, bound) && StaysWithin(arc, y, bound));
    }

    /// <summary>
    /// Whether the arc is unfit to be an edge: it hides a feature, or it is smooth and yet polynomials of rising degree hardly come nearer
    /// to it. Then cells of two degrees would overlook the same part of it, and agree.
    /// </summary>
    public static bool IsUnresolved(Arc arc, double size)
    {
        if (arc.Curve is not ParametricCurve { Formulas: var (x, y) })
            return false;

        // At a singular end, as that of sqrt(t), no halving would help. Rounding may have put it just beyond the arc.
        Span<Interval> unused = stackalloc Interval[TaylorSeries.Length(2)];
        var range = Interval.Hull(arc.From, arc.To) + (arc.To - arc.From) * new Interval(-0.01, 0.01);
        bool stalls = Miss(arc, Degree).Seen > LeastGain * Miss(arc, Degree / 2).Seen + Rounding(arc, size);
        return (stalls && x.TaylorCoefficients(range, 0, 2, unused) && y.TaylorCoefficients(range, 0, 2, unused))
            || HidesFeature(arc, size);
    }

    /// <summary>The parameters, in order, that halve an arc until no part of it has a fault. Empty if it has none.</summary>
    public static List<double> Cuts(Arc arc, double size, Func<Arc, double, bool> hasFault)
    {
        var cuts = new List<double>();
        void Halve(Arc part)
        {
            if ((part.At(1) - part.At(0.5)).Length + (part.At(0.5) - part.At(0)).Length < Shortest * size || !hasFault(part, size))
                return;
            double middle = 0.5 * (part.From + part.To);
            Halve(part with { To = middle });
            cuts.Add(middle);
            Halve(part with { From = middle });
        }

        Halve(arc);
        return cuts;
    }

    // This is the error that the rounding of the parameter and of the formulas leaves in an interpolant, with a wide margin.
    private static double Rounding(Arc arc, double size)
    {
        var (x, y) = arc.Curve.Formulas!.Value;
        double t = double.Lerp(arc.From, arc.To, 0.4);
        Interval near = new(Math.BitDecrement(t), Math.BitIncrement(t));
        return 1e-13 * size + 32 * (x.Enclose(near, 0).Width + y.Enclose(near, 0).Width);
    }

    // This gives the curve minus its interpolant at equal steps, and the largest size of that difference halfway between the nodes.
    private static (Formula X, Formula Y, double Seen) Miss(Arc arc, int degree)
    {
        double seen = 0;
        Formula Of(Formula coordinate)
        {
            var nodes = new double[degree + 1];
            for (int i = 0; i <= degree; i++)
                nodes[i] = coordinate.Evaluate(double.Lerp(arc.From, arc.To, (double)i / degree));
            var miss = coordinate - Univariate.Interpolant(nodes, arc.From, arc.To);
            for (int i = 0; i < degree; i++)
                seen = Math.Max(seen, Math.Abs(miss.Evaluate(double.Lerp(arc.From, arc.To, (i + 0.5) / degree))));
            return miss;
        }

        var (x, y) = arc.Curve.Formulas!.Value;
        return (Of(x), Of(y), seen);
    }

    private static bool StaysWithin(Arc arc, Formula f, double bound) =>
        Univariate.StaysWithin(f, Math.Min(arc.From, arc.To), Math.Max(arc.From, arc.To), bound);
}
