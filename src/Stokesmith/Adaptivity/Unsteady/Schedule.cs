using Stokesmith.Flows;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Iterations.Time;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>
/// What a problem demands of the steps of every pass, whatever their errors: where they must end, and how long they may be.
/// </summary>
/// <remarks>The lengths are those of the run with the long steps. The fineness, at most 1, shortens all of them alike.</remarks>
internal sealed class Schedule
{
    // The run, a window or a period of the data holds at least so many steps.
    private const int StepsPerRun = 10, StepsPerWindow = 6;

    // The first step after a break is this share of the shortest time in which the flow can answer.
    private const double FirstShare = 1.0 / 32;

    // The run with the long steps may take this many eddy times at once, so that the reported one takes one.
    private const double EddyTimes = 2;

    // Towards a singularity of the data, as that of √t, the steps shrink down to this share of the first step.
    private const double SmallestShare = 1e-3;

    private readonly TimeSettings settings;
    private readonly (double From, double To)[] windows;

    public Schedule(FlowProblem problem, Singularities singularities)
    {
        Problem = problem;
        Singularities = singularities;
        settings = problem.Time!;
        Timeline = new DataTimeline(problem);
        Instants = Flows.Unsteady.Instants.Of(problem, Timeline);
        Forcing = settings.IsPeriodic ? Forcing.Of(Timeline, settings.Period) : null;
        Eddies = new EddyTime(problem, singularities);
        Followed = [.. problem.Quantities.Where(problem.HasHistory)];
        windows = settings.IsPeriodic ? [] : [.. Followed.Select(WindowOf).Append((0, settings.End!.Value)).Distinct()];
    }

    public FlowProblem Problem { get; }

    public Singularities Singularities { get; }

    public DataTimeline Timeline { get; }

    /// <summary>Times at which the data show all that they do.</summary>
    public double[] Instants { get; }

    /// <summary>Null unless a periodic state is sought.</summary>
    public Forcing? Forcing { get; }

    public EddyTime Eddies { get; }

    /// <summary>The quantities that have a history.</summary>
    public Quantity[] Followed { get; }

    public double? End => settings.End;

    /// <summary>Whether the data kink in each period of the periodic state.</summary>
    public bool BreaksInPeriod => Forcing is (double period, var onset) && Timeline.BreakAfter(onset, onset + period) is not null;

    public static OverTime KindOf(Quantity quantity) => quantity.Statistic?.Kind ?? OverTime.End;

    /// <summary>Whether a time has come, up to the little by which a break lies before its switch.</summary>
    public static bool HasCome(double time, double now) => now >= time * (1 - Signal.Rounding);

    /// <summary>Of a run with an end.</summary>
    public (double From, double To) WindowOf(Quantity quantity) => quantity.Statistic?.During ?? (0, settings.End!.Value);

    /// <summary>The next time on which a step must end, which may be infinite, and whether the data jump or kink there.</summary>
    public (double Time, bool IsBreak) StopAfter(double time)
    {
        double stop = Forcing switch
        {
            null => windows.SelectMany(window => (double[])[window.From, window.To]).Where(edge => !HasCome(edge, time)).Min(),
            { Period: { } period } => (Math.Floor(time / period * (1 + Signal.Rounding)) + 1) * period,
            _ => HasCome(Forcing.Onset, time) ? double.PositiveInfinity : Forcing.Onset,
        };
        return double.IsFinite(stop) && Timeline.BreakAfter(time, stop) is { } kink ? (kink, true) : (stop, false);
    }

    /// <summary>After a break a force goes like a root of the time, whose first step has only the order ½.</summary>
    public double FirstStep(double time, double stop, double speed, double fineness) =>
        fineness * fineness * FirstShare * Math.Min(stop - time, Math.Min(Eddies.At(speed), Eddies.Diffusion));

    /// <summary>The longest step that damps no instability of a flow with this largest speed.</summary>
    public double StableStep(double speed, double fineness) => fineness * EddyTimes * Eddies.At(speed);

    /// <summary>Whether a step misses nothing that the data or the windows hold.</summary>
    /// <param name="first">The first step after the last break.</param>
    public bool Admits(double time, double step, double stop, double first, double fineness)
    {
        double reach = step / fineness;
        if (step > 2 * settings.MaxStep || StepsPerWindow * reach > Forcing?.Period || StepsPerRun * reach > End)
            return false;
        if (Array.Exists(windows,
            window => HasCome(window.From, time) && !HasCome(window.To, time) && StepsPerWindow * reach > window.To - window.From))
            return false;
        double from = time * (1 + 1e-11), to = Math.Min(stop, time + reach);
        return step <= SmallestShare * first || to <= from || Timeline.IsBroad(from, to);
    }
}
