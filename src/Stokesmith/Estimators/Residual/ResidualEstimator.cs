using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Residual;

/// <summary>
/// The indicators of Bernardi, Dakroub, Mansour and Sayah, with w the convecting velocity and f_K the force's mean:
/// η_D,K = h‖f_K + div S − ρ(w·∇)u − σu − ∇p‖ + ½ Σ h_F^½‖[Sn]‖ + ‖div u‖, η_L,K = |u − w|₁ and osc_K = h‖f − f_K‖.
/// Outlets and slip walls add h_F^½ times the defect of their condition. Above degree 2, f itself replaces f_K, which would cap the rate.
/// </summary>
/// <param name="unitFree">Whether to mark by terms brought to one unit, oscillation included, and not by η_D,K as it stands.</param>
internal sealed class ResidualEstimator(bool unitFree = false) : IPrimalEstimator
{
    public Assessment Assess(PrimalSolution solution)
    {
        using var phase = PhaseClock.Time("estimate");
        var scheme = solution.Scheme;
        var iterate = solution.Iterate;
        var mesh = solution.Mesh;
        var field = solution.Field;
        var (residual, divergence) = CellTerms(scheme, field, iterate);
        double[] facets = FacetTerms(scheme, field, iterate.Blend);
        int cells = mesh.CellCount;
        double[] jump = new double[cells], oscillation = new double[cells], total = new double[cells], marking = new double[cells];
        double stressPerRate = scheme.Problem.Fluid.Viscosity * (1 + iterate.Blend * scheme.Reynolds(iterate.State));
        Workers.For(mesh.CellCount, cell =>
        {
            foreach (int facet in mesh.CellFacets(cell))
                jump[cell] += mesh.IsInner(facet) ? 0.5 * facets[facet] : facets[facet];
            oscillation[cell] = UsesMeanForce(scheme) ? mesh.Size(cell) * scheme.Force.Deviation(cell) : 0;
            total[cell] = residual[cell] + jump[cell] + divergence[cell];
            marking[cell] = divergence[cell] + (scheme.Problem.Fluid.Field is null
                ? (residual[cell] + jump[cell] + oscillation[cell]) / stressPerRate
                : LocalRate(scheme, cell, residual[cell] + oscillation[cell], facets, stressPerRate - scheme.Problem.Fluid.Viscosity));
        }, 1024);

        double[] linearisation = iterate.Increment == 0 ? new double[cells] : scheme.CellNorms(iterate.Step());
        var parts = new Dictionary<string, double>
        {
            ["residual"] = Vectors.Norm(residual),
            ["jump"] = Vectors.Norm(jump),
            ["divergence"] = Vectors.Norm(divergence),
            ["linearisation"] = Vectors.Norm(linearisation),
            ["oscillation"] = Vectors.Norm(oscillation),
        };
        return new Assessment(new Estimate(EstimatorKind.Residual, Vectors.Norm(total), parts), unitFree ? marking : total)
        {
            Caveat = "the tolerance was compared with the residual indicator, which is the error only up to an unknown factor; "
                + "estimator = \"auto\" estimates the error itself",
            PublishedIndicators = total,
            CellData = new Dictionary<string, double[]>
            {
                ["linearisation"] = linearisation,
                ["oscillation"] = oscillation,
            },
        };
    }

    // With a viscosity that varies, a cell's residual moves its own fluid, and a facet's the stiffer of its two.
    private static double LocalRate(PrimalScheme scheme, int cell, double residual, double[] facets, double inertia)
    {
        var (mesh, field) = (scheme.Mesh, scheme.Problem.Fluid.Field!);
        double own = field.In(mesh, cell), rate = residual / (own + inertia);
        foreach (int facet in mesh.CellFacets(cell))
        {
            int other = mesh.Across(cell, facet).Cell;
            rate += other < 0 ? facets[facet] / (own + inertia) : 0.5 * facets[facet] / (Math.Max(own, field.In(mesh, other)) + inertia);
        }

        return rate;
    }

    private static bool UsesMeanForce(PrimalScheme scheme) => scheme.Degree <= 2;

    private static (double[] Residual, double[] Divergence) CellTerms(PrimalScheme scheme, PrimalField field, Iterate iterate)
    {
        var problem = scheme.Problem;
        var mesh = scheme.Mesh;
        var rule = Quadrature.OnCell(mesh.Reference, scheme.VelocityElement is MiniElement ? 9 : 2 * scheme.Degree + 2);
        var momentum = new Momentum(problem, Stage.Of(field, iterate.Blend));

        // Only an Oseen step solves the equations with the older convecting velocity.
        bool lagged = !problem.Nonlinear.Iteration.IsNewton() && iterate.Increment > 0;
        var convecting = new PrimalField(scheme.Geometry, scheme.Space, iterate.Linearised);
        var terms = mesh.Share.Map(() => (field.Probe(rule), convecting.Probe(rule)), (probes, cell) =>
        {
            var (probe, older) = probes;
            probe.MoveTo(cell);
            if (lagged)
                older.MoveTo(cell);
            var reaction = problem.Reaction.In(mesh, cell);
            var beta = problem.QuadraticDrag?.Coefficient.In(mesh, cell);
            Point? mean = UsesMeanForce(scheme) ? scheme.Force.Mean(cell) : null;
            double? sigma = reaction.ConstantValue;
            double residual = 0, divergence = 0;
            for (int q = 0; q < probe.Count; q++)
            {
                var position = probe.Map.Positions[q];
                var flow = probe.Derivatives(q, momentum);
                double drag = (sigma ?? reaction.At(position)) + momentum.Friction(beta?.At(position) ?? 0, flow.Velocity);
                var defect = momentum.Residual(flow, lagged ? older.Velocity(q) : flow.Velocity, drag, mean ?? problem.Force.At(position));
                residual += probe.Map.Weights[q] * defect.Dot(defect);
                divergence += probe.Map.Weights[q] * flow.Gradient.Trace * flow.Gradient.Trace;
            }

            return (Residual: mesh.Size(cell) * Math.Sqrt(residual), Divergence: Math.Sqrt(divergence));
        });
        return (Array.ConvertAll(terms, term => term.Residual), Array.ConvertAll(terms, term => term.Divergence));
    }

    private static double[] FacetTerms(PrimalScheme scheme, PrimalField field, double blend)
    {
        var mesh = scheme.Mesh;
        int degree = Math.Max(4, 2 * scheme.Degree);
        return mesh.Share.MapFacets(() => new FacetResidual(scheme.Problem, field, blend, degree), (residual, facet) =>
        {
            if (!residual.MoveTo(facet))
                return 0;
            double sum = 0;
            for (int q = 0; q < residual.Points.Count; q++)
            {
                var defect = residual.At(q);
                sum += residual.Points.Weights[q] * defect.Dot(defect);
            }

            return Math.Sqrt(mesh.FacetSize(facet) * sum);
        }, 256);
    }
}
