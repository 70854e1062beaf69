using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Krylov;
using Stokesmith.Estimators.Proven;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Iterations;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds.Recovery;

/// <summary>
/// K₁ to K₄ are the largest values of ‖G − ∇u_h‖, ‖ν div G − ∇p_h + g‖, ‖div u_h‖ and ‖g − ∇p_h‖ over the discrete forces with ‖g‖ = 1.
/// Each is the norm of a linear map T, found by Lanczos on T*T: a step solves for the flow of g, and then an adjoint Stokes problem.
/// </summary>
internal sealed class APriori
{
    private const double Tolerance = 2e-7;

    private readonly PrimalScheme scheme;
    private readonly GradientRecovery recovery;

    private APriori(PrimalScheme scheme, GradientRecovery recovery)
    {
        this.scheme = scheme;
        this.recovery = recovery;
    }

    /// <param name="scheme">Taylor–Hood for that flow, with the velocity given on the whole boundary of a convex polygon.</param>
    public static APrioriConstants Constants(PolygonalStokes stokes, PrimalScheme scheme)
    {
        using var phase = PhaseClock.Time("bound");
        using var recovery = new GradientRecovery(scheme);
        if (!scheme.HasFactors)
            scheme.Factorise(scheme.Rest(), 1, Linearisation.Newton);
        var maps = new APriori(scheme, recovery);
        double nu = stokes.Problem.Fluid.Viscosity, c = GradientRecovery.InterpolationConstant(scheme.Mesh);
        double k1 = maps.Norm(maps.Mismatch), k2 = maps.Norm((g, flow) => maps.Residual(g, flow, nu));
        double k3 = maps.Norm(maps.Divergence), k4 = maps.Norm((g, flow) => maps.Residual(g, flow, 0));
        return new APrioriConstants(k1, k2, k3, k4, double.Hypot(nu * k1 + c * k2 + k3, c), double.Hypot(c * k4 + k3, c));
    }

    private double Norm(Func<double[], double[], double[]> normalMap)
    {
        var start = new double[scheme.Unknowns];
        Vectors.FillWithNoise(start.AsSpan(0, scheme.Space.Offsets[2]));
        scheme.Boundary.Clear(start);
        double[] Load(double[] g) => recovery.Test([g], (_, at) => new(at[0].Value));
        return Math.Sqrt(Lanczos.Largest(start, Load, (g, load) => normalMap(g, scheme.Solve(load, refine: true)), Tolerance));
    }

    // The Stokes matrix is symmetric, so the adjoint problem's velocity is the force sought.
    private double[] Adjoint(double[] tested)
    {
        double[] force = scheme.Solve(tested, refine: true);
        scheme.Space.Part(force, 2).Clear();
        return force;
    }

    // G − ∇u_h is orthogonal to every change of G.
    private double[] Mismatch(double[] _, double[] flow) => Adjoint(
        recovery.Test([flow, .. recovery.Recover(flow)], (_, at) =>
            new(Gradient: at[0].Gradient - PlaneTensor.FromRows(at[1].Value, at[2].Value))));

    private double[] Divergence(double[] _, double[] flow) =>
        Adjoint(recovery.Test([flow], (_, at) => new(Gradient: at[0].Gradient.Trace * PlaneTensor.Identity)));

    // y = ν div G − ∇p_h + g works on g directly, on p_h, and through G on ∇u_h.
    private double[] Residual(double[] g, double[] flow, double nu)
    {
        double[][] states = nu == 0 ? [g, flow] : [g, flow, .. recovery.Recover(flow)];
        Point Y(ReadOnlySpan<StateSample> at) =>
            at[0].Value - at[1].PressureGradient + (nu == 0 ? default : nu * new Point(at[2].Gradient.Trace, at[3].Gradient.Trace));
        double[] tested = recovery.Test(states, (_, at) => new(Y(at), PressureGradient: -Y(at))),
            direct = recovery.Unweigh(tested, vanishes: true);
        tested.AsSpan(0, scheme.Space.Offsets[2]).Clear();
        if (nu != 0)
        {
            var rows = recovery.Project(row => recovery.Test(states, (_, at) => new(Gradient: nu * Y(at)[row] * PlaneTensor.Identity)));
            Vectors.AddScaled(tested, 1, recovery.Test(rows, (_, at) => new(Gradient: PlaneTensor.FromRows(at[0].Value, at[1].Value))));
        }

        Vectors.AddScaled(direct, 1, Adjoint(tested));
        return direct;
    }
}
