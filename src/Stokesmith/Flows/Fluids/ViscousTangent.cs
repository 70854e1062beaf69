using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Fluids;

/// <summary>
/// The flux η·G at one point, linearised about a gradient G: δ(ηG) = η·δG + ½c((E : δG)Ĝ + (Ê : δG)G), with the deformations E and Ê.
/// Ĝ = G gives the derivative. The primal-dual method of Chan, Golub and Mulet takes the flux that the last step predicted for ηĜ.
/// </summary>
/// <remarks>
/// Where a fluid thins strongly, the derivative is far too soft for a rate that is about to fall, and Newton's method overshoots.
/// The predicted stress is in equilibrium and shows where that is. At the solution Ĝ = G, so the convergence stays fast.
/// </remarks>
/// <param name="Sensitivity">c, with δη = c·E : δG.</param>
/// <param name="Dual">Ĝ.</param>
internal readonly record struct ViscousTangent(double Viscosity, double Sensitivity, Tensor Gradient, Tensor Dual)
{
    public static ViscousTangent Exact(Fluid fluid, Tensor gradient, double blend)
    {
        var (viscosity, sensitivity) = fluid.Blended(gradient, blend);
        return new(viscosity, sensitivity, gradient, gradient);
    }

    /// <summary>That of a viscosity which the flow does not change.</summary>
    public static ViscousTangent Newtonian(double viscosity, Tensor gradient) => new(viscosity, 0, gradient, gradient);

    /// <summary>
    /// The tangent for a first step, which has no predicted stress. It is kept at least half as stiff as the frozen viscosity, whose steps
    /// cannot overshoot.
    /// </summary>
    public ViscousTangent Cautious(Fluid fluid)
    {
        double thinning = -Sensitivity * fluid.Deformation(Gradient).Dot(Gradient) / Viscosity;
        return thinning > 0.5 ? this with { Dual = 0.5 / thinning * Gradient } : this;
    }

    /// <summary>
    /// The tangent with the flux that the last step predicted at its end. The fraction <paramref name="taken"/> of that step led here.
    /// </summary>
    public ViscousTangent After(in ViscousTangent last, Fluid fluid, double taken)
    {
        if (Sensitivity >= 0)
            return this;
        var dual = 1 / Viscosity * (last.Viscosity * last.Gradient + last.Change(fluid, 1 / taken * (Gradient - last.Gradient)));

        // The dual's rate is capped at the flow's own, because a larger one could make the tangent indefinite.
        double predicted = fluid.RateOf(dual), rate = fluid.RateOf(Gradient);
        return this with { Dual = predicted > rate ? rate / predicted * dual : dual };
    }

    /// <summary>δ(ηG); its deformation is the change of the stress.</summary>
    [MethodImpl(Compile.Inline)]
    public Tensor Change(Fluid fluid, in Tensor change)
    {
        if (Sensitivity == 0)
            return Viscosity * change;
        var weighted = 0.5 * Sensitivity * fluid.Deformation(change);
        return Viscosity * change + weighted.Dot(Gradient) * Dual + weighted.Dot(Dual) * Gradient;
    }
}
