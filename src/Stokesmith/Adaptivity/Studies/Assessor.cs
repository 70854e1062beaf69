using Stokesmith.Bounds;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Data;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Estimators.Hierarchical;
using Stokesmith.Estimators.Plane.Theta;
using Stokesmith.Estimators.Residual;
using Stokesmith.Flows;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>Chooses a run's estimator, and adds the errors of the quantities that it leaves open.</summary>
internal sealed class Assessor
{
    private readonly DataAwareEstimator enriched;
    private readonly IEstimator? estimator;

    // Says where to refine on meshes on the way to the full problem, and on those too coarse for an enriched solution.
    private readonly DataAwareEstimator marker;
    private readonly List<Quantity> defined;

    public Assessor(FlowProblem problem, Singularities singularities)
    {
        defined = [.. problem.Quantities.Where(quantity => singularities.WhyUndefined(quantity) is null)];
        var scheme = problem.Method.Scheme;
        var kind = problem.Method.Estimator;
        Indicator = ThetaEstimator.Is(kind) ? new ThetaEstimator(kind)
            : scheme == SchemeKind.DualMixed ? new ThetaEstimator(EstimatorKind.ThetaHat, unitFree: true)
            : new ResidualEstimator(unitFree: kind != EstimatorKind.Residual);
        bool hierarchical = kind == EstimatorKind.Hierarchical || (scheme == SchemeKind.Stabilized && kind != EstimatorKind.Residual);
        var cheap = hierarchical ? new HierarchicalEstimator() : Indicator;

        // The hierarchical estimate is an energy norm. The others add stresses for the loads to rates for the velocity.
        double viscosity = problem.Fluid.Viscosity;
        marker = hierarchical
            ? new DataAwareEstimator(cheap, Math.Sqrt(viscosity), Math.Sqrt(viscosity), isUnitFree: false)
            : new DataAwareEstimator(cheap, 1, viscosity, isUnitFree: kind != EstimatorKind.Residual && !ThetaEstimator.Is(kind));
        enriched = new DataAwareEstimator(new EnrichedEstimator(singularities, cheap));
        Prover = new Prover(problem, singularities);

        // The estimator serves on meshes that have no proof.
        estimator = (Prover.IsAskedFor ? EstimatorKind.Auto : kind) switch
        {
            EstimatorKind.None => null,
            EstimatorKind.Enriched => enriched,
            EstimatorKind.Auto when scheme == SchemeKind.DualMixed => new ConfirmedEstimator(marker, enriched),
            EstimatorKind.Auto when problem.HasTolerance => enriched,
            _ => marker,
        };
    }

    /// <summary>The scheme's cheap indicator η_D, for stopping rules.</summary>
    public IEstimator Indicator { get; }

    public Prover Prover { get; }

    /// <summary>Whether every level's errors come from an enriched solution, and so include what the iteration left.</summary>
    public bool Enriches => estimator == enriched || defined.Exists(quantity => quantity.Tolerance is not null);

    /// <summary>All that the tolerances need; null without an estimator.</summary>
    public Assessment? Assess(Solution solution)
    {
        var assessment = solution.Iterate.Blend < 1 ? marker.Assess(solution) : Prover.Assess(solution) ?? estimator?.Assess(solution);
        return WithErrors(solution, assessment, defined.Where(quantity => quantity.Tolerance is not null));
    }

    /// <summary>The same without a proof.</summary>
    public Assessment? Estimate(Solution solution) =>
        WithErrors(solution, estimator?.Assess(solution), defined.Where(quantity => quantity.Tolerance is not null));

    /// <summary>On the last mesh, also the errors that no tolerance asks for, if there is memory for them.</summary>
    public Assessment? Complete(Solution solution, Assessment? assessment, Action<string> warn)
    {
        if (Prover.Warning is { } warning)
            warn(warning);
        try
        {
            assessment = WithErrors(solution, assessment, defined);
            if (assessment is { Resolved: false } && solution.Iterate.Blend == 1)
                warn("the last mesh does not resolve the flow, so its estimated errors are missing or may be too small");
        }
        catch (MemoryBudgetException exception)
        {
            warn($"the quantities have no errors: {exception.Message}");
        }

        return assessment;
    }

    private Assessment? WithErrors(Solution solution, Assessment? assessment, IEnumerable<Quantity> wanted)
    {
        if (assessment is not { Resolved: true } || solution.Iterate.Blend < 1
            || wanted.All(quantity => assessment.Quantities.ContainsKey(quantity.Name)))
            return assessment;
        var addition = enriched.Assess(solution);
        var errors = new Dictionary<string, QuantityError>(assessment.Quantities);
        foreach (var (name, error) in addition.Quantities)
            errors.TryAdd(name, error);
        return assessment with { Quantities = errors, Resolved = addition.Resolved, BetterFlow = addition.BetterFlow };
    }
}
