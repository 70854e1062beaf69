using Stokesmith.Runtime;

namespace Stokesmith.Formulas.Intervals;

/// <summary>Settles questions about a formula of one variable on a whole range, by bisecting it and enclosing the parts.</summary>
internal static class Univariate
{
    /// <summary>The distance from 1 to the next double.</summary>
    public const double Epsilon = 1.0 / (1L << 52);

    // Where terms cancel, as in cos² + sin² − 1, the enclosure shrinks with this power of the width.
    private const int Order = 6;

    // So many parts are enough to separate some 50,000 roots. A function that needs more, like sin(1/x), stays undecided.
    private const int MostParts = 300_000;

    /// <summary>The polynomial that has these values at equal steps from one place to another.</summary>
    public static Formula Interpolant(ReadOnlySpan<double> values, double from, double to)
    {
        // In Newton's form the interpolant is Σ Δᵏ/k! · s(s − 1)…(s − k + 1), where s counts the steps.
        double[] differences = [.. values];
        int degree = values.Length - 1;
        for (int k = 1; k <= degree; k++)
        {
            for (int i = degree; i >= k; i--)
                differences[i] = (differences[i] - differences[i - 1]) / k;
        }

        Formula s = (Formula.Variable(0) - from) * (degree / (to - from)), sum = differences[degree];
        for (int k = degree - 1; k >= 0; k--)
            sum = differences[k] + (s - k) * sum;
        return sum;
    }

    /// <summary>Whether |f| ≤ bound is proven, wherever rounding lets its value be told from that bound.</summary>
    public static bool StaysWithin(Formula f, double from, double to, double bound)
    {
        var pending = new Stack<Interval>([new Interval(from, to)]);
        double finest = Epsilon * Math.Max(Math.Abs(from), Math.Abs(to));
        for (int parts = 0; pending.TryPop(out var part); parts++)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            var range = f.Enclose(part, 0);
            range = range.Magnitude <= bound ? range : Enclose(f, part, Order).Range;
            if (range.Magnitude <= bound)
                continue;
            double middle = Middle(part);
            var atMiddle = f.Enclose(middle, 0);
            if (atMiddle.Mignitude > bound || parts > MostParts)
                return false;
            if (part.Width > finest && !IsNoise(range, atMiddle))
                Halve(part, pending);
        }

        return true;
    }

    /// <summary>
    /// The range in consecutive stretches of one sign. The sign is 0 where rounding hides it: about a double root, a pole or a jump.
    /// Null if there are too many.
    /// </summary>
    public static List<(double End, int Sign)>? Signs(Formula f, double from, double to)
    {
        var stretches = new List<(double End, int Sign)>();
        var pending = new Stack<Interval>([new Interval(from, to)]);
        double finest = 4 * Epsilon * Math.Max(Math.Abs(from), Math.Abs(to));
        for (int parts = 0; pending.TryPop(out var part); parts++)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            if (parts > MostParts)
                return null;
            var (range, slope) = Enclose(f, part, 1);
            if (range.Contains(0) && slope.Contains(0) && slope.IsFinite && IsOverestimated(f, part, range))
                (range, slope) = Enclose(f, part, Order);
            if (!range.Contains(0))
                Add(part.Hi, Math.Sign(range.Lo));
            else if (!slope.Contains(0))
                AddMonotone(part);
            else if (part.Width <= finest || IsNoise(range, f.Enclose(Middle(part), 0)))
                Add(part.Hi, 0);
            else
                Halve(part, pending);
        }

        return stretches;

        void AddMonotone(Interval part)
        {
            int first = SignAt(f, part.Lo), last = SignAt(f, part.Hi);
            if (first * last < 0)
                Add(Root(f, part.Lo, part.Hi, first), first);
            Add(part.Hi, last == 0 ? first : last);
        }

        void Add(double end, int sign)
        {
            if (stretches.Count > 0 && stretches[^1].Sign == sign)
                stretches.RemoveAt(stretches.Count - 1);
            stretches.Add((end, sign));
        }
    }

    /// <summary>The place where f leaves the sign that it has at <paramref name="from"/>, to the last bit.</summary>
    public static double Root(Formula f, double from, double to, int sign)
    {
        for (int step = 0; step < 120; step++)
        {
            double middle = Middle(new Interval(from, to));
            if (middle <= from || middle >= to)
                break;
            if (SignAt(f, middle) == sign)
                from = middle;
            else
                to = middle;
        }

        return Math.Abs(f.Evaluate(from)) < Math.Abs(f.Evaluate(to)) ? from : to;
    }

    private static int SignAt(Formula f, double t) => f.Evaluate(t) switch { > 0 => 1, < 0 => -1, _ => 0 };

    private static double Middle(Interval part) => part.Lo + 0.5 * (part.Hi - part.Lo);

    private static void Halve(Interval part, Stack<Interval> pending)
    {
        pending.Push(new Interval(Middle(part), part.Hi));
        pending.Push(new Interval(part.Lo, Middle(part)));
    }

    // Halving cannot sharpen an enclosure that is about as wide as that of a single point.
    private static bool IsNoise(Interval range, Interval atMiddle) => range.IsFinite && range.Width <= 4 * atMiddle.Width;

    // The dearer enclosure only pays where the values seen are far smaller than the cheap one allows.
    private static bool IsOverestimated(Formula f, Interval part, Interval range) =>
        8 * (Math.Abs(f.Evaluate(part.Lo)) + Math.Abs(f.Evaluate(Middle(part))) + Math.Abs(f.Evaluate(part.Hi))) < range.Width;

    // This is Taylor's formula about the middle, with the last coefficient enclosed over the whole part.
    private static (Interval Range, Interval Slope) Enclose(Formula f, Interval part, int order)
    {
        Span<Interval> over = stackalloc Interval[TaylorSeries.Length(order)], at = stackalloc Interval[TaylorSeries.Length(order - 1)];
        double middle = Middle(part);
        if (!f.TaylorCoefficients(part, 0, order, over) || !f.TaylorCoefficients(middle, 0, order - 1, at))
            return (over[0], Interval.Entire);
        Interval offset = part - middle, range = over[order * (order + 1) / 2], slope = order * range;
        for (int k = order - 1; k >= 0; k--)
        {
            range = at[k * (k + 1) / 2] + offset * range;
            slope = k > 0 ? k * at[k * (k + 1) / 2] + offset * slope : slope;
        }

        return (Common(range, over[0]), Common(slope, over[1]));
    }

    private static Interval Common(Interval a, Interval b) => new(Math.Max(a.Lo, b.Lo), Math.Min(a.Hi, b.Hi));
}
