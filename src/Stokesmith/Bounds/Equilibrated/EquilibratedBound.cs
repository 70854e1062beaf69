using Stokesmith.Algebra.Kernels;
using Stokesmith.Bounds.Constants;
using Stokesmith.Bounds.Patches;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds.Equilibrated;

/// <summary>
/// The bound for Taylor–Hood of any degree on any polygon: |u − u_h|₁² ≤ (η₀/ν)² + η_D² and ‖p − p_h‖ ≤ (η_F + ν·η_D)/β, where η₀ and
/// η_F measure dev(S − τ) and S − τ with the force's oscillation, and η_D² = |w|₁² + (σw, w)/ν. See docs/proofs.md.
/// </summary>
internal sealed class EquilibratedBound(Premises premises) : IProof
{
    public BoundedAssessment Assess(PrimalSolution solution) => Assess(solution, solution.Problem.Quantities);

    /// <exception cref="NoBoundException">The proof fails on this mesh.</exception>
    public BoundedAssessment Assess(PrimalSolution solution, IReadOnlyList<Quantity> quantities)
    {
        var misfit = premises.Misfit(solution);
        var patches = new PatchMesh(solution.Scheme);
        var force = new ProjectedForce(patches);
        double[] state = solution.Field.State;
        var flow =
            new EquilibratedFlow(patches, state, force.Coefficients, (side, position) => side.Condition.Pressure.At(position), misfit);
        double nu = patches.Viscosity, rounding = flow.Noise + flow.Lasting.Energy + flow.Imbalance / nu;
        double missed = flow.Noise + flow.Lasting.Energy + flow.Shrinking.Energy;
        double[] lifts =
            patches.PerCell(cell => Math.Sqrt(flow.LiftNorms[cell] * flow.LiftNorms[cell] + flow.Lift.Drag(flow.Lift, cell) / nu));
        double etaD = Vectors.Norm(lifts);
        double harmless = premises.Harmless(solution, double.Hypot(Vectors.Norm(flow.DeviatorNorms) / nu, etaD), rounding);
        force.Enclose(0.02 * harmless);
        premises.CheckRoughness(force.RoughError, harmless);

        double[] stresses = patches.PerCell(cell => flow.DeviatorNorms[cell] + force.Oscillation(cell));
        double unbalanced = force.MeanError + flow.Imbalance, eta0 = Vectors.Norm(stresses) + unbalanced;
        double etaF = Vectors.Norm(patches.PerCell(cell => flow.StressNorms[cell] + force.Oscillation(cell))) + unbalanced;
        double velocity = Rounding.Factor * double.Hypot(eta0 / nu, etaD) + missed;
        var parts = new Dictionary<string, double>
        {
            ["stress"] = eta0 / nu,
            ["lift"] = etaD,
            ["oscillation"] = (Vectors.Norm(patches.PerCell(force.Oscillation)) + force.MeanError) / nu,
            ["rounding"] = rounding,
        };
        double lower = Math.Max(0, flow.Divergence / Math.Sqrt(premises.HasOutlet ? 2 : 1) / Rounding.Factor - missed);

        // The cell means of f − f_h cause an error far from their cells, so their part of the bound is charged to the cells that cause it.
        double[] causes = patches.PerCell(cell => force.LoadError(cell) * Math.Sqrt(patches.Mesh.Measure(cell)));
        double perCause = causes.Sum() is > 0 and var total ? Math.Pow(force.MeanError / nu, 2) / total : 0;
        var misfits = new double[causes.Length];
        flow.Shrinking.AddShares(misfits, flow.Shrinking.Energy * flow.Shrinking.Energy);
        double[] indicators = patches.PerCell(cell =>
            Math.Sqrt(Math.Pow(stresses[cell] / nu, 2) + lifts[cell] * lifts[cell] + perCause * causes[cell] + misfits[cell]));
        var intervals = new QuantityIntervals(solution, patches, flow, force);
        var bound = premises.Bound(velocity, Viscous(patches, etaD + missed, velocity) + etaF, []) with { VelocityLower = lower };
        return new BoundedAssessment(new Estimate(EstimatorKind.Equilibrated, velocity, parts), indicators, bound)
        {
            Rounding = rounding,
            Quantities = quantities.Where(intervals.Covers)
                .ToDictionary(quantity => quantity.Name, QuantityError (quantity) => intervals.Enclose(quantity)),
        };
    }

    // Bounds the error's own work, (ν∇e, ∇v) + (σe, v), on the field v of least |v|₁ = 1 with a given divergence.
    private double? Viscous(PatchMesh patches, double etaD, double velocity)
    {
        double nu = patches.Viscosity, reaction = patches.PerCell(patches.Reaction).Max();
        return reaction == 0 ? nu * etaD
            : premises.HasOutlet ? null
            : Math.Sqrt(nu * (nu + reaction * Math.Pow(Polygons.FriedrichsConstant(patches.Mesh), 2))) * velocity;
    }
}
