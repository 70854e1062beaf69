using Stokesmith.Bounds.Constants;
using Stokesmith.Bounds.Equilibrated;
using Stokesmith.Bounds.Recovery;
using Stokesmith.Estimators;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Bounds;

/// <summary>Chooses the proof that fits a problem and its method, tries it on each mesh, and says why if there is none.</summary>
internal sealed class Prover
{
    // For data of a higher degree, a proof is not worth so costly a first mesh.
    private const int HighestFirstDegree = 4;

    private readonly FlowProblem problem;
    private readonly Premises premises;
    private readonly IEstimator? proof;
    private bool isGivenUp;

    public Prover(FlowProblem problem, Singularities singularities)
    {
        this.problem = problem;
        premises = new Premises(problem);
        var method = problem.Method;
        bool recovers = method.Estimator == EstimatorKind.Recovery || problem.Mesh.Corners == 4;
        bool isTaylorHood = method.Scheme == SchemeKind.TaylorHood;
        Reason = premises.Obstacle(singularities) ?? WhyNotThisMethod(recovers);
        proof = Reason is not null ? null
            : recovers ? new RecoveryBound(premises)
            : isTaylorHood && !method.Enrich ? new EquilibratedBound(premises)
            : new CompanionBound(premises);
    }

    /// <summary>Why the last mesh has no bound; null if it has one.</summary>
    public string? Reason { get; private set; }

    /// <summary>Whether the method names a proving estimator.</summary>
    public bool IsAskedFor => problem.Method.Estimator is EstimatorKind.Recovery or EstimatorKind.Equilibrated;

    /// <summary>Whether the user wants a proof at any cost.</summary>
    public bool IsDemanded => premises.IsDemanded;

    /// <summary>What to tell a user who demanded a proof and has none, or whose proof was given up for its cost; else null.</summary>
    public string? Warning => Reason is null ? null
        : isGivenUp ? $"the error is estimated, not proven: {Reason}; to insist on a proof, set method.estimator = \"{Insisting}\""
        : IsAskedFor ? $"the error is estimated, not proven: {Reason}"
        : null;

    private string Insisting => proof is RecoveryBound ? "recovery" : "equilibrated";

    /// <summary>The degree from which on there can be a bound, if it is low enough to start with.</summary>
    public int? FirstDegree => proof is not null && premises.LeastDegree is <= HighestFirstDegree and var degree ? degree : null;

    /// <summary>The requests that another choice of method would have to replace.</summary>
    public static IEnumerable<Fault> Faults(FlowProblem problem)
    {
        var method = problem.Method;
        if (method.Estimator == EstimatorKind.Recovery && WhyNoRecovery(problem) is { } why)
            yield return new($"the recovery bound {why}; use estimator = \"auto\"", "method.estimator");
        if (method.Estimator == EstimatorKind.Equilibrated && (problem.Mesh.Corners == 4 || method.Scheme == SchemeKind.DualMixed))
            yield return new(
                "the equilibrated bound needs triangles and a continuous velocity; use estimator = \"auto\"", "method.estimator");
        if (method.APriori && WhyNoAPriori(problem) is { } reason)
            yield return new($"there are no a priori constants here: {reason}", "method.a_priori");
        if (method.Enrich && (problem.Mesh.Corners == 4 || method.Estimator is not (EstimatorKind.Auto or EstimatorKind.Equilibrated)))
            yield return new("only the equilibrated bound, on triangles, can be enriched", "method.enrich");
    }

    /// <summary>Null if there is no proof on this mesh.</summary>
    public Assessment? Assess(Solution solution)
    {
        if (proof is null)
            return null;
        using var phase = PhaseClock.Time("bound");
        try
        {
            var assessment = proof.Assess(solution);
            Reason = null;
            isGivenUp = false;
            return assessment;
        }
        catch (Exception exception) when (exception is NoBoundException or MemoryBudgetException or SolverException)
        {
            Reason = exception.Message;
            isGivenUp = exception is NoBoundException { IsForCost: true };
            return null;
        }
    }

    /// <summary>Records that the last mesh's proof is not used, because of its cost.</summary>
    public void GiveUp(string reason)
    {
        Reason = reason;
        isGivenUp = true;
    }

    private string? WhyNotThisMethod(bool recovers)
    {
        var method = problem.Method;
        if (method.Scheme == SchemeKind.DualMixed)
            return "no bound is known for the dual-mixed scheme";
        if (method.Estimator != EstimatorKind.Auto && !IsAskedFor)
            return "this estimator proves nothing; \"auto\" does where it can";
        if (recovers && WhyNoRecovery(problem) is { } why)
            return $"on quadrilaterals a bound {why}; triangles have no such limit";
        if (method.Scheme != SchemeKind.TaylorHood && !IsAskedFor && !problem.HasTolerance && !method.Enrich)
            return "a bound for this scheme costs a Taylor-Hood solve; ask for it with estimator = \"equilibrated\"";
        return null;
    }

    private static string? WhyNoAPriori(FlowProblem problem) =>
        Premises.WhyNotStokes(problem) ?? Premises.WhyNotTheCase(problem)
        ?? (WhyNoRecovery(problem) is { } need ? $"their proof {need}" : null);

    private static string? WhyNoRecovery(FlowProblem problem) =>
        !Polygons.IsConvex(problem.Mesh) ? "needs a convex domain"
        : problem.Method.Scheme != SchemeKind.TaylorHood ? "needs scheme = \"taylor-hood\""
        : problem.Boundaries.Any(condition => condition.Kind == BoundaryKind.Outlet) ? "needs a flow without outlets"
        : !problem.Reaction.IsZero ? "needs a flow without a reaction"
        : null;
}
