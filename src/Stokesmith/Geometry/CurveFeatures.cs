using Stokesmith.Formulas;

namespace Stokesmith.Geometry;

/// <summary>Encloses a curve's formulas, to find what lies between its samples.</summary>
internal static class CurveFeatures
{
    private const int Degree = 8;

    // A feature is hidden if the curve leaves its interpolant by this many times more than any sample shows.
    private const double Surprise = 16;

    // As fractions of the arc's range: no double is left to tell a narrower feature from a singular point.
    private const double Finest = 1e-13;

    // As a fraction of the outline: the mesher could not follow a feature of a shorter part.
    private const double Shortest = 100 * Outline.Resolution;

    /// <summary>Whether the arc is proven to stay within a distance of the line through its ends; true if it has no formulas.</summary>
    public static bool StaysNearChord(Arc arc, double distance)
    {
        if (arc.Curve.Formulas is not var (x, y))
            return true;
        Point from = arc.At(0), chord = arc.At(1) - from;
        return StaysWithin(arc, (x - from.X) * (chord.Y / chord.Length) - (y - from.Y) * (chord.X / chord.Length), distance);
    }

    /// <summary>Whether the arc has a fin, a notch or a ripple that 17 points at equal steps do not show.</summary>
    /// <param name="size">The outline's diameter; a feature below 1e-11 of it is rounding.</param>
    public static bool HidesFeature(Arc arc, double size)
    {
        if (arc.Curve is not ParametricCurve { Formulas: var (x, y) })
            return false;
        var points = new Point[2 * Degree + 1];
        for (int i = 0; i < points.Length; i++)
            points[i] = arc.At(i / (2.0 * Degree));
        var misses = new Formula[2];
        double seen = 0;
        for (int axis = 0; axis < 2; axis++)
        {
            var nodes = new double[Degree + 1];
            for (int i = 0; i <= Degree; i++)
                nodes[i] = points[2 * i][axis];
            misses[axis] = (axis == 0 ? x : y) - Univariate.Interpolant(nodes, arc.From, arc.To);
            for (int i = 1; i < points.Length; i += 2)
                seen = Math.Max(seen, Math.Abs(misses[axis].Evaluate(double.Lerp(arc.From, arc.To, i / (2.0 * Degree)))));
        }

        double bound = Surprise * seen + 1e-11 * size + 1e-14 * points[0].Length;
        return double.IsFinite(bound) && !(StaysWithin(arc, misses[0], bound) && StaysWithin(arc, misses[1], bound));
    }

    /// <summary>
    /// The parameters, in order, that halve an arc towards each hidden feature until its samples show it. Empty if it hides none.
    /// </summary>
    public static List<double> Cuts(Arc arc, double size)
    {
        var cuts = new List<double>();
        void Halve(Arc part)
        {
            if ((part.At(1) - part.At(0)).Length + (part.At(0.5) - part.At(0)).Length < Shortest * size || !HidesFeature(part, size))
                return;
            double middle = 0.5 * (part.From + part.To);
            Halve(part with { To = middle });
            cuts.Add(middle);
            Halve(part with { From = middle });
        }

        Halve(arc);
        return cuts;
    }

    private static bool StaysWithin(Arc arc, Formula f, double bound) =>
        Univariate.StaysWithin(f, Math.Min(arc.From, arc.To), Math.Max(arc.From, arc.To), bound, Finest * Math.Abs(arc.To - arc.From));
}
