using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Estimators.Stability;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Stability;

namespace Stokesmith.Adaptivity.Stability;

/// <summary>Refines a small mesh until it can tell whether a run's flow is stable, or until that would cost too much.</summary>
/// <param name="problem">On the small mesh.</param>
/// <param name="unknowns">Those of the run.</param>
/// <param name="usual">Those of the enriched flow that it may spend.</param>
/// <param name="most">Those that it may spend on a mode that seems to grow.</param>
internal sealed class VerdictStudy(FlowProblem problem, FlowField known, int unknowns, double usual, double most)
    : SideStudy(problem, known, FirstDegree)
{
    public const int FirstDegree = 2;

    private const int MostLevels = 8, MostPlainSteps = 110;

    // If meshes up to this one find no flow near the run's, that may itself be too rough to start from.
    private const int FirstContinuedLevel = 3;

    // A run with this many times the unknowns of the small mesh can vouch for the flow on it.
    private const double FinerRun = 1.5;

    private FlowField? better;
    private Eigenmode? suspect;
    private int levels;

    public Examined Outcome { get; private set; } = Examined.Undecided("no mesh was finished");

    protected override int HighestDegree => Math.Min(base.HighestDegree, 5);

    public override Demand? Demand()
    {
        if (base.Demand() is not { } demand || levels >= MostLevels)
            return null;
        double growth = demand.RaisesDegree ? CostTuning.Growth.WithDegree : CostTuning.Growth.Usual;
        bool seemsStable = better is not null && suspect is null;
        return growth * EnrichedUnknowns(Mesh, demand.NextModel.Degree) <= (seemsStable ? usual : most) ? demand : null;
    }

    protected override Finding Study()
    {
        levels++;
        var flow = SteadyFlows.Near(Problem, Mesh, Degree, better ?? Known, mayContinue: levels >= FirstContinuedLevel);
        if (levels == 1 && flow is not null && IsPlainlyStable(flow))
        {
            Outcome = new(new(StabilityKind.Stable, []) { Unknowns = flow.Scheme.Unknowns }, ModePictures.None);
            return new Finding();
        }

        using var level = new ModeLevel(Mesh, flow, Singularities, Known, wanted: 0, unknowns, suspect);
        var goal = level.Decide();
        better = level.BetterFlow;
        suspect = level.Spectrum?.Modes.FirstOrDefault(mode => mode is { Growth: > 0, Shares: not null })?.Shape();
        var (result, pictures) = level.Report(count: null);
        Outcome = new(result, pictures.Rates.Count > 0 ? pictures : pictures with { Rates = Outcome.Pictures.Rates });
        return new Finding { IsPending = goal is not null, Goal = goal };
    }

    // Most flows are far from any instability, and this tells so for a third of the cost.
    private bool IsPlainlyStable(PrimalSolution flow)
    {
        if (unknowns < FinerRun * flow.Scheme.Unknowns || SteadyFlows.Distance(flow.Field, Known) > ModeMargins.NearFlow)
            return false;
        var scales = FlowScales.Of(Problem, flow.Field);
        double LeastDecay(double size) => size > scales.HighestFrequency ? 0 : Math.Max(
            ModeMargins.LightDamping * size,
            Math.Clamp(ModeMargins.PlainDamping * size, ModeMargins.PlainDecay * scales.Rate, ModeMargins.PlainDamping * scales.Rate));
        bool IsPlain(FoundRate rate) => -rate.Growth > LeastDecay(rate.Rate.Magnitude);
        var search = ModeSearch.Run(new Disturbances(flow), scales, wanted: 0, MostPlainSteps);
        return search.IsComplete && search.Rates.All(IsPlain);
    }
}
