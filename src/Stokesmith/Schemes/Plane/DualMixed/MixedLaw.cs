using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>
/// The viscous part Ψ(t) of the stress unknown: η(|t|)t, or 2η(s)D − c·tᵀ for a law of the shear rate. As div ∇uᵀ = 0, the last term
/// leaves the flow alone; it stands in for Korn's inequality, which these elements lack. Ψ is monotone for 0 &lt; c &lt; 2·min d(ηs)/ds.
/// </summary>
internal sealed class MixedLaw(Fluid fluid)
{
    // Where a law has no useful lower limit, c is fit for these multiples of the typical rate.
    private const double Slowest = 1e-3, Fastest = 100;

    // A smaller c than this share of what those rates allow would cost too much accuracy.
    private const double UsefulShare = 0.1;

    public Fluid Fluid => fluid;

    /// <summary>c.</summary>
    public double Shift { get; } = fluid.HasSymmetricStress ? ChooseShift(fluid) : 0;

    /// <summary>c on the way from the Newtonian Ψ(t) = μt.</summary>
    public double ShiftAt(double blend) => Shift == 0 || blend == 1 ? Shift : fluid.Viscosity * Math.Pow(Shift / fluid.Viscosity, blend);

    public PlaneTensor Stress(PlaneTensor t) => fluid.ViscosityAt(t) * fluid.Deformation(t).InPlane - Shift * t.Transposed;

    /// <summary>The physical stress is the unknown σ plus this times tᵀ.</summary>
    public double Missing(PlaneTensor t) => fluid.HasSymmetricStress ? Shift : fluid.ViscosityAt(t);

    private static double ChooseShift(Fluid fluid)
    {
        double rate = fluid.TypicalRate, everywhere = LawChecks.LeastStiffness(fluid, fluid.RestRate, 1e12 * rate);
        double nearby = LawChecks.LeastStiffness(fluid, Slowest * rate, Fastest * rate);
        if (everywhere > 0 && everywhere >= UsefulShare * nearby)
            return everywhere;
        return nearby > 0 ? nearby : UsefulShare * fluid.Viscosity;
    }
}
