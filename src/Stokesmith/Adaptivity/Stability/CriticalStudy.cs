using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Estimators.Stability;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Settings;
using Stokesmith.Schemes.Stability;
using static System.FormattableString;

namespace Stokesmith.Adaptivity.Stability;

/// <summary>
/// Refines until the critical value of a parameter meets its tolerance. On each level the <see cref="CrossingFinder"/> comes near it, and
/// the enriched mode takes the last step. The error is that of the mode's rate, over the slope of its growth.
/// </summary>
internal sealed class CriticalStudy : SideStudy
{
    private const string Key = CriticalSettings.Key + ".tolerance";

    // A level seeks its own crossing to this share of the tolerance, or of the error before, since it will hardly gain more than that.
    private const double ShareOfTolerance = 0.2, ShareOfError = 0.02, FirstShareOfRange = 2e-3;

    // In shares of the range, a crossing with the first error is followed to the next level, and one with the second keeps its slope.
    private const double FollowedError = 0.25, SlopeKeepingError = 0.02;

    // Beside the mode that crosses, growth is ruled out only above this share of the flow's typical rate.
    private const double HarmlessGrowth = 5e-3;

    // A real rate turns back if its extrapolation is this share of an error that a further level has not brought below this share.
    private const double TurningShare = 0.45, TurningFall = 0.7;

    // So many levels in a row may fail to find the flow before it is taken not to exist.
    private const int MostFailures = 4;

    private readonly FlowFamily family;
    private readonly CriticalSettings settings;
    private readonly Action<CriticalResult>? report;
    private RangeFinding? earlier;
    private CriticalResult result;
    private int failures;

    private CriticalStudy(FlowProblem first, FlowFamily family, FlowField known, Action<CriticalResult>? report)
        : base(first, known, firstDegree: first.Mesh.Dimension > 2 ? 2 : 3)
    {
        this.family = family;
        this.report = report;
        settings = family.Settings;
        result = new CriticalResult(settings.Parameter);
    }

    private string Range => Invariant($"{settings.Parameter} = {settings.From:G6} to {settings.To:G6}");

    /// <summary>The value, and how the search ended. It has the run's budgets, and what is left of its time.</summary>
    public static (CriticalResult Value, RunResult Search) Run(RunResult run, CriticalSettings settings, Action<CriticalResult>? report)
    {
        var family = new FlowFamily(settings);
        var budget = run.Problem.Adapt ?? new();
        var first = family.ProblemAt(settings.From) with
        {
            Adapt = new AdaptSettings
            {
                MaxVertices = budget.MaxVertices,
                MaxLevels = budget.MaxLevels,
                MaxSeconds = budget.MaxSeconds,
                UsedSeconds = run.Final.Seconds,
                MinSize = budget.MinSize,
            },
        };
        using var study = new CriticalStudy(first, family, run.Flow!.Field, report);
        var search = AdaptiveLoop.Drive(study);
        string? message = search.HasImpossibleTolerance ? search.Message : $"in the search for the critical value, {search.Message}";
        return (study.result, search with { Message = message });
    }

    protected override Finding Study()
    {
        family.Use(Mesh, Degree);
        var before = result;
        double aim = Math.Max(ShareOfTolerance * settings.Tolerance, ShareOfError * before.Error ?? FirstShareOfRange * settings.Width);
        var finder = new CrossingFinder(family, aim, before.Error ?? 0);
        var found = earlier is not null && before.Error <= FollowedError * settings.Width
            ? finder.Resume(earlier, before.Value!.Value, keepsSlope: before.Error <= SlopeKeepingError * settings.Width)
            : null;
        found ??= finder.Scan();
        var finding = Judge(found, before);
        if (!finding.IsPending && HasRival(found))
        {
            found = finder.Scan();
            finding = Judge(found, before);
            if (!finding.IsPending && HasRival(found))
                finding = Refuse(Invariant($"another mode already grows where one crosses, at {settings.Parameter} = {result.Value:G6}"));
        }

        earlier = found;
        report?.Invoke(result);
        return finding;
    }

    // A mode that was followed through the levels need not be the first to grow on this one.
    private static bool HasRival(RangeFinding found)
    {
        if (found is not HopfCrossing { Sample: var sample })
            return false;
        double harmless = Math.Max(0, 2 * sample.Growth) + HarmlessGrowth * sample.Scales.Rate;
        var search = ModeSearch.Run(sample.Flow, sample.Scales, wanted: 0, harmless: harmless);
        return search.Rates.Any(rate => rate.IsSettled && rate.Growth > Math.Max(0, sample.Growth) + rate.Uncertainty
            && (rate.Rate - sample.Mode.Rate).Magnitude > rate.Uncertainty + harmless);
    }

    private Finding Judge(RangeFinding found, CriticalResult before)
    {
        result = new CriticalResult(settings.Parameter);
        var sample = found switch
        {
            HopfCrossing hopf => hopf.Sample,
            SteadyCrossing steady => steady.Sample,
            NoCrossing none => none.Sample,
            _ => null,
        };
        if (sample is null)
            return Retry(((LostFlow)found).Value, Goal.OfNorm(SteadyFlows.Roughness(Mesh, Known)));

        var flow = sample.Flow.Flow;
        var singularities = family.MovesDomain ? Singularities.Of(flow.Problem) : Singularities;
        Mesh = flow.Mesh;
        if (found is NoCrossing)
            return JudgeAbsence(sample, singularities);
        using var errors = ModeErrors.Of(sample.Flow, singularities);
        if (errors is not { IsResolved: true })
            return Retry(sample.Value, Goal.OfNorm(errors?.FlowChanges ?? SteadyFlows.Roughness(Mesh, flow.Field)));

        failures = 0;
        var mode = errors.Estimate(sample.Mode, sample.Scales.Rate, isGiven: true);
        result = (found is HopfCrossing crossing ? Corrected(crossing, mode) : Corrected((SteadyCrossing)found, mode)) with
        {
            Unknowns = errors.Enriched.Scheme.Unknowns,
        };
        double error = result.Error!.Value;
        if (found is SteadyCrossing { Approach: var approach } && earlier is SteadyCrossing && error > settings.Tolerance
            && approach.Uncertainty > TurningShare * error && error > TurningFall * before.Error)
        {
            return Refuse(Invariant($"a mode's growth comes near zero at about {settings.Parameter} = {result.Value:G4}, but turns back, ")
                + "as it does if the case is almost but not quite symmetric");
        }

        bool isConfirmed = Math.Abs(result.Value!.Value - before.Value ?? double.NaN) <= error + before.Error;
        double rounding = mode.Rounding / mode.Error * error;
        return new Comparison(Key, error, settings.Tolerance, rounding, IsResolved: true, isConfirmed)
            .Weigh(new Goal(mode.Shares!, null, IsNorm: false), _ => null);
    }

    private CriticalResult Corrected(HopfCrossing crossing, ModeEstimate mode)
    {
        var (sample, slope, isLocal) = crossing;
        double step = -mode.Growth / slope.Real, error = mode.Error / Math.Abs(slope.Real) + ModeMargins.SlopeError * Math.Abs(step);
        error *= isLocal ? 1 : ModeMargins.WideSlope;
        return new CriticalResult(settings.Parameter, sample.Value + step, error)
        {
            AngularFrequency = (mode.Rate.Imaginary + slope.Imaginary * step, mode.Error + Math.Abs(slope.Imaginary) * error),
            IsStableBelow = slope.Real > 0,
        };
    }

    private CriticalResult Corrected(SteadyCrossing crossing, ModeEstimate mode)
    {
        var (sample, approach) = crossing;
        double error = ModeMargins.Extrapolation * mode.Error * Math.Abs(approach.Slope)
            + ModeMargins.ExtrapolationSafety * approach.Uncertainty;
        return new CriticalResult(settings.Parameter, approach.Root - (mode.Growth - sample.Growth) * approach.LastSlope, error)
        {
            AngularFrequency = (0, 0),
            IsStableBelow = approach.Slope > 0,
        };
    }

    // That there is no crossing counts once two levels agree, and the sign of the growth is sure where it is nearest to zero.
    private Finding JudgeAbsence(ParameterSample closest, Singularities singularities)
    {
        var flow = closest.Flow.Flow;
        using var level = new ModeLevel(Mesh, flow, singularities, flow.Field, wanted: 0);
        var goal = level.Decide();
        string place = Invariant($"{settings.Parameter} = {closest.Value:G6}");
        bool isSure = level.Verdict == (closest.Growth < 0 ? StabilityKind.Stable : StabilityKind.Unstable);
        if (isSure && earlier is NoCrossing)
        {
            return Refuse(closest.Growth < 0
                ? $"no growing mode was found from {Range}; the flow is least stable at {place}"
                : $"no stable flow was found at the ends or in the middle of {Range}; it is least unstable at {place}");
        }

        bool mayImprove = (goal is not null || level.Verdict != StabilityKind.Undecided) && ++failures <= 2 * MostFailures;
        return mayImprove
            ? new Finding { IsPending = true, Goal = goal ?? level.FlowGoal() }
            : Refuse($"none was found from {Range}, but at {place} {level.Report(count: null).Result.Reason ?? "the degrees disagree"}");
    }

    private Finding Retry(double value, Goal goal) => ++failures > MostFailures
        ? Refuse(Invariant($"no steady flow could be resolved near {settings.Parameter} = {value:G6}; try another range"))
        : new Finding { IsPending = true, Goal = goal };

    private Finding Refuse(string cause)
    {
        result = new CriticalResult(settings.Parameter);
        return new Finding { Obstacle = $"{CriticalSettings.Key} has no value: {cause}" };
    }
}
