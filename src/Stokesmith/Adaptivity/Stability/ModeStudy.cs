using Stokesmith.Adaptivity.Studies;
using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Stability;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using static System.FormattableString;

namespace Stokesmith.Adaptivity.Stability;

/// <summary>
/// A steady study with one more goal: <c>stability.tolerance</c>. Each mesh is searched afresh, so a checkpoint need hold no mode.
/// </summary>
internal sealed class ModeStudy(FlowProblem problem, Singularities singularities, RunOptions options) : IStudy
{
    private const string Key = "stability.tolerance";

    private readonly SteadyStudy steady = new(problem, singularities, options);
    private readonly FlowProblem plain = SteadyFlows.Plain(problem);
    private readonly StabilitySettings settings = problem.Stability!;
    private StabilityResult? previous;
    private ModeLevel? level;
    private Finding? finding;

    // A steady flow without a tolerance of its own has no say. The modes are missing only on the way to the full problem.
    public Verdict Verdict => finding is null
        ? new Verdict(new Finding { IsPending = true, Goal = Goal.OfNorm(steady.Indicators) })
        : new Verdict(finding, problem.HasFlowTolerance ? steady.Verdict : null);

    public string? WhyNeverProven => steady.WhyNeverProven;

    private int Wanted => settings.Modes ?? StabilitySettings.UsualModes;

    public void Solve(IReadOnlyList<LevelResult> earlier)
    {
        previous = earlier is [.., var last] ? last.Stability : null;
        steady.Solve(earlier);
    }

    public void Estimate()
    {
        steady.Estimate();
        EstimateModes();
    }

    public Demand? Demand() => steady.Demand(Verdict);

    public bool Reconsider(bool atLimit)
    {
        bool hasChanged = steady.Reconsider(atLimit);
        EstimateModes();
        return hasChanged;
    }

    public LevelReport Report(bool isLast)
    {
        var report = steady.Report(isLast);
        if (level is null)
            return report;
        var (result, pictures) = Examination.Alone(() =>
        {
            level.Spectrum?.Sharpen(isLast ? Wanted : 1);
            if (isLast)
                level.Spectrum?.Decide();
            return level.Report(Wanted);
        });
        return report with
        {
            Figures = report.Figures with { Stability = result, ErrorOverTolerance = Verdict.ErrorOverTolerance },
            Flow = report.Flow with { Modes = pictures },
        };
    }

    public void MoveTo(NextLevel next)
    {
        Forget();
        steady.MoveTo(next);
    }

    public IEnumerable<string> ClosingWarnings() => steady.ClosingWarnings();

    public void Dispose()
    {
        Forget();
        steady.Dispose();
    }

    private void Forget()
    {
        level?.Dispose();
        level = null;
        finding = null;
    }

    private void EstimateModes()
    {
        var solution = steady.Solution;
        if (finding is not null || solution.Iterate.Blend < 1)
            return;
        using var phase = PhaseClock.Time(Examination.Phase);
        steady.MakeRoom();
        finding = Examination.Alone(() =>
        {
            var flow = SteadyFlows.Near(plain, solution.Mesh, Examination.DegreeFor(problem, solution.Scheme.Degree), solution.Field);
            level = new ModeLevel(solution.Mesh, flow, singularities, solution.Field, Wanted);
            return Judge(level, ErrorModel.Of(solution.Scheme));
        });
    }

    // Beside the leading mode, any other must be known well enough to be sure that it does not lead.
    private Finding Judge(ModeLevel present, ErrorModel model)
    {
        double tolerance = settings.Tolerance!.Value;
        present.Spectrum?.Sharpen(1);
        if (present.Spectrum is not { Modes.Count: > 0 } spectrum)
            return new Finding { IsPending = true, Goal = present.FlowGoal() };
        double Allowed(ModeEstimate mode) => tolerance + spectrum.Modes[0].Growth - mode.Growth;
        spectrum.Worst(Allowed);
        spectrum.Sharpen(1);
        var leading = spectrum.Modes[0];
        var worst = spectrum.Worst(Allowed) ?? leading;
        if (previous is { Modes.Count: > 0 } && worst.Rounding > Allowed(worst) && worst.Error <= TrustMargins.Reach.Floor * worst.Rounding)
        {
            return new Finding
            {
                Obstacle = Invariant($"{Key} cannot be met: rounding alone leaves an error of about {worst.Error:0.0e0}"),
                Ratio = worst.Error / Allowed(worst),
            };
        }

        bool isConfirmed = previous?.Modes.Any(old => (old.Rate - leading.Rate).Magnitude <= old.Error + leading.Error) == true;
        double error = worst == leading ? ModeResult.Of(leading).Error : worst.Error;
        var comparison = new Comparison(Key, error, Allowed(worst), 0, IsResolved: true, isConfirmed) { Written = tolerance };
        var found = comparison.Weigh(
            new Goal(worst.Shares!, null, IsNorm: false), shares => CornerResidue.Of(present.Mesh, model, shares, singularities));
        bool hasRival = spectrum.Modes.Any(mode => mode.Shares is null && mode.Error >= Allowed(mode));
        return found with
        {
            IsPending = found.IsPending || (hasRival && found.Obstacle is null),
            Caveat = spectrum.IsComplete ? null : $"{Key} is met for the fastest mode that was found, but a faster one is not ruled out",
        };
    }
}
