using Stokesmith.Algebra.Kernels;
using Stokesmith.Bounds.Misfits;
using Stokesmith.Bounds.Patches;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;

namespace Stokesmith.Bounds.Equilibrated;

/// <summary>A computed flow with the two fields that certify it: a stress in equilibrium, and a lift of its divergence.</summary>
internal sealed class EquilibratedFlow
{
    private const int MostSweeps = 8;

    // A field is swept again while a sweep takes more from the bound's square than this fraction of what it leaves.
    private const double WorthRepeating = 0.5;

    /// <inheritdoc cref="Residuals(PatchMesh, double[], Point[], Func{BoundarySide, Point, double})"/>
    /// <param name="misfit">Null if the boundary data are exact.</param>
    /// <exception cref="NoBoundException">The divergence has no lift.</exception>
    public EquilibratedFlow(
        PatchMesh patches, double[] state, Point[]? force, Func<BoundarySide, Point, double> outletPressure, BoundaryMisfit? misfit,
        int mostSweeps = MostSweeps)
    {
        var residuals = new Residuals(patches, state, force, outletPressure);
        State = state;
        Stress = new EquilibratedStress(patches, residuals);
        Lift = new DivergenceLift(patches, residuals);
        StressNorms = Stress.Norms();
        DeviatorNorms = Stress.DeviatorNorms();
        LiftNorms = Lift.Norms();
        Divergence =
            Vectors.Norm(patches.PerCell(cell => Math.Sqrt(2 * patches.Mesh.Measure(cell)) * Vectors.Norm(residuals.Divergence(cell))));
        Misfit = misfit ?? new BoundaryMisfit();
        double allowance = Rounding.Allowance(patches.Scheme, state, Misfit);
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

        (LeakNorms, double netFlux) = Lift.Seal();
        double leak = Vectors.Norm(LeakNorms);
        LiftNorms = Lift.Norms();
        double tear = EdgeDefects.Of(patches.Modes.Degree).OfLift(patches, Lift);
        double mostRounding = 10 * allowance + 1e-9 * Vectors.Norm(LiftNorms);
        if (!(leak <= mostRounding))
            throw new NoBoundException(NoBoundException.NetFlux);
        if (!(tear <= mostRounding))
            throw new NoBoundException("the cells are too thin for the bound to be computed");
        Imbalance = Stress.Imbalance() + OutletImbalance(patches, Misfit);
        Noise = allowance + 10 * (leak + tear);
        Lasting = MisfitExtension.Carry(patches, Misfit.Lasting, misfit is null ? 0 : netFlux);
        Shrinking = MisfitExtension.Carry(patches, Misfit.Shrinking);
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

    /// <summary>‖div(u_h − w)‖ on each cell.</summary>
    public double[] LeakNorms { get; }

    /// <summary>‖div u_h‖.</summary>
    public double Divergence { get; }

    /// <summary>The bound of <see cref="EquilibratedStress.Imbalance"/>, plus that for what is missed of the outlets' pressures.</summary>
    public double Imbalance { get; }

    /// <summary>The allowance for rounding, in |u − u_h|₁.</summary>
    public double Noise { get; }

    public BoundaryMisfit Misfit { get; }

    /// <summary>A field without divergence whose boundary values are <see cref="BoundaryMisfit.Lasting"/>.</summary>
    public MisfitFlow Lasting { get; }

    /// <summary>A field without divergence whose boundary values are <see cref="BoundaryMisfit.Shrinking"/>.</summary>
    public MisfitFlow Shrinking { get; }

    // Bounds ∫(t − t_h)·v/|v|₁ over the outlets, as for the stress's jumps.
    private static double OutletImbalance(PatchMesh patches, BoundaryMisfit misfit)
    {
        if (misfit.Outlets.Count == 0)
            return 0;
        var forces = new double[patches.Mesh.CellCount];
        foreach (var (side, size) in misfit.Outlets)
            forces[side.Cell] += size * patches.Mesh.EdgeLength(side.Facet);
        return Vectors.Norm(patches.PerCell(cell => patches.TraceConstant(cell) * forces[cell])) + patches.DualNorm(forces);
    }

    private static double Square(double[] norms, double unit) => Math.Pow(Vectors.Norm(norms) / unit, 2);
}
