using Stokesmith.Flows.Unsteady;
using Stokesmith.Iterations.Time;
using static Stokesmith.Estimators.TrustMargins.Unsteady;

namespace Stokesmith.Estimators.Unsteady;

/// <summary>One run's history of a quantity, with the window from which its statistic is taken.</summary>
/// <param name="Integral">The history's integral by the stepper's own rule, which holds the impulse of a jump too. Unless a mean needs
/// it, only the first step after each break counts in it.</param>
/// <param name="IsPeriod">Whether the window is the run's own period, whose start may lie at another phase in another run.</param>
internal sealed record Course(Signal Values, Signal Integral, double From, double To, bool IsPeriod)
{
    // An extremum among so many first values after a break is that of the start itself.
    private const int StartingValues = 4;

    private Crest? highest, lowest;

    public double Length => To - From;

    public double Range => Extreme(1).Value - Extreme(-1).Value;

    /// <summary>The signs of the extrema that a statistic is made of.</summary>
    public static int[] Signs(OverTime kind) => kind switch
    {
        OverTime.Max => [1],
        OverTime.Min => [-1],
        OverTime.Amplitude => [1, -1],
        _ => [],
    };

    public Crest Extreme(int sign) => sign > 0 ? highest ??= Values.Extreme(From, To, 1) : lowest ??= Values.Extreme(From, To, -1);

    /// <summary>A frequency is not a number unless the history rises twice in the window.</summary>
    public double Take(OverTime kind) => kind switch
    {
        OverTime.End => Values.At(To),
        OverTime.Max => Extreme(1).Value,
        OverTime.Min => Extreme(-1).Value,
        OverTime.Mean => (Integral.At(To) - (From <= Integral.BreakBefore(double.NegativeInfinity) ? 0 : Integral.At(From))) / Length,
        OverTime.Amplitude => Range / 2,
        _ => Frequency(),
    };

    /// <summary>Whether a time lies within the first steps after a break.</summary>
    public bool IsAtStart(double time) => Values.IndexFrom(time) - Values.IndexAfter(Values.BreakBefore(time)) < StartingValues;

    /// <summary>How far a finer run's statistic is from this one's, with guards against their agreeing by chance.</summary>
    public double DifferenceFrom(Course finer, OverTime kind)
    {
        double plain = Math.Abs(Take(kind) - finer.Take(kind));
        return Math.Max(plain, kind switch
        {
            OverTime.End => Behind(finer, To),
            OverTime.Max or OverTime.Min or OverTime.Amplitude => Signs(kind).Average(sign => AtExtreme(finer, sign)),
            _ => 0,
        });
    }

    /// <summary>
    /// How much the difference from a run with half the steps changes over one step at the places of a statistic. The error of a stress
    /// lags by about half a step, so where it passes through zero that difference may vanish while the finer run's error does not.
    /// </summary>
    public double DriftFrom(Course finer, OverTime kind) =>
        (kind == OverTime.End ? [To] : Array.ConvertAll(Signs(kind), sign => Extreme(sign).Time))
        .Select(time => GapsAround(finer, time) is var (before, after, _) ? Math.Abs(after - before) : 0).DefaultIfEmpty().Average();

    /// <summary>
    /// What kinks between the steps may do to a statistic, as where a speed passes through zero. Two runs can miss a kink alike.
    /// </summary>
    public double ErrorOfKinks(OverTime kind)
    {
        if (kind != OverTime.Mean)
            return Signs(kind).Select(HiddenBeyond).DefaultIfEmpty().Average();
        double sum = 0;
        for (int i = Math.Max(1, Values.IndexFrom(From)); i < Values.Times.Count - 1 && Values.Times[i - 1] < To; i++)
            sum += Values.Misfit(i) * 0.5 * (Values.Times[i + 1] - Values.Times[i - 1]);
        return MeanPerMisfit * sum / Length;
    }

    /// <summary>By how much the mean of the first step after a break, which is in no history, exceeds the value that follows it.</summary>
    public double Overshoot(double start)
    {
        int step = Integral.IndexAfter(start), next = Values.IndexAfter(start);
        return step >= Integral.Values.Count || next >= Values.Values.Count ? 0
            : (Integral.Values[step] - (step > 0 ? Integral.Values[step - 1] : 0)) / (Integral.Times[step] - start) - Values.Values[next];
    }

    // A long step's interpolation may cancel its error at a crest, so the gaps at that step's ends count too. A shift in phase gives them
    // opposite signs.
    private double Between(Course finer, double time) =>
        GapsAround(finer, time) is var (before, after, share) ? Math.Abs(double.Lerp(before, after, share)) : 0;

    // The gaps at both ends of the step that holds a time, and the share of that step up to it. Runs that find their own periods are not
    // in phase, and have none.
    private (double Before, double After, double Share)? GapsAround(Course finer, double time)
    {
        int after = Values.IndexFrom(time);
        if (From != finer.From || after < 1 || after >= Values.Times.Count
            || Values.Times[after - 1] <= Math.Max(IsPeriod ? 0 : From, Values.BreakBefore(time)))
            return null;
        double Gap(int i) => Values.Values[i] - finer.Values.At(Values.Times[i]);
        double share = (time - Values.Times[after - 1]) / (Values.Times[after] - Values.Times[after - 1]);
        return (Gap(after - 1), Gap(after), share);
    }

    // A lower crest may be the highest in truth.
    private double HiddenBeyond(int sign) => Values.Crests(From, To, sign).Select(crest =>
    {
        int after = Values.IndexFrom(crest.Time);
        return CrestPerMisfit * Math.Max(Values.Misfit(after - 1), Values.Misfit(after)) - sign * (Extreme(sign).Value - crest.Value);
    }).DefaultIfEmpty().Max();

    // A period holds a whole number of rises, and two periods show it even if one lies on the window's edge.
    private double Frequency()
    {
        var rises = Values.Rises(IsPeriod ? From - Length : From, To, Extreme(-1).Value, Extreme(1).Value);
        return IsPeriod ? (rises.Count > 0 ? Math.Ceiling(rises.Count / 2.0) / Length : double.NaN)
            : rises.Count > 1 ? (rises.Count - 1) / (rises[^1] - rises[0]) : double.NaN;
    }

    private double Reach(double time) => Lookback * (IsPeriod ? Length : time - Values.BreakBefore(time));

    // The finer run has all of this one's times.
    private double Behind(Course finer, double time)
    {
        double largest = 0;
        for (int i = Values.IndexFrom(time - Reach(time)); i < Values.Times.Count && Values.Times[i] <= time; i++)
            largest = Math.Max(largest, Math.Abs(Values.Values[i] - finer.Values.At(Values.Times[i])));
        return largest;
    }

    // Each run's extrema are taken at its own times, since a shift in phase changes none of them.
    private double AtExtreme(Course finer, int sign)
    {
        var (time, value) = Extreme(sign);
        double own = Math.Max(Math.Abs(value - finer.Extreme(sign).Value), Between(finer, time));
        if (IsPeriod)
            return Math.Max(own, Neighbour * Math.Abs(Extreme(-sign).Value - finer.Extreme(-sign).Value));
        if (time >= To || Values.BreakBefore(time * (1 + 1e-7)) > Values.BreakBefore(time))
            return Math.Max(own, Behind(finer, time));
        double from = Math.Max(From, time - Reach(time)), to = Math.Min(To, time + Reach(time)), margin = 1e-6 * (to - from);
        Crest? Nearest(Signal signal, double near) => signal.Crests(from, to, -sign)
            .Where(crest => crest.Time > from + margin && crest.Time < to - margin).Cast<Crest?>()
            .MinBy(crest => Math.Abs(crest!.Value.Time - near));
        return Nearest(Values, time) is { } beside && Nearest(finer.Values, beside.Time) is { } other
            && Math.Abs(other.Time - beside.Time) < Math.Abs(time - beside.Time) / 2
            ? Math.Max(own, Neighbour * Math.Abs(beside.Value - other.Value))
            : own;
    }
}
