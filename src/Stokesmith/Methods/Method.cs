using Stokesmith.Algebra;
using Stokesmith.Algebra.Distributed;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Data;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Estimators.Goals;
using Stokesmith.Flows;
using Stokesmith.Flows.Checks;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using Stokesmith.Methods.Plane;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Methods;

/// <summary>What a scheme needs of its first mesh.</summary>
internal enum MeshNeed
{
    /// <summary>It works on any mesh.</summary>
    None,

    /// <summary>The pressure must be determined, which it is not on a part of very few cells.</summary>
    StablePressure,

    /// <summary>Beside that, a velocity of degree 1 needs inner vertices, and straight cells that are not turned over.</summary>
    LinearVelocity,
}

/// <summary>How the error of a scheme can be proven.</summary>
internal enum ProofRoute
{
    None,

    /// <summary>The proofs are about this scheme's own solution.</summary>
    Direct,

    /// <summary>Through its distance from a Taylor–Hood solution on the same mesh, which costs a second solve.</summary>
    Companion,
}

/// <summary>
/// All that depends on which scheme a problem asks for: its degrees and cells, its discretisation, its estimators, the way in which it
/// shares out a quantity's error, and the settings that it refuses.
/// </summary>
internal abstract class Method(FlowProblem problem)
{
    /// <summary>The degree at which <c>degree = "auto"</c> starts.</summary>
    public virtual int LeastDegree => 1;

    /// <summary>The degree up to which <c>degree = "auto"</c> rises.</summary>
    public virtual int HighestAutomaticDegree => LeastDegree;

    public abstract MeshNeed MeshNeed { get; }

    public abstract ProofRoute ProofRoute { get; }

    protected FlowProblem Problem => problem;

    protected MethodSettings Settings => problem.Method;

    /// <summary>The linear solvers that the case asks for. PETSc is started when the first scheme is made.</summary>
    /// <exception cref="InputException">PETSc is asked for, but is missing or unfit.</exception>
    protected LinearSolverFactory Solvers => Settings.LinearSolver == LinearSolverKind.Petsc ? Ranks.ConnectPetsc() : DirectSolver.Create;

    protected bool IsSolid => problem.Mesh.Dimension > 2;

    protected int MaxDegree => IsSolid ? MethodSettings.MaxSolidDegree : MethodSettings.MaxDegree;

    protected virtual bool TakesQuadrilaterals => false;

    protected virtual bool TakesMultigrid => false;

    /// <summary>Whether <c>pressure_degree</c> and <c>tau</c> apply.</summary>
    protected virtual bool TakesStabilization => false;

    /// <summary>Whether the estimators θ, θ̃ and θ̂ and their <c>vertex_average</c> replace those for a continuous velocity.</summary>
    protected virtual bool TakesThetaEstimators => false;

    /// <exception cref="InputException">The scheme does not exist for this kind of flow.</exception>
    public static Method Of(FlowProblem problem) => problem.Method.Scheme switch
    {
        SchemeKind.TaylorHood => new TaylorHoodMethod(problem),
        SchemeKind.Mini => new MiniMethod(problem),
        SchemeKind.Stabilized => new StabilizedMethod(problem),
        SchemeKind.DualMixed when problem.Mesh.Periodicity is not null => throw new InputException(
            "the dual-mixed scheme has no periodic boundaries; use scheme = \"taylor-hood\"", "method.scheme"),
        SchemeKind.DualMixed => new DualMixedMethod(problem.AsPlaneSteady() ?? throw new InputException(
            $"the dual-mixed scheme needs a steady flow in the plane{NotPlane(problem)}; "
            + "use scheme = \"taylor-hood\"", "method.scheme")),
        _ => throw new System.Diagnostics.UnreachableException(),
    };

    /// <summary>The first mesh's degree if the case gives none.</summary>
    /// <param name="provable">The degree from which on a tolerance could be met with proof, if that is wanted and known.</param>
    public virtual int FirstDegree(int? provable) => LeastDegree;

    public abstract Discretisation Discretise(Mesh mesh, int degree);

    /// <summary>The scheme's cheap indicator η_D, for stopping rules.</summary>
    public abstract IEstimator Indicator();

    /// <summary>The estimator that says where to refine without a second solve.</summary>
    public abstract DataAwareEstimator CheapEstimator();

    /// <summary>What <c>estimator = "auto"</c> uses on a mesh without a proof.</summary>
    public virtual IEstimator AutomaticEstimator(IEstimator cheap, IEstimator enriched) => problem.HasTolerance ? enriched : cheap;

    public abstract IErrorShares ErrorShares(Solution solution, Enrichment enrichment);

    /// <summary>Why the scheme may be unstable under the viscosity law between these rates of a flow; null if it is not.</summary>
    public virtual string? WhyUnstable(double slowest, double fastest) => null;

    /// <summary>The settings, cells and equations of the problem that this scheme refuses.</summary>
    public List<Fault> Faults()
    {
        const string Stabilized = "applies only to scheme = \"stabilized\"", Mixed = "applies only to scheme = \"dual-mixed\"";
        bool hasSimplices = problem.Mesh.Reference.IsSimplex;
        var ranges = new Ranges("method")
            .Require("scheme", hasSimplices || TakesQuadrilaterals,
                "quadrilateral cells need scheme = \"taylor-hood\"; the other schemes take cells = \"diagonal\" or \"crossed\"")
            .Require("estimator", Settings.Estimator != EstimatorKind.Hierarchical || (hasSimplices && !TakesThetaEstimators),
                "the hierarchical estimator needs triangles and a continuous velocity; use \"auto\"")
            .Require("linear_solver", TakesMultigrid || Settings.LinearSolver != LinearSolverKind.Multigrid,
                "the multigrid solver needs scheme = \"taylor-hood\"; the other schemes take \"auto\", which factorises")
            .Require("pressure_degree", TakesStabilization || Settings.PressureDegree is null, Stabilized)
            .Require("tau", TakesStabilization || Settings.Tau == TauVariant.Standard, Stabilized)
            .Require("estimator", TakesThetaEstimators || !Settings.Estimator.IsTheta(), $"{Settings.Estimator.Word()} {Mixed}")
            .Require("vertex_average", TakesThetaEstimators || Settings.VertexAverage == VertexAverage.Plain, Mixed);
        return [.. ranges.Faults, .. OwnFaults(new Ranges("method"))];
    }

    protected abstract IEnumerable<Fault> OwnFaults(Ranges method);

    private static string NotPlane(FlowProblem problem) =>
        problem.Frame.IsRound ? ", not an axisymmetric one" : problem.Mesh.Dimension > 2 ? ", not a three-dimensional one" : "";
}
