using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Outputs.Fields;

/// <summary>The highest value that a search met, and where.</summary>
/// <param name="Slack">By how much the peak itself may be higher, if the function is continuous.</param>
internal readonly record struct Peak(double Height, Point Reference, double Slack = 0);

/// <summary>
/// Finds a function's maximum on a simplex as the best of lines through its first vertex, each searched in turn. That needs no
/// derivative, and is not held up by a ridge, a kink or the simplex's rim.
/// </summary>
/// <param name="scans">Into how many steps each line is first divided.</param>
/// <param name="tolerance">The fraction of a line to which its peak is then found.</param>
internal sealed class PeakSearch(Func<Point, double> function, int scans, double tolerance)
{
    private const double Golden = 0.3819660112501051;

    /// <param name="seed">A point that is known to be high, in case the peak is narrower than a step.</param>
    public Peak In(Point[] simplex, Point? seed = null) =>
        Search(simplex, simplex.Length - 2, simplex[^1], seed is { } point ? Fractions(simplex, point) : null);

    /// <summary>The barycentric coordinates of a point in a simplex's own line, plane or space.</summary>
    public static double[] Weights(Point[] simplex, Point point)
    {
        Point first = simplex[1] - simplex[0];
        if (simplex.Length == 2 && first.Dot(point - simplex[0]) / first.Dot(first) is var fraction)
            return [1 - fraction, fraction];
        var second = simplex[2] - simplex[0];
        var third = simplex.Length > 3 ? simplex[3] - simplex[0] : Point.VectorProduct(first, second);
        var along = Tensor.FromColumns(first, second, third).Inverse * (point - simplex[0]);
        double[] weights = [1, along.X, along.Y, along.Z];
        for (int i = 1; i < simplex.Length; i++)
            weights[0] -= weights[i];
        return weights[..simplex.Length];
    }

    // A point is reached from the last vertex by going these fractions of the way to each earlier one, the first vertex last.
    private static double[] Fractions(Point[] simplex, Point point)
    {
        double[] fractions = Weights(simplex, point);
        double rest = 1;
        for (int i = 0; i < fractions.Length; i++)
        {
            double weight = fractions[i];
            fractions[i] = rest > 0 ? Math.Clamp(weight / rest, 0, 1) : 0;
            rest -= weight;
        }

        return fractions;
    }

    private Peak Search(Point[] simplex, int vertex, Point from, double[]? seed)
    {
        if (vertex < 0)
            return new Peak(function(from), from);
        LineTrial At(double s) => new(s, Search(simplex, vertex - 1, from + s * (simplex[vertex] - from), seed));

        Span<LineTrial> scan = stackalloc LineTrial[scans + 2];
        int count = 0, top = 0;
        for (int step = 0; step <= scans; step++)
        {
            double s = (double)step / scans;
            if (step > 0 && seed?[vertex] is { } known && known > scan[count - 1].At + 2 * tolerance && known < s - 2 * tolerance)
                scan[count++] = At(known);
            scan[count++] = At(s);
        }

        for (int i = 1; i < count; i++)
            top = scan[i].Height > scan[top].Height ? i : top;
        if (top > 0 && top < count - 1)
            return Narrow(scan[top - 1], scan[top], scan[top + 1], At);

        // The best point is an end, which is the peak unless the function rises from it.
        var inside = At(top == 0 ? tolerance : 1 - tolerance);
        return !(inside.Height > scan[top].Height) ? scan[top].Peak
            : top == 0 ? Narrow(scan[0], inside, scan[1], At)
            : Narrow(scan[top - 1], inside, scan[top], At);
    }

    // This takes the vertex of the parabola through the three points, or a golden section where such steps have stopped shrinking.
    private Peak Narrow(LineTrial left, LineTrial best, LineTrial right, Func<double, LineTrial> at)
    {
        double last = 1, beforeLast = 1;
        while (true)
        {
            double behind = best.At - left.At, ahead = right.At - best.At;
            double fallBehind = best.Height - left.Height, fallAhead = best.Height - right.Height, fall = Math.Max(fallBehind, fallAhead);
            if (Math.Max(behind, ahead) <= 2 * tolerance || !(fall > 1e-15 * Math.Abs(best.Height)))
                return best.Peak with { Slack = best.Peak.Slack + (double.IsFinite(fall) ? fall : 0) };

            double step = 0.5 * (fallBehind * ahead * ahead - fallAhead * behind * behind) / (fallBehind * ahead + fallAhead * behind);
            double wider = ahead > behind ? ahead : -behind;
            if (!(Math.Abs(step) < 0.5 * beforeLast))
                step = Golden * wider;
            beforeLast = last;
            last = Math.Abs(step);
            if (last < tolerance)
                step = Math.CopySign(tolerance, wider);
            var next = at(best.At + step);
            if (next.Height > best.Height)
                (next, best) = (best, next);
            if (next.At < best.At)
                left = next;
            else
                right = next;
        }
    }

    private readonly record struct LineTrial(double At, Peak Peak)
    {
        public double Height => Peak.Height;
    }
}
