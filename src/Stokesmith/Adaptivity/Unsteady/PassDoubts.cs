using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Estimators.Unsteady;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Unsteady;
using static System.FormattableString;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>Finds the statistics of a pass that do not exist, or that no finer pass could find, and says why.</summary>
internal sealed class PassDoubts
{
    // A chaotic flow is given up if its errors would have to fall by more than so many powers of ten to last until the end.
    private const double MostDecades = 4;

    // A second mesh must also find no period, since a coarse one may be irregular by itself.
    private const int MostIrregularPasses = 2;

    private const int Batches = 8;

    private readonly Schedule schedule;
    private readonly Dictionary<string, string> undefined = [];
    private readonly Parting? parting;

    /// <param name="isTelling">
    /// Whether the pass is fine enough to show chaos. The first never is: on a coarse mesh the runs also part where shedding sets in.
    /// </param>
    public PassDoubts(Schedule schedule, Pass pass, PassMemory memory, HistoryError[] errors, TimeHistory history, bool isTelling)
    {
        this.schedule = schedule;
        foreach (var error in errors)
        {
            if (WhyUndefined(error, pass) is { } reason)
                undefined[error.Quantity.Name] = reason;
        }

        Warnings = [.. undefined.Select(pair => $"the quantity {pair.Key} does not exist, so its value has no error: {pair.Value}")];
        if (pass.Ending == Ending.Steady)
            Warnings.Add("the flow settles to a steady state, in which no growing mode was found; the values are those of that state");
        if (pass.Ending == Ending.Irregular)
        {
            Unanswered =
                Invariant($"the flow has not become periodic by t = {pass.March.Time:G4}, and may be chaotic or have two periods; ")
                + "the values are those of the second half of that time, and have no errors. Give time.end a number to follow it";
            IsHopeless = memory.Irregular + 1 >= MostIrregularPasses;
            Warnings.AddRange(errors.SelectMany(Scatter));
        }

        if (pass is not { Ending: Ending.AtEnd, March.HasErrors: true })
            return;
        var controlled = Array.FindAll(errors, error => schedule.Problem.IsControlled(error.Quantity));
        double needed = controlled.Length == 0 || schedule.Problem.Adapt is { Tolerance: not null } or { AbsoluteTolerance: not null }
            ? schedule.End!.Value
            : controlled.Max(error => error.Main.To);
        double[] differences = pass.March.Differences();
        HaveParted = Parting.Before(needed, pass.March.Times, differences) is not null;
        parting = Parting.Before(schedule.End!.Value, pass.March.Times, differences);
        if (parting is null || (parting.Tenfold is null && !HaveParted))
            return;

        var holds =
            controlled.Where(error => error.Quantity.Tolerance is not null && !error.Quantity.IsFrequency && error.InSpace is not null)
            .Select(error => Holds(error, history)).ToList();
        HoldsUntil = holds.Count > 0 ? holds.Min(each => each.Until) : parting.LastClose;
        string claim = holds.Count > 0
            ? string.Join(", ", holds.Select(each => each.Text))
            : Invariant($"it holds until t = {HoldsUntil:G3}");
        if (parting.Tenfold is not { } tenfold)
        {
            string apart = Invariant($"the runs of a pass part at t = {parting.Time:G3}, so the mesh is too coarse or the flow chaotic: ");
            if (schedule.Problem.HasTolerance)
                Unanswered = apart + claim;
            else
                Warnings.Add(apart + claim);
            return;
        }

        IsHopeless = HaveParted && isTelling && (needed - parting.Time) / tenfold + 1 > MostDecades;
        string text = (IsHopeless ? "" : "the mesh is too coarse, or ")
            + Invariant($"the flow is chaotic, or grows from a disturbance that the case does not give: {claim}; ")
            + Invariant($"differences grow tenfold every {tenfold:G2}");
        Unanswered = HaveParted ? text : null;
        Warnings.AddRange(HaveParted ? errors.Where(IsLost).SelectMany(Scatter) : [text]);
    }

    /// <summary>Whether the runs have come apart before the last time that a tolerance is about.</summary>
    public bool HaveParted { get; }

    public double? HoldsUntil { get; }

    /// <summary>Why the run, if it ends with this pass, has not found what was asked; null if it has.</summary>
    public string? Unanswered { get; }

    /// <summary>Whether no further pass would change that.</summary>
    public bool IsHopeless { get; }

    public List<string> Warnings { get; }

    public bool Exists(HistoryError error) => !undefined.ContainsKey(error.Quantity.Name);

    /// <summary>Whether chaos has parted the runs before a statistic's window ends.</summary>
    public bool IsLost(HistoryError error) => parting is { Tenfold: not null } && parting.Time < error.Main.To;

    public QuantityEvidence Amend(QuantityEvidence evidence)
    {
        var problem = schedule.Problem;
        var quantity = problem.Quantities.First(each => each.Name == evidence.Result.Name);
        var sources = problem.Quantities.Where(other => other == quantity || problem.Uses(quantity, other)).ToList();
        string? reason = sources.Where(source => (source == quantity || quantity.Statistic is null) && undefined.ContainsKey(source.Name))
            .Select(source => (source == quantity ? "" : $"it uses {source.Name}, for which ") + undefined[source.Name]).FirstOrDefault();
        return evidence with
        {
            WhyUndefined = evidence.WhyUndefined ?? reason,
            WhyNoValue = evidence.WhyNoValue
                ?? (double.IsNaN(evidence.Result.Value) ? sources.Find(source => source.IsFrequency)?.WhyNoValue : null),
        };
    }

    // The scatter of the means of a few stretches stands for what another stretch of the same flow would give.
    private static IEnumerable<string> Scatter(HistoryError error)
    {
        if (Schedule.KindOf(error.Quantity) != OverTime.Mean)
            yield break;
        var course = error.Main;
        double[] means = [.. Enumerable.Range(0, Batches).Select(i =>
            new Course(course.Values, course.Integral, course.From + i * course.Length / Batches,
                course.From + (i + 1) * course.Length / Batches, false)
                .Take(OverTime.Mean))];
        double scatter = Math.Sqrt(means.Sum(mean => Math.Pow(mean - error.Value, 2)) / (Batches * (Batches - 1)));
        yield return Invariant(
            $"the mean {error.Quantity.Name} scatters by about {scatter:0.0e0}, to judge by {Batches} stretches of its time; ")
            + "that is an indicator, and meets no tolerance";
    }

    private (double Until, string Text) Holds(HistoryError error, TimeHistory history)
    {
        double[] bands = history.Quantities.First(each => each.Name == error.Quantity.Name).Errors!;
        double allowed = error.Quantity.AllowedError(error.Value)!.Value;
        bands = bands[..Math.Max(1, history.Times.Count(time => time < parting!.Time))];
        if (!Array.Exists(bands, band => band <= allowed))
            allowed = bands[..Math.Max(1, bands.Length / 2)].TakeLast(Math.Max(1, bands.Length / 4)).Max();

        // A band may dip below the tolerance again by chance, so the longest stretch within it counts.
        int first = 0, last = 0;
        double longest = -1;
        for (int i = 0, start = 0; i < bands.Length; i++)
        {
            if (bands[i] > allowed)
            {
                start = i + 1;
            }
            else if (history.Times[i] - history.Times[start] > longest)
            {
                longest = history.Times[i] - history.Times[start];
                first = start;
                last = i;
            }
        }

        string since = first == 0 ? "" : Invariant($"from t = {history.Times[first]:G2} ");
        return (history.Times[last],
            Invariant($"{error.Quantity.Name} is within {allowed:0.#e0} {since}until t = {history.Times[last]:G3}"));
    }

    // After a jump of a given velocity the stress goes like 1/√t, and the pressure may hold an impulse.
    private string? WhyUndefined(HistoryError error, Pass pass)
    {
        var kind = Schedule.KindOf(error.Quantity);
        if (pass.Ending == Ending.Periodic && kind == OverTime.End && schedule.Forcing!.Period is null)
            return "a flow that finds its own period has no last time; give it over_time = \"mean\", \"max\", \"min\" or \"amplitude\"";
        var course = error.Main;
        var sources = schedule.Problem.Behind(error.Quantity).ToList();
        bool isStress = sources.Exists(source =>
            source is LoadQuantity or PressureQuantity or MeanPressureQuantity or ExtremumQuantity { Formula.UsesOnlyVelocity: false });
        if (!isStress && !sources.Exists(source => source is FieldQuantity { Formula.UsesOnlyVelocity: false }))
            return null;
        var starts = course.Values.Breaks.Where(start => Schedule.HasCome(course.From, start) && !Schedule.HasCome(course.To, start));
        foreach (var (sign, start) in Course.Signs(kind).SelectMany(sign => starts.Select(start => (sign, start))))
        {
            var (time, value) = course.Extreme(sign);
            double largest = Math.Max(Math.Abs(course.Extreme(1).Value), Math.Abs(course.Extreme(-1).Value));
            bool isSharp = isStress && course.Values.BreakBefore(time) == start && course.IsAtStart(time) && sign * value >= largest / 2;
            if ((isSharp || sign * course.Overshoot(start) > largest / 2)
                && Instants.IsImpulsive(schedule.Problem, start, start + course.Length / 100))
            {
                return Invariant($"the given flow jumps at t = {start:G4}, so the stress is unbounded just after; ")
                    + "start it smoothly, or leave that time out with 'during'";
            }
        }

        return null;
    }
}
