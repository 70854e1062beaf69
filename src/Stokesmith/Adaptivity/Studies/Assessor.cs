using Stokesmith.Estimators;
using Stokesmith.Estimators.Data;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Methods;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>Finds a solution's errors by proof or by the run's estimator, and adds those of the quantities that these leave open.</summary>
internal sealed class Assessor
{
    private readonly Singularities singularities;
    private readonly IProver prover;

    // In a solid a dual solve costs about as much as the flow's own. There the first of these leaves out the quantities without a
    // tolerance while another mesh must follow anyway, and the second never does.
    private readonly DataAwareEstimator enriched, thorough;

    // This one serves on meshes that have no proof. It is null if the case wants no estimate.
    private readonly IEstimator? estimator;

    // This one says where to refine on the way to the full problem, and on meshes too coarse for an enriched solution.
    private readonly DataAwareEstimator cheap;

    // These are the measured quantities that have an exact value, and those of them on which a tolerance depends.
    private readonly List<Quantity> defined, controlled;

    public Assessor(FlowProblem problem, Method method, Singularities singularities, IProver prover, SchemeHolder holder)
    {
        this.singularities = singularities;
        this.prover = prover;
        defined = [.. problem.Measured.Where(quantity => singularities.WhyUndefined(quantity) is null)];
        var asked = problem.Quantities.Where(quantity => quantity.Tolerance is not null);
        controlled = [.. defined.Intersect(asked.SelectMany(problem.Behind))];
        cheap = method.CheapEstimator();
        thorough = new DataAwareEstimator(new EnrichedEstimator(singularities, cheap.Inner, method.ErrorShares, holder));
        enriched = problem.Mesh.Dimension == 2 ? thorough : new DataAwareEstimator(
            new EnrichedEstimator(singularities, cheap.Inner, method.ErrorShares, holder) { Thrift = (controlled, MayBeLast) });
        estimator = (problem.Method.NamesProof ? EstimatorKind.Auto : problem.Method.Estimator) switch
        {
            EstimatorKind.None => null,
            EstimatorKind.Enriched => enriched,
            EstimatorKind.Auto => method.AutomaticEstimator(cheap, enriched),
            _ => cheap,
        };
    }

    /// <summary>Whether every level's errors come from an enriched solution, and so include what the iteration left.</summary>
    public bool Enriches => estimator == enriched || controlled.Count > 0;

    /// <summary>With all the errors that the tolerances need, proven where that is possible.</summary>
    public Level Assess(Solution solution, LevelResult? previous)
    {
        var (proof, missing) = prover.Prove(solution);
        var assessment = solution.Iterate.Blend < 1 ? cheap.Assess(solution) : proof ?? estimator?.Assess(solution);
        return new Level(solution, WithErrors(solution, assessment, controlled), previous, singularities) { NoProof = missing };
    }

    /// <summary>The same without trying a proof.</summary>
    public Level Estimate(Solution solution, LevelResult? previous) =>
        new(solution, WithErrors(solution, estimator?.Assess(solution), controlled), previous, singularities);

    /// <summary>For the last mesh: adds the errors that no tolerance asks for, if there is memory for them.</summary>
    /// <param name="remarks">Gets what the user should know about the level's errors.</param>
    public Level Complete(Level level, LevelResult? previous, List<string> remarks)
    {
        var assessment = level.Assessment;
        if (level.NoProof is { } missing && prover.Warning(missing) is { } warning)
            remarks.Add(warning);
        try
        {
            assessment = WithErrors(level.Solution, assessment, defined);
            if (assessment is { Resolved: false } && level.Solution.Iterate.Blend == 1)
                remarks.Add("the last mesh does not resolve the flow, so its estimated errors are missing or may be too small");
        }
        catch (MemoryBudgetException exception)
        {
            remarks.Add($"the quantities have no errors: {exception.Message}");
        }

        return ReferenceEquals(assessment, level.Assessment)
            ? level
            : new Level(level.Solution, assessment, previous, singularities) { NoProof = level.NoProof };
    }

    private bool MayBeLast(Solution solution, Assessment assessment) =>
        !(new Level(solution, assessment, null, singularities).Verdict.ErrorOverTolerance > 1);

    private Assessment? WithErrors(Solution solution, Assessment? assessment, List<Quantity> wanted)
    {
        // An enriched solution may exist on a mesh that does not resolve the flow, and its errors are better than none.
        if (assessment is not ({ Resolved: true } or { BetterFlow: not null }) || solution.Iterate.Blend < 1
            || wanted.TrueForAll(quantity => assessment.Quantities.ContainsKey(quantity.Name)))
            return assessment;
        var addition = (wanted == defined ? thorough : enriched).Assess(solution);
        var errors = new Dictionary<string, QuantityError>(assessment.Quantities);
        foreach (var (name, error) in addition.Quantities)
            errors.TryAdd(name, error);
        return assessment with { Quantities = errors, Resolved = addition.Resolved, BetterFlow = addition.BetterFlow };
    }
}
