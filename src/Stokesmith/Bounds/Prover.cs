using Stokesmith.Bounds.Constants;
using Stokesmith.Bounds.Equilibrated;
using Stokesmith.Bounds.Recovery;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Methods;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds;

/// <summary>Chooses the proof that fits a problem and its method, tries it on each mesh, and says why if there is none.</summary>
internal sealed class Prover : IProver
{
    // For data of a higher degree, a proof is not worth so costly a first mesh.
    private const int HighestFirstDegree = 4;

    private readonly FlowProblem problem;
    private readonly ProofRoute route;
    private readonly PolygonalStokes? stokes;
    private readonly Premises? premises;
    private readonly IProof? proof;

    /// <param name="holder">Has the scheme whose factorisation must make room for that of a companion flow.</param>
    public Prover(FlowProblem problem, Singularities singularities, SchemeHolder holder)
    {
        this.problem = problem;
        route = Method.Of(problem).ProofRoute;
        stokes = PolygonalStokes.Of(problem, out string? obstacle);
        premises = stokes is null ? null : Premises.Of(stokes, singularities, out obstacle);
        Obstacle = obstacle ?? WhyNotThisMethod();
        proof = premises is null || Obstacle is not null ? null
            : Recovers ? new RecoveryBound(premises)
            : route == ProofRoute.Direct && !problem.Method.Enrich ? new EquilibratedBound(premises)
            : new CompanionBound(premises, route, holder);
    }

    public string? Obstacle { get; }

    public bool IsDemanded => problem.Method.DemandsProof;

    public int? FirstDegree => proof is not null && premises?.LeastDegree is <= HighestFirstDegree and var degree ? degree : null;

    private bool Recovers => problem.Method.Estimator == EstimatorKind.Recovery || problem.Mesh.Reference == ReferenceCell.Square;

    /// <summary>The requests for a proof that another choice of method would have to replace.</summary>
    public static IEnumerable<Fault> Faults(FlowProblem problem, ProofRoute route)
    {
        var method = problem.Method;
        bool hasTriangles = problem.Mesh.Reference == ReferenceCell.Triangle;
        if (method.Estimator == EstimatorKind.Recovery && WhyNoRecovery(problem, route) is { } why)
            yield return new($"the recovery bound {why}; use estimator = \"auto\"", "method.estimator");
        if (method.Estimator == EstimatorKind.Equilibrated && (!hasTriangles || route == ProofRoute.None))
            yield return new(
                "the equilibrated bound needs triangles and a continuous velocity; use estimator = \"auto\"", "method.estimator");
        if (method.APriori && WhyNoAPriori(problem, route) is { } reason)
            yield return new($"there are no a priori constants here: {reason}", "method.a_priori");
        if (method.Enrich && (!hasTriangles || method.Estimator is not (EstimatorKind.Auto or EstimatorKind.Equilibrated)))
            yield return new("only the equilibrated bound, on triangles, can be enriched", "method.enrich");
    }

    public ProofAttempt Prove(Solution solution)
    {
        if (proof is null)
            return new(null, new NoProof(Obstacle!));
        using var phase = PhaseClock.Time("bound");
        try
        {
            return new(proof.Assess((PrimalSolution)solution), null);
        }
        catch (Exception exception) when (exception is NoBoundException or MemoryBudgetException or SolverException)
        {
            return new(null, new NoProof(exception.Message, IsForCost: exception is NoBoundException { IsForCost: true }));
        }
    }

    public string? Warning(NoProof missing)
    {
        string estimated = $"the error is estimated, not proven: {missing.Reason}";
        string insisting = Recovers ? "recovery" : "equilibrated";
        return missing.IsForCost ? $"{estimated}; to insist on a proof, set method.estimator = \"{insisting}\""
            : problem.Method.NamesProof ? estimated
            : null;
    }

    public APrioriConstants? APrioriConstants(Solution solution) =>
        problem.Method.APriori && stokes is not null && solution is PrimalSolution primal ? APriori.Constants(stokes, primal.Scheme) : null;

    private static string? WhyNoAPriori(FlowProblem problem, ProofRoute route) =>
        PolygonalStokes.Of(problem, out string? whyNot) is null ? whyNot
        : WhyNoRecovery(problem, route) is { } need ? $"their proof {need}"
        : null;

    private static string? WhyNoRecovery(FlowProblem problem, ProofRoute route) =>
        problem.Mesh.Periodicity is not null ? "is not known with periodic boundaries"
        : problem.AsPlaneSteady() is null ? "needs a steady flow in the plane"
        : !Polygons.IsConvex(problem.Mesh) ? "needs a convex domain"
        : route != ProofRoute.Direct ? "needs scheme = \"taylor-hood\""
        : problem.Boundaries.Any(condition => condition.Kind == BoundaryKind.Outlet) ? "needs a flow without outlets"
        : problem.Depth is not null ? "needs a flow without a depth"
        : !problem.Reaction.IsZero ? "needs a flow without a reaction"
        : null;

    private string? WhyNotThisMethod()
    {
        var method = problem.Method;
        if (route == ProofRoute.None)
            return $"no bound is known for the {method.Scheme.Word()} scheme";
        if (method.Estimator != EstimatorKind.Auto && !method.NamesProof)
            return "this estimator proves nothing; \"auto\" does where it can";
        if (Recovers && WhyNoRecovery(problem, route) is { } why)
            return $"on quadrilaterals a bound {why}; triangles have no such limit";
        if (route == ProofRoute.Companion && !method.DemandsProof && !problem.HasTolerance)
            return "a bound for this scheme costs a Taylor-Hood solve; ask for it with estimator = \"equilibrated\"";
        return null;
    }
}
