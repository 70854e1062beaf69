using Stokesmith.Algebra;
using Stokesmith.Bounds.Patches;
using Stokesmith.Flows;
using Stokesmith.Geometry;

namespace Stokesmith.Bounds;

/// <summary>A computed flow with the two fields that certify it: a stress in equilibrium, and a lift of its divergence.</summary>
internal sealed class EquilibratedFlow
{
    private const int MostSweeps = 8;

    // A field is swept again while a sweep takes more from the bound's square than this fraction of what it leaves.
    private const double WorthRepeating = 0.5;

    /// <inheritdoc cref="Residuals(PatchMesh, double[], Point[], Func{BoundarySide, Point, double})"/>
    /// <param name="fit">Null if the boundary data are exact.</param>
    /// <exception cref="NoBoundException">The divergence has no lift.</exception>
    public EquilibratedFlow(
        PatchMesh patches, double[] state, Point[]? force, Func<BoundarySide, Point, double> outletPressure, BoundaryFit? fit,
        int mostSweeps = MostSweeps)
    {
        var residuals = new Residuals(patches, state, force, outletPressure);
        (State, Stress, Lift) = (state, new EquilibratedStress(patches, residuals), new DivergenceLift(patches, residuals));
        (StressNorms, DeviatorNorms, LiftNorms) = (Stress.Norms(), Stress.DeviatorNorms(), Lift.Norms());
        Divergence =
            Vectors.Norm(patches.PerCell(cell => Math.Sqrt(2 * patches.Mesh.Area(cell)) * Vectors.Norm(residuals.Divergence(cell))));
        double allowance = Rounding.Allowance(patches.Scheme, state, fit);
        double stressGain = double.PositiveInfinity, liftGain = stressGain;
        for (int sweep = 0; sweep < mostSweeps; sweep++)
        {
            double stress = Square(DeviatorNorms, patches.Viscosity), lift = Square(LiftNorms, 1), worth = WorthRepeating * (stress + lift);
            if (stressGain > worth)
            {
                Stress.Sweep();
                stressGain = stress - Square(DeviatorNorms = Stress.DeviatorNorms(), patches.Viscosity);
            }

            if (liftGain > worth)
            {
                Lift.Sweep();
                liftGain = lift - Square(LiftNorms = Lift.Norms(), 1);
            }
        }

        double leak = Lift.Seal();
        (LiftNorms, Imbalance, Noise) = (Lift.Norms(), Stress.Imbalance(), allowance + 10 * leak);
        if (!(leak <= 10 * allowance + 1e-9 * Vectors.Norm(LiftNorms)))
            throw new NoBoundException(NoBoundException.NetFlux);
    }

    public double[] State { get; }

    public EquilibratedStress Stress { get; }

    public DivergenceLift Lift { get; }

    /// <summary>‖S − τ‖ on each cell, before the sweeps, which raise it.</summary>
    public double[] StressNorms { get; }

    /// <summary>‖dev(S − τ)‖ on each cell.</summary>
    public double[] DeviatorNorms { get; }

    /// <summary>|w|₁ on each cell.</summary>
    public double[] LiftNorms { get; }

    /// <summary>‖div u_h‖.</summary>
    public double Divergence { get; }

    /// <inheritdoc cref="EquilibratedStress.Imbalance"/>
    public double Imbalance { get; }

    /// <summary>The allowance for rounding, in |u − u_h|₁.</summary>
    public double Noise { get; }

    private static double Square(double[] norms, double unit) => Math.Pow(Vectors.Norm(norms) / unit, 2);
}
