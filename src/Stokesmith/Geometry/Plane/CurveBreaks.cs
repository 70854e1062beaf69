using Stokesmith.Formulas.Intervals;
using Stokesmith.Geometry.Plane.Selections;

namespace Stokesmith.Geometry.Plane;

/// <summary>
/// Finds where a curve is not smooth. Jumps, kinks and jumps of curvature stay spikes among its fourth differences, which are O(h⁴)
/// elsewhere, however far the step h is reduced. At a cusp the formulas may be smooth, but the curve stops and turns back.
/// </summary>
internal static class CurveBreaks
{
    private const int Window = 10;

    /// <summary>The breaks in order, each with the margin within which its parameter is known; the samples are at equal steps.</summary>
    public static IEnumerable<(double Parameter, double Margin)> Find(Arc arc, Point[] samples)
    {
        double step = Math.Abs(arc.To - arc.From) / (samples.Length - 1);
        var breaks = Spikes(arc, samples).ToList();
        foreach (double cusp in Reversals(arc, samples))
        {
            if (breaks.All(known => Math.Abs(known.Parameter - cusp) > 3 * step))
                breaks.Add((cusp, 0));
        }

        // The formulas know the place of a kink to the last bit, and the samples only roughly.
        var branches = breaks.Count == 0 ? [] : Branches(arc);
        for (int i = 0; i < breaks.Count && branches.Count > 0; i++)
        {
            var (parameter, margin) = breaks[i];
            var nearest = branches.MinBy(branch => Math.Abs(branch.Parameter - parameter));
            if (Math.Abs(nearest.Parameter - parameter) <= Math.Max(2 * margin, 1e-3 * step))
                breaks[i] = (nearest.Parameter, Math.Max(margin, nearest.Margin));
        }

        return breaks.DistinctBy(each => each.Parameter).OrderBy(each => Math.Abs(each.Parameter - arc.From));
    }

    /// <summary>The places, in order and with their margins, at which its formulas change their branch of if, abs, min or max.</summary>
    public static List<(double Parameter, double Margin)> Branches(Arc arc)
    {
        if (arc.Curve.Formulas is not var (x, y) || (x.IsSmooth && y.IsSmooth))
            return [];
        double length = Math.Abs(arc.To - arc.From), margin = 8 * Univariate.Epsilon * Math.Max(Math.Abs(arc.From), Math.Abs(arc.To));
        var range = new Track(new OutlineSide("", new Point(arc.From, 0), new Point(arc.To, 0), null), length);
        bool IsInside(double t) => Math.Min(Math.Abs(t - arc.From), Math.Abs(t - arc.To)) > Outline.Resolution * length + margin;
        var places = new Branching(x).Along(range).Concat(new Branching(y).Along(range)).Select(piece => piece.End).Where(IsInside);
        return [.. places.Distinct().OrderBy(t => Math.Abs(t - arc.From)).Select(t => (t, margin))];
    }

    private static IEnumerable<double> Reversals(Arc arc, Point[] samples)
    {
        double step = (arc.To - arc.From) / (samples.Length - 1);
        double noise = 1e-13 * Box.Around(samples).Extent.Length + 1e-14 * samples[0].Length;
        for (int i = 1; i < samples.Length - 2; i++)
        {
            Point before = samples[i] - samples[i - 1], after = samples[i + 2] - samples[i + 1], near = samples[i];
            if (before.Dot(after) < 0 && Math.Min(before.Length, after.Length) > noise)
                yield return Scalars.Minimum(
                    t => (arc.Curve.At(t) - near).Dot(after - before), arc.From + (i - 1) * step, arc.From + (i + 2) * step);
        }
    }

    private static IEnumerable<(double Parameter, double Margin)> Spikes(Arc arc, Point[] samples)
    {
        double step = (arc.To - arc.From) / (samples.Length - 1), range = Math.Max(Math.Abs(arc.From), Math.Abs(arc.To));
        var box = Box.Around(samples);
        double noise = 1e-12 * (box.Center.Length + box.Extent.Length * (1 + range / Math.Abs(arc.To - arc.From)));
        double[] differences = FourthDifferences(samples);
        double previous = arc.From;
        for (int i = 0; i < samples.Length; i++)
        {
            if (differences[i] <= noise || Peak(differences, i) != i || differences[i] < 3 * Background(differences, i))
                continue;
            if (Zoom(arc, arc.From + i * step, step, noise, 1e-15 * range) is var (parameter, margin)
                && Math.Abs(parameter - previous) > 2 * margin && Math.Abs(parameter - arc.To) > 2 * margin)
            {
                previous = Scalars.Roundest(parameter, margin);
                yield return (previous, 2 * margin);
            }
        }
    }

    // This halves the step around a spike until the spike is lost in rounding. It gives null if the spike has spread out by then, since the
    // curve is smooth there.
    private static (double Parameter, double Margin)? Zoom(Arc arc, double centre, double step, double noise, double leastStep)
    {
        var points = new Point[2 * Window + 1];
        for (bool isSpike = true; ; step /= 2)
        {
            for (int i = 0; i < points.Length; i++)
            {
                double t = centre + (i - Window) * step / 2;
                points[i] = Scalars.IsBetween(arc.From, t, arc.To) ? arc.Curve.At(t) : new Point(double.NaN, double.NaN);
            }

            double[] differences = FourthDifferences(points);
            int peak = Peak(differences, Window);
            if (differences[peak] <= noise || Math.Abs(step) < leastStep)
                return isSpike ? (centre, 2 * Math.Abs(step)) : null;
            isSpike = differences[peak] > 10 * Background(differences, peak);
            centre += (peak - Window) * step / 2;
        }
    }

    // A difference is zero where one of its points is missing.
    private static double[] FourthDifferences(Point[] p)
    {
        var differences = new double[p.Length];
        for (int i = 2; i < p.Length - 2; i++)
            differences[i] = double.MaxNumber(0, (p[i - 2] + p[i + 2] - 4 * (p[i - 1] + p[i + 1]) + 6 * p[i]).Length);
        return differences;
    }

    private static int Peak(double[] differences, int near)
    {
        int peak = Math.Max(0, near - 3);
        for (int i = peak; i <= Math.Min(near + 3, differences.Length - 1); i++)
            peak = differences[i] > differences[peak] ? i : peak;
        return peak;
    }

    private static double Background(double[] differences, int peak) =>
        Math.Max(differences.ElementAtOrDefault(peak - 4), differences.ElementAtOrDefault(peak + 4));
}
