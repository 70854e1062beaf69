using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Unsteady;
using static Stokesmith.Files.Results.ErrorText;

namespace Stokesmith.Files.Unsteady;

/// <summary>What the summary, <c>check</c> and the report say of a flow in time.</summary>
internal static class TimeText
{
    /// <summary>What is taken from a quantity's history; null in a steady flow, and for a formula of other quantities' results.</summary>
    public static Statistic? StatisticOf(Quantity quantity, FlowProblem problem) =>
        problem.Time is null ? null : quantity.Statistic ?? (quantity is DerivedQuantity ? null : new Statistic(OverTime.End));

    /// <summary>What a run took from a quantity's history, with the time of an extremum; null where no statistic is asked for.</summary>
    public static string? Describe(QuantityResult found, RunResult result)
    {
        var asked = result.Problem.Quantities.First(quantity => quantity.Name == found.Name);
        return Describe(asked, result.Problem) is not { } statistic ? null
            : result.History is { Settles: true } ? "of the steady flow"
            : result.Problem.Time!.IsPeriodic && result.Final.Period is null && result.History is not null ? "of a flow without a period"
            : found.Time is { } time && double.IsFinite(time) ? $"{statistic}, reached at t = {Short(time, 4)}"
            : statistic;
    }

    /// <summary>A quantity's <see cref="StatisticOf"/> in words.</summary>
    public static string? Describe(Quantity quantity, FlowProblem problem)
    {
        if (StatisticOf(quantity, problem) is not { } statistic)
            return null;
        double? to = statistic.During?.To ?? problem.Time!.End;
        if (statistic.Kind == OverTime.End)
            return to is { } end ? $"at {Instant(end)}" : "at the end of a period";
        string kind = statistic.Kind switch
        {
            OverTime.Max => "maximum",
            OverTime.Min => "minimum",
            OverTime.Mean => "mean",
            OverTime.Amplitude => "amplitude",
            _ => "frequency",
        };
        return to is { } last ? $"{kind} from {Instant(statistic.During?.From ?? 0)} to {Short(last, 6)}" : $"{kind} over a period";
    }

    public static string Describe(TimeSettings time)
    {
        string start = time.Initial switch
        {
            InitialKind.Steady => "from the steady flow ",
            InitialKind.Given => "from the given flow ",
            InitialKind.Auto when time.IsPeriodic => "",
            _ => "from rest ",
        };
        return start + (time.End is { } end ? $"to {Instant(end)}" : "until the flow is periodic")
            + (time.Period is { } period ? $", with data of the period {Short(period, 6)}" : "")
            + (time.MaxStep is { } step ? $"; steps of at most {Short(step, 6)}" : "")
            + (time.MaxSteps is { } steps ? FormattableString.Invariant($"; at most {steps:N0} steps in a pass") : "")
            + FormattableString.Invariant($"; {time.Frames:N0} frame{(time.Frames == 1 ? "" : "s")}");
    }

    /// <summary>What became of the flow, and to which time the results that are no quantities belong; null for a steady flow.</summary>
    public static string? OnCourse(RunResult result)
    {
        if (result is not { Problem.Time: { } time, History: { } history })
            return null;
        string course = history.Settles ? "The flow does not oscillate, but becomes steady. "
            : history.Period is { } period ? $"The flow is periodic, with a period of about {Short(period, 5)}. "
            : time.IsPeriodic ? "No periodic state was found. "
            : "";
        string limit = history.HoldsUntil is { } until ? $"The histories hold only up to t = {Short(until, 3)}. " : "";
        string end = time.End is { } last ? $"at {Instant(last)}" : "at the end";
        return $"{course}{limit}Norms, lines, figures and solution.vtu are those of the flow {end}.";
    }

    private static string Instant(double time) => $"t = {Short(time, 6)}";
}
