namespace Stokesmith.Iterations.Time;

/// <summary>A local maximum or minimum of a <see cref="Signal"/>.</summary>
internal readonly record struct Crest(double Time, double Value);

/// <summary>
/// A function of time that is known at the ends of steps. Between them it is the polynomial through the nearest eight, none of which lies
/// across a break. At a break it has its value from the left.
/// </summary>
/// <param name="times">Ascending, and not empty.</param>
/// <param name="breaks">The times, ascending, after which the function need not continue smoothly. The first is where it starts.</param>
internal sealed class Signal(IReadOnlyList<double> times, IReadOnlyList<double> values, IReadOnlyList<double> breaks)
{
    /// <summary>A time that follows a break by no more than this share of itself is meant to be that break.</summary>
    public const double Rounding = 4e-9;

    private const int Points = 8, PointsBeyondEnd = 3;

    // Points whose distances differ from the interval's own by more than this factor would only amplify errors.
    private const double MostStretch = 4.5;

    public IReadOnlyList<double> Times => times;

    public IReadOnlyList<double> Values => values;

    public IReadOnlyList<double> Breaks => breaks;

    /// <summary>The place of a function's largest value in an interval on which it has one maximum, by golden sections.</summary>
    public static double Summit(Func<double, double> function, double from, double to)
    {
        const double Golden = 0.6180339887498949;
        const int Sections = 56;
        double left = to - Golden * (to - from), right = from + Golden * (to - from), atLeft = function(left), atRight = function(right);
        for (int section = 0; section < Sections; section++)
        {
            if (atLeft < atRight)
            {
                (from, left, atLeft) = (left, right, atRight);
                right = from + Golden * (to - from);
                atRight = function(right);
            }
            else
            {
                (to, right, atRight) = (right, left, atLeft);
                left = to - Golden * (to - from);
                atLeft = function(left);
            }
        }

        return 0.5 * (left + right);
    }

    /// <summary>The first of the times that is not before this one; their count if there is none.</summary>
    public int IndexFrom(double time) => FirstFrom(times, time);

    public int IndexAfter(double time) => IndexFrom(Math.BitIncrement(time));

    /// <summary>The break at which the smooth stretch around a time begins.</summary>
    public double BreakBefore(double time) => breaks[StretchOf(time) - 1];

    public double At(double time)
    {
        int stretch = StretchOf(time);
        int first = IndexAfter(breaks[stretch - 1]);
        int last = (stretch < breaks.Count ? IndexAfter(breaks[stretch]) : times.Count) - 1;
        int high = Math.Min(IndexFrom(time), last);
        if (last < first)
            return values[Math.Min(first, times.Count - 1)];
        if (high <= first)
            return Through(first, Math.Min(last, first + PointsBeyondEnd - 1), time);

        int low = high - 1;
        double length = times[high] - times[low];
        bool Fits(int i) => i > first && i <= last && (times[i] - times[i - 1]) / length is >= 1 / MostStretch and <= MostStretch;
        for (int middle = low + high; high - low + 1 < Points && (Fits(low) || Fits(high + 1));)
        {
            if (Fits(low) && (low + high >= middle || !Fits(high + 1)))
                low--;
            else
                high++;
        }

        return Through(low, high, time);
    }

    /// <summary>
    /// By how much the other values miss one of them. That is tiny unless the function kinks nearby. The ends of a stretch have none.
    /// </summary>
    public double Misfit(int index)
    {
        if (index < 1 || index > times.Count - 2 || StretchOf(times[index - 1]) != StretchOf(times[index + 1]))
            return 0;
        int[] others = [.. Enumerable.Range(index - Points, 2 * Points + 1).Where(i => i >= 0 && i < times.Count && i != index)];
        var without = new Signal(Array.ConvertAll(others, i => times[i]), Array.ConvertAll(others, i => values[i]), breaks);
        return Math.Abs(without.At(times[index]) - values[index]);
    }

    /// <summary>
    /// The local maxima of the function times a sign in a window, with those at its ends and on both sides of its breaks.
    /// </summary>
    public List<Crest> Crests(double from, double to, int sign)
    {
        List<Crest> crests = [];
        double[] ends = [from, .. breaks.Where(time => time > from && time < to), to];
        for (int piece = 1; piece < ends.Length; piece++)
        {
            double start = ends[piece - 1], end = ends[piece];
            if (end - start <= 4 * Rounding * end)
                continue;
            List<double> places = [start * (1 + 2 * Rounding)];
            for (int i = IndexFrom(places[0]); i < times.Count && times[i] < end; i++)
                places.Add(times[i]);
            places.Add(end);
            double[] heights = [.. places.Select(time => sign * At(time))];
            for (int i = 0; i < heights.Length; i++)
            {
                int before = Math.Max(0, i - 1), after = Math.Min(heights.Length - 1, i + 1);
                if (heights[i] < heights[after] || (i > 0 && heights[i] <= heights[before]))
                    continue;
                double time = Summit(t => sign * At(t), places[before], places[after]);
                crests.Add(sign * At(time) > heights[i] ? new(time, At(time)) : new(places[i], sign * heights[i]));
            }
        }

        return crests;
    }

    /// <summary>The highest of the <see cref="Crests"/>. It is not a number if the function is none somewhere in the window.</summary>
    public Crest Extreme(double from, double to, int sign)
    {
        var crests = Crests(from, to, sign);
        return crests.Count == 0 ? new(to, At(to)) : crests.Exists(crest => double.IsNaN(crest.Value)) ? new(to, double.NaN)
            : crests.MaxBy(crest => sign * crest.Value);
    }

    /// <summary>
    /// The times at which the function rises through the middle of a range, on its way from the lowest third to the highest.
    /// </summary>
    public List<double> Rises(double from, double to, double lowest, double highest)
    {
        double middle = 0.5 * (lowest + highest), third = (highest - lowest) / 3;
        List<double> rises = [];
        bool isLow = false;
        for (int i = IndexFrom(from), below = i; i < times.Count && times[i] <= to; i++)
        {
            isLow |= values[i] < lowest + third;
            below = values[i] < middle ? i : below;
            if (!isLow || values[i] <= highest - third)
                continue;
            isLow = false;
            rises.Add(Summit(time => -Math.Abs(At(time) - middle), times[below], times[below + 1]));
        }

        return rises;
    }

    private static int FirstFrom(IReadOnlyList<double> sorted, double time)
    {
        int low = 0, high = sorted.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = sorted[middle] < time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private int StretchOf(double time) => Math.Max(1, FirstFrom(breaks, time * (1 - Rounding)));

    // Neville's scheme.
    private double Through(int first, int last, double time)
    {
        Span<double> table = stackalloc double[last - first + 1];
        for (int i = 0; i < table.Length; i++)
        {
            if (times[first + i] == time)
                return values[first + i];
            table[i] = values[first + i];
            for (int j = i - 1; j >= 0; j--)
                table[j] = table[j + 1] + (table[j + 1] - table[j]) * (time - times[first + i]) / (times[first + i] - times[first + j]);
        }

        return table[0];
    }
}
