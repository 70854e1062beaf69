using Stokesmith.Algebra.Kernels;
using Stokesmith.Bounds.Constants;
using Stokesmith.Bounds.Misfits;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Formulas.Intervals;
using Stokesmith.Meshes;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds;

/// <summary>
/// A Stokes problem whose data are all that the proofs need, with the constants of its domain. An instance exists only where that holds,
/// and serves all meshes of a run.
/// </summary>
internal sealed class Premises
{
    private readonly FlowProblem problem;
    private readonly Dictionary<int, BoundaryFit> fits = [];
    private InfSup? infSup;

    private Premises(FlowProblem problem)
    {
        this.problem = problem;
        HasOutlet = problem.Boundaries.Any(condition => condition.Kind == BoundaryKind.Outlet);
    }

    public InfSup InfSup => infSup ??= InfSup.Of(problem);

    public bool HasOutlet { get; }

    /// <summary>The least degree of Taylor–Hood that matches the boundary data; null if none does.</summary>
    public int? LeastDegree =>
        Enumerable.Range(2, MethodSettings.MaxDegree - 1).Cast<int?>().FirstOrDefault(k => Try(k!.Value).Reason is null);

    // A formula that is no polynomial of low degree is enclosed on boxes that leave out a thin rim; see ForceEnclosure.Inside.
    private bool HasEnclosedData => !(problem.Force.PolynomialDegree < TaylorSeries.MaxOrder) || problem.Boundaries.Any(condition =>
        !(condition.Velocity.PolynomialDegree <= TaylorSeries.MaxOrder && condition.Pressure.PolynomialDegree <= TaylorSeries.MaxOrder));

    /// <param name="whyNot">Why no mesh and no degree can have a bound; null if the result is not.</param>
    public static Premises? Of(PolygonalStokes stokes, Singularities singularities, out string? whyNot)
    {
        whyNot = WhyOtherData(stokes.Problem, singularities) ?? WhyNotAnchored(stokes.Problem);
        return whyNot is null ? new Premises(stokes.Problem) : null;
    }

    /// <exception cref="NoBoundException">Elements of this degree do not match the boundary data.</exception>
    public BoundaryFit Fit(int degree) => Try(degree).Reason is { } reason ? throw new NoBoundException(reason) : Try(degree);

    /// <exception cref="NoBoundException">This Taylor–Hood flow does not nearly match the boundary data.</exception>
    public BoundaryMisfit Misfit(PrimalSolution solution)
    {
        var fit = Fit(solution.Scheme.Degree);
        var field = solution.Field;
        double speed = Vectors.MaxAbs(field.Space.Velocities(field.State));
        double stress = Vectors.MaxAbs(field.Space.Pressure(field.State)) + problem.Fluid.Viscosity * speed / solution.Mesh.Diameter();
        return fit.ReasonBeside(speed, stress) is { } reason
            ? throw new NoBoundException(reason)
            : new BoundaryMisfit(solution.Scheme, field.State, fit.Tolerated(speed));
    }

    /// <summary>
    /// The size of ν·|u − u_h|₁ that errors of the force are compared with. Quantities converge twice as fast, so they need less.
    /// </summary>
    public double Harmless(Solution solution, double error, double rounding) => problem.Fluid.Viscosity
        * (rounding + (problem.Quantities.Count > 0 && error > 0 ? error * error / (error + solution.VelocityNorm) : error));

    /// <summary>An enclosure of a jump shrinks so slowly that no tolerance could be proven, so the default then is an estimate.</summary>
    /// <exception cref="NoBoundException">That is the case.</exception>
    public void CheckRoughness(double roughError, double harmless)
    {
        if (roughError > harmless && problem.HasTolerance && !problem.Method.DemandsProof)
        {
            const string Reason = "the force has a jump or a kink inside cells, and a bound would shrink too slowly to meet a tolerance";
            throw new NoBoundException(Reason) { IsForCost = true };
        }
    }

    /// <param name="stress">Bounds (p − p_h, div v)/|v|₁; null if nothing does.</param>
    /// <exception cref="NoBoundException">The figures overflow.</exception>
    public Bound Bound(double velocity, double? stress, Dictionary<string, double> constants)
    {
        if (!double.IsFinite(velocity))
            throw new NoBoundException("the bound overflows");
        string flow = problem.Depth is null ? "Stokes flow" : "depth-averaged Stokes flow";
        List<string> assumptions = [$"{flow} on the meshed polygon", "rounding stays within the allowance that the bound includes"];
        if (HasEnclosedData)
            assumptions.Add("the formulas hide nothing nearer to a mesh line than 1e-15 of its coordinates");
        if (stress is null || !double.IsFinite(stress.Value / InfSup.Value))
            return new Bound(velocity, null, assumptions) { Constants = constants };
        constants["inf_sup"] = InfSup.Value;
        if (InfSup.UsesEigenvalue)
            assumptions.Add("for the pressure only, that the Lanczos method found the least eigenvalue of a coarse mesh's inf-sup problem");
        return new Bound(velocity, Rounding.Factor * stress / InfSup.Value, assumptions) { Constants = constants };
    }

    private BoundaryFit Try(int degree) => fits.TryGetValue(degree, out var fit) ? fit : fits[degree] = new BoundaryFit(problem, degree);

    private static string? WhyOtherData(FlowProblem problem, Singularities singularities)
    {
        if (problem.HasFluxMismatch)
            return NoBoundException.NetFlux;
        if (singularities.Jumps is [var jump, ..])
            return $"the given velocity jumps at {jump}, so the error in the H¹ seminorm is infinite";
        if (!(problem.Reaction.Elsewhere.ConstantValue >= 0 && problem.Reaction.Regions.All(region => region.Value.ConstantValue >= 0)))
            return "a bound needs a reaction that is constant in each region, and not negative";
        if (problem.Force is not { X.Formula: not null, Y.Formula: not null })
            return "the force is a function that can only be sampled; give it as a formula";
        return null;
    }

    private static string? WhyNotAnchored(FlowProblem problem)
    {
        var connectivity = new Connectivity(problem.Mesh);
        var seen = new HashSet<int>();
        var anchored = new HashSet<int>();
        foreach (var side in BoundarySide.All(problem, problem.Mesh))
        {
            if (!seen.Add(side.FirstVertex))
                return $"the boundary touches itself at {side.Position(0)}";
            if (side.Condition.FixesVelocity)
                anchored.Add(connectivity.PartOfCell(side.Cell));
        }

        return anchored.Count < connectivity.PartCount ? "a bound needs a wall or a given velocity in every part of the domain" : null;
    }
}
