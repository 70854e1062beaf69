using Stokesmith.Algebra.Kernels;
using Stokesmith.Bounds.Constants;
using Stokesmith.Bounds.Misfits;
using Stokesmith.Elements.Shapes;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds.Recovery;

/// <summary>
/// The bound of Nakao, Yamamoto and Watanabe for convex domains, from T₁ = ν‖G − ∇u_h‖, T₂ = c‖ν div G − ∇p_h + f‖ and T₃ = ‖div u_h‖.
/// They add the three; kept apart, these give |u − u_h|₁² ≤ ((T₁ + T₂)/ν)² + (T₃/β)² and ‖p − p_h‖ ≤ (T₁ + T₂)/β + νT₃/β².
/// </summary>
internal sealed class RecoveryBound(Premises premises) : IProof
{
    /// <summary>c_u and c_p, by which the published form multiplies the sum.</summary>
    public static (double Velocity, double Pressure) Factors(double viscosity, double beta) =>
        (double.Hypot(1 / viscosity, 1 / beta), 1 / beta + viscosity / (beta * beta));

    public BoundedAssessment Assess(PrimalSolution solution)
    {
        var scheme = solution.Scheme;
        var problem = solution.Problem;
        var mesh = solution.Mesh;
        double[] state = solution.Field.State;
        var misfit = premises.Misfit(solution);
        double noise = Rounding.Allowance(scheme, state, misfit);
        double nu = problem.Fluid.Viscosity, beta = premises.InfSup.Value, c = GradientRecovery.InterpolationConstant(mesh);
        var enclosure = new ForceEnclosure(problem, mesh, scheme.Degree);
        using var recovery = new GradientRecovery(scheme);
        double netFlux =
            recovery.Integrate([state], (_, at) => at[0].Gradient, Quadrature.OnCell(mesh.Reference, scheme.Degree))
                .Sum(cell => cell.Trace);
        double missedFlux = misfit.Lasting.Concat(misfit.Shrinking).Sum(edge => edge.Flux);
        if (!(Math.Abs(netFlux) <= missedFlux + 10 * noise * Math.Sqrt(mesh.TotalMeasure())))
            throw new NoBoundException(NoBoundException.NetFlux);

        var squares = recovery.Integrate([state, .. recovery.Recover(state)], (position, at) =>
        {
            var direct = problem.Force.At(position) - at[0].PressureGradient;
            var residual = direct + nu * new Point(at[1].Gradient.Trace, at[2].Gradient.Trace);
            double mismatch = (PlaneTensor.FromRows(at[1].Value, at[2].Value) - at[0].Gradient).NormSquared;
            double divergence = at[0].Gradient.Trace;
            return new PlaneTensor(nu * nu * mismatch, c * c * residual.Dot(residual), divergence * divergence, c * c * direct.Dot(direct));
        }, enclosure.Rule);
        var total = squares.Aggregate((a, b) => a + b);
        double t1 = Math.Sqrt(total.XX), t2 = Math.Sqrt(total.XY), t3 = Math.Sqrt(total.YX);

        // The paper takes the discrete equations as solved exactly, with the exact load. Whatever they leave is added.
        double friedrichs = Polygons.FriedrichsConstant(mesh), unsolved = friedrichs * Unsolved(recovery, scheme, state, enclosure.Rule);
        double harmless = premises.Harmless(solution, double.Hypot((t1 + t2) / nu, t3 / beta), noise);
        enclosure.Enclose(0.02 * harmless);
        premises.CheckRoughness(
            friedrichs * Vectors.Norm([.. enclosure.Errors.Select((error, cell) => enclosure.IsRough[cell] ? error : 0)]), harmless);
        double inexact = unsolved + (c + friedrichs) * Vectors.Norm(enclosure.Errors), momentum = t1 + t2 + inexact;

        // A field M that takes up the boundary's misfit adds |M|₁ to the error, and its divergence, at most √2·|M|₁, to T₃.
        double Extended(IReadOnlyList<EdgeMisfit> misfits) =>
            (beta + Math.Sqrt(2)) * Vectors.Norm(MisfitExtension.Seminorms(mesh, misfits, scheme.Degree));
        double lasting = 10 * noise + Extended(misfit.Lasting), mass = t3 + lasting + Extended(misfit.Shrinking);

        var (forVelocity, forPressure) = Factors(nu, beta);
        var constants = new Dictionary<string, double>
        {
            ["interpolation"] = c,
            ["published_velocity"] = forVelocity * (momentum + mass),
            ["published_pressure"] = forPressure * (momentum + mass),
        };

        // Without the recovered gradient, the proof needs u_h to be a test function.
        if (problem.Boundaries.All(condition => condition.Velocity.IsZero))
        {
            constants["direct_velocity"] = forVelocity * (Math.Sqrt(total.YY) + inexact + mass);
            constants["direct_pressure"] = forPressure * (Math.Sqrt(total.YY) + inexact + mass);
        }

        var bound = premises.Bound(Rounding.Factor * double.Hypot(momentum / nu, mass / beta), momentum + nu * mass / beta, constants);
        double Indicator(PlaneTensor square, int cell) =>
            double.Hypot((Math.Sqrt(square.XX) + Math.Sqrt(square.XY) + (c + friedrichs) * enclosure.Errors[cell]) / nu,
                Math.Sqrt(square.YX) / beta);
        var parts = new Dictionary<string, double> { ["t1"] = t1, ["t2"] = t2, ["t3"] = t3 };
        var estimate = new Estimate(EstimatorKind.Recovery, t1 + t2 + t3, parts);
        return new BoundedAssessment(estimate, [.. squares.Select(Indicator)], bound)
        {
            Rounding = lasting / beta + (problem.Force.PolynomialDegree is null ? 0 : unsolved / nu),
        };
    }

    // This is the L² norm of a field that does the same work on every test function as the residual of the discrete momentum equation.
    private static double Unsolved(GradientRecovery recovery, PrimalScheme scheme, double[] state, Quadrature rule)
    {
        var force = scheme.Problem.Force;
        var nu = scheme.Problem.Fluid.Viscosity;
        double[] residual =
            recovery.Test([state], (position, at) => new(force.At(position) - at[0].PressureGradient, -nu * at[0].Gradient), rule);
        scheme.Boundary.Clear(residual);
        return Math.Sqrt(Math.Abs(Vectors.Dot(residual, recovery.Unweigh(residual, vanishes: false))));
    }
}
