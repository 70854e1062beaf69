using Stokesmith.Adaptivity.Studies;
using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Estimators.Unsteady;
using Stokesmith.Flows;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>A finished pass with all that is known of its errors.</summary>
internal sealed class PassOutcome
{
    // Where the flow has come to rest for a while, its error is all that is left of it, and no mesh resolves that. So a moment need not
    // be resolved if its flow is below this share of the largest.
    private const double Faint = 1e-3;

    private readonly Schedule schedule;
    private readonly Pass pass;
    private readonly List<MomentErrors> moments;
    private readonly HistoryError[] errors = [];
    private readonly double[] squares;
    private readonly double velocityInSpace, velocityInTime;

    public PassOutcome(Schedule schedule, Pass pass, PassMemory memory, bool isFirst)
    {
        this.schedule = schedule;
        this.pass = pass;
        var kept = pass.Rest is { } rest ? [rest] : pass.Moments.All(pass.March.Main);
        moments = kept.ConvertAll(moment => MomentErrors.Of(schedule, pass.Mesh, pass.Degree, moment, Shift(moment, memory)));
        IsLocallyResolved = moments.Zip(kept).All(each => each.First.Assessment is { } known
            && (known.Resolved || (pass.Rest is null && pass.March.Main.Stepper.Solver.Norm(each.Second.State) < Faint * memory.Speed)));
        squares = new double[pass.Mesh.CellCount];
        foreach (double[] indicators in moments.Select(moment => moment.Assessment?.Indicators).OfType<double[]>())
            Vectors.AddScaled(squares, 1, Array.ConvertAll(indicators, indicator => indicator * indicator));
        velocityInSpace = Last.Assessment?.VelocityError ?? 0;
        if (pass.Rest is null)
        {
            var turns = pass.Ending == Ending.Periodic ? pass.Watch!.Turns() : null;
            errors = [.. schedule.Followed.Select((quantity, i) => new HistoryError(
                schedule, quantity, Courses(i, turns), moments, turns is null ? 0 : pass.Watch!.Remainder(i, turns), squares))];
            if (pass is { Ending: Ending.AtEnd, March.HasErrors: true })
                (velocityInSpace, velocityInTime) = VelocityErrors();
        }

        History = MakeHistory();
        Doubts = new PassDoubts(schedule, pass, memory, errors, History, isTelling: IsLocallyResolved && !isFirst);
        History = History with { HoldsUntil = Doubts.HoldsUntil };
        Quantities = Combine(spaceWeight: 1, timeWeight: 1, isReported: true);
    }

    public PassDoubts Doubts { get; }

    public LevelQuantities Quantities { get; }

    public TimeHistory History { get; }

    public bool IsResolved => IsLocallyResolved && !Doubts.HaveParted;

    public FinalFlow Flow => new(Last.Solution.Field, Last.Assessment?.ReportedIndicators ?? squares, new Dictionary<string, double[]>());

    public PrimalSolution Solution => Last.Solution;

    /// <summary>The most accurate flow at the end.</summary>
    public PrimalField BestFlow => pass.Rest is null ? pass.March.Richer.Scheme.Scheme.Field(pass.March.Richer.State) : Solution.Field;

    private MomentErrors Last => moments[^1];

    private FlowProblem Problem => schedule.Problem;

    private bool IsLocallyResolved { get; }

    /// <summary>The figures on which a verdict is passed, with the errors in space and in time multiplied by these weights.</summary>
    /// <param name="previous">The last level that had another mesh or degree.</param>
    public Evidence Evidence(LevelResult? previous, double spaceWeight = 1, double timeWeight = 1)
    {
        double velocity = spaceWeight * velocityInSpace + timeWeight * velocityInTime;
        var quantities = Combine(spaceWeight, timeWeight).Evidence().ConvertAll(Doubts.Amend);
        var ofVelocity = Last.Assessment is null
            ? null : new VelocityEvidence(Solution.VelocityNorm, velocity, Array.ConvertAll(squares, Math.Sqrt))
            {
                Rounding = Solution.VelocityRounding,
                NegligibleNorm = Solution.NegligibleNorm,
                TypicalNorm = Solution.Scheme.TypicalNorm(Solution.Iterate.State),
            };
        return new Evidence(Problem.Adapt, ofVelocity, quantities)
        {
            Previous = previous,
            IsResolved = IsResolved,
            Jumps = schedule.Singularities.Jumps,
            BoundaryFault = Problem.BoundaryFault,
            ResidueOf = shares => CornerResidue.Of(pass.Mesh, ErrorModel.Of(Solution.Scheme), shares, schedule.Singularities),
        };
    }

    /// <summary>For each tolerance, the errors in space and in time over what it allows.</summary>
    public IEnumerable<(double Space, double Time)> Excesses()
    {
        foreach (var (space, time) in Combine(1, 0).Evidence().Zip(Combine(0, 1).Evidence()))
        {
            if (space.Result.Error / space.Tolerance is { } inSpace && time.Result.Error / time.Tolerance is { } inTime
                && double.IsFinite(inSpace + inTime))
                yield return (inSpace, inTime);
        }

        foreach (double? allowed in (double?[])[Problem.Adapt?.Tolerance * Solution.VelocityNorm, Problem.Adapt?.AbsoluteTolerance])
        {
            if (allowed > 0)
                yield return (velocityInSpace / allowed.Value, velocityInTime / allowed.Value);
        }
    }

    public LevelResult Figures()
    {
        var (scheme, mesh) = (Solution.Scheme, pass.Mesh);
        var parts = new Dictionary<string, double> { ["space"] = velocityInSpace, ["time"] = velocityInTime };
        int rounds = pass.Rest is null ? pass.March.Main.Stepper.Solver.Rounds : 0;
        return new LevelResult(mesh.VertexCount, mesh.CellCount, scheme.Unknowns, scheme.Degree, rounds, 0, Solution.VelocityNorm)
        {
            TimeSteps = pass.Steps,
            Estimate = Last.Assessment is { Estimate: { IsOfError: true } estimate }
                ? estimate with { Value = parts.Values.Sum(), Parts = parts } : null,
            Error = scheme.Problem.Exact is { } exact ? scheme.MeasureError(exact, Solution) : null,
            Quantities = Quantities.Results,
            FoundPressures = Level.FoundPressures(Solution),
        };
    }

    // The s of a moment is the rate at which the flow changes or is swept away, and so forgets.
    private double Shift(Moment moment, PassMemory memory)
    {
        if (moment.Rate is not { } rate)
            return 0;
        var main = pass.March.Main;
        double speed = Math.Max(main.Stepper.Solver.Norm(moment.State), memory.Speed / 2);
        double changing = speed > 0 ? main.Stepper.Solver.Norm(rate) / speed : 0;
        double swept =
            1 / (CostTuning.Passes.Memory * schedule.Eddies.At(Vectors.MaxAbs(moment.State.AsSpan(0, main.Scheme.VelocitySize))));
        return Math.Max(Math.Max(changing, swept), 1 / (pass.Ending == Ending.Periodic ? memory.Period : moment.Time - pass.March.Start));
    }

    // A flow that has found no period is described by the second half of its march, without errors.
    private Course[] Courses(int quantity, (Iterations.Time.Turn Last, Iterations.Time.Turn Before)[]? turns)
    {
        var march = pass.March;
        if (turns is not null)
            return [.. turns.Select((turn, track) => pass.Watch!.CourseOf(track, quantity, turn.Last))];
        var (from, to) = schedule.End is null
            ? (0.5 * (march.Start + march.Time), march.Time)
            : schedule.WindowOf(schedule.Followed[quantity]);
        return Array.ConvertAll(schedule.End is null ? [march.Main] : march.Tracks,
            track => new Course(track.Values(quantity), track.Integral(quantity), from, to, IsPeriod: false));
    }

    private (double Space, double Time) VelocityErrors()
    {
        double[] From(Trajectory track) =>
            FlowDifference.Between(Solution.Field, track.Scheme.Scheme.Field(track.State), 2 * pass.Degree + 2).Gradients;
        double[] richer = From(pass.March.Richer);
        double tail = Last.Tail(Array.ConvertAll(richer, difference => difference * difference));
        double gain = schedule.Timeline.IsRough ? TrustMargins.Unsteady.RoughGain : TrustMargins.Unsteady.StressGain;
        return (Math.Max(velocityInSpace, TrustMargins.Enriched.Safety * Math.Sqrt(tail) * Vectors.Norm(richer)),
            Vectors.Norm(From(pass.March.Coarser)) / gain);
    }

    private TimeHistory MakeHistory()
    {
        var fastest = moments.MaxBy(moment => moment.Solution.VelocityNorm)!.Solution;
        var reynolds = ReynoldsNumber.Of(fastest.Problem, fastest.Field);
        if (pass.Rest is not null)
        {
            var steady = schedule.Followed.Select(quantity => Last.Quantities[quantity.Name].Result).Select(result =>
                new QuantityHistory(result.Name, [result.Value], result.Error is { } error ? [error] : null) { Unit = result.Unit });
            return new TimeHistory([0], [.. steady]) { Settles = true, FinalTime = Last.Time, Reynolds = reynolds };
        }

        var turn = pass.Ending == Ending.Periodic ? pass.Watch!.Turns()![pass.March.HasErrors ? 1 : 0].Last : null;
        double origin = turn?.From ?? 0;
        var times = pass.March.Main.Times;
        int first = times.Count(time => turn is not null && Schedule.HasCome(time, origin));
        bool isInPhase = turn is null || schedule.Forcing!.Period is not null;
        return new TimeHistory([.. times.Skip(first).Select(time => time - origin)],
            [.. errors.Select(error => error.History(first, isInPhase))])
        {
            Period = turn?.Length,
            FinalTime = Last.Time,
            Reynolds = reynolds,
        };
    }

    // The differences of runs that have parted are no errors to report, but they still say how much finer the next pass must be.
    private LevelQuantities Combine(double spaceWeight, double timeWeight, bool isReported = false) =>
        new(Problem, pass.Mesh.CellCount, schedule.Singularities, pass.Rest is null
            ? errors.Select(error => Weigh(error, spaceWeight, timeWeight, Doubts.Exists(error) && !(isReported && Doubts.IsLost(error))))
            : schedule.Followed.Select(quantity => AtRest(quantity, spaceWeight)));

    private LevelQuantities.Valued Weigh(HistoryError error, double spaceWeight, double timeWeight, bool hasError)
    {
        var quantity = error.Quantity;
        double? sum = double.IsNaN(error.Value) || !hasError ? null : spaceWeight * error.InSpace + timeWeight * error.InTime;
        var there = moments.MinBy(moment => Math.Abs(moment.Time - (error.Time ?? error.Main.To)))!.Quantities[quantity.Name].Result;
        var result = new QuantityResult(quantity.Name, error.Value, sum, Position: quantity.Statistic is null ? there.Position : null)
        {
            Unit = quantity.Unit?.Text,
            Time = error.Time,
            Dimension = there.Dimension,
        };
        var causes = error.Causes is null ? null : error.Causes with { Rounding = error.Rounding / Math.Abs(Problem.FactorOf(quantity)) };
        return new(quantity, result, double.IsNaN(error.Value) ? new QuantityError(0, new double[pass.Mesh.CellCount]) : causes);
    }

    // A steady flow has no amplitude and no frequency, and all else that is taken from it is its value.
    private LevelQuantities.Valued AtRest(Quantity quantity, double spaceWeight)
    {
        var (_, result, error) = Last.Quantities[quantity.Name];
        var none = new QuantityError(0, new double[pass.Mesh.CellCount]);
        return Schedule.KindOf(quantity) switch
        {
            OverTime.Frequency => new(quantity, new QuantityResult(quantity.Name, double.NaN) { Unit = quantity.Unit?.Text }, none),
            OverTime.Amplitude => new(quantity, result with { Value = 0, Error = spaceWeight * result.Error }, error),
            _ => new(quantity, result with { Error = spaceWeight * result.Error }, error),
        };
    }
}
