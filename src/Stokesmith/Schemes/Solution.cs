using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes;

/// <summary>The last iterate on one mesh, with the scheme that it belongs to.</summary>
internal class Solution
{
    private readonly Discretisation scheme;
    private readonly Iterate iterate;
    private FlowField? flow;
    private double? velocityNorm;

    protected Solution(Discretisation scheme, Iterate iterate)
    {
        this.scheme = scheme;
        this.iterate = iterate;
    }

    public virtual Discretisation Scheme => scheme;

    public Iterate Iterate => iterate;

    public FlowProblem Problem => scheme.Problem;

    public Mesh Mesh => scheme.Mesh;

    public virtual FlowField Field => flow ??= scheme.Field(iterate.State);

    /// <summary>|u_h|₁.</summary>
    public double VelocityNorm => velocityNorm ??= scheme.Norm(iterate.State);

    /// <summary>The seminorm of the noise that rounding leaves in the velocity.</summary>
    public double VelocityRounding => NodalRounding + 1e-15 * scheme.Degree * scheme.NormPerSpeed * scheme.PressureSpeed(iterate.State);

    /// <summary>A seminorm up to this cannot be told from that noise.</summary>
    public double NegligibleNorm => 1e3 * NodalRounding + VelocityRounding;

    private double NodalRounding =>
        2e-15 * scheme.Degree * Math.Sqrt(scheme.Unknowns) * scheme.TypicalNorm(iterate.State) + 1e-13 * VelocityNorm;

    /// <summary>The solution with these unknowns, of the type that belongs to the scheme.</summary>
    public static Solution At(Discretisation scheme, Iterate iterate) =>
        scheme is PrimalScheme primal ? new PrimalSolution(primal, iterate) : new Solution(scheme, iterate);

    /// <summary>Solves to convergence from rest.</summary>
    public static Solution Of(Discretisation scheme) => At(scheme, Converge(scheme));

    /// <inheritdoc cref="Of(Discretisation)"/>
    public static PrimalSolution Of(PrimalScheme scheme) => new(scheme, Converge(scheme));

    private static Iterate Converge(Discretisation scheme) =>
        new NonlinearSolver(scheme, scheme.Problem.Nonlinear).Solve(null, StoppingRules.Tight(scheme));
}
