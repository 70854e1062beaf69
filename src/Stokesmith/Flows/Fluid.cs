using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Flows;

/// <summary>What a viscosity law's rate s is, and the viscous stress that goes with it.</summary>
internal enum RateKind
{
    /// <summary>s = √(2 D:D); the stress is 2η(s)D.</summary>
    Shear,

    /// <summary>s = |∇u|; the stress is η(s)∇u.</summary>
    Gradient,
}

/// <summary>A viscosity that depends on the rate of deformation.</summary>
internal abstract record ViscosityLaw
{
    public RateKind Rate { get; init; }

    /// <summary>η(s) and η′(s), both finite for every s ≥ 0.</summary>
    public abstract (double Viscosity, double Slope) At(double rate);

    /// <summary>What is wrong with its parameters.</summary>
    public virtual IEnumerable<Fault> Faults() => [];
}

/// <param name="Viscosity">The dynamic viscosity; with a law, a typical one, from which continuation starts.</param>
internal sealed record Fluid(double Viscosity, double Density = 1, ViscosityLaw? Law = null)
{
    /// <summary>Whether the stress is assembled as 2ηD. A constant viscosity takes the cheaper η∇u, which gives the same flow.</summary>
    public bool HasSymmetricStress => Law is { Rate: RateKind.Shear };

    public static Fluid Of(ViscosityLaw law, double density) => new(law.At(1).Viscosity, density, law);

    /// <summary>The assembled viscous stress divided by the viscosity: ∇u + ∇uᵀ or ∇u.</summary>
    public Tensor Deformation(Tensor gradient) => HasSymmetricStress ? gradient + gradient.Transposed : gradient;

    /// <summary>The law's rate; without a law, the shear rate.</summary>
    public double RateOf(Tensor gradient) =>
        Math.Sqrt(Law is { Rate: RateKind.Gradient } ? gradient.NormSquared : 0.5 * (gradient + gradient.Transposed).NormSquared);

    public double ViscosityAt(Tensor gradient) => Law?.At(RateOf(gradient)).Viscosity ?? Viscosity;

    /// <summary>
    /// The viscosity η₀^(1−blend)·η(s)^blend on the way from a Newtonian fluid, and the factor c in its change
    /// δη = c·Deformation(∇u) : ∇δu.
    /// </summary>
    public (double Viscosity, double Sensitivity) Blended(Tensor gradient, double blend)
    {
        if (Law is null || blend == 0)
            return (Viscosity, 0);
        double rate = RateOf(gradient);
        var (full, slope) = Law.At(rate);
        double viscosity = blend == 1 ? full : Viscosity * Math.Pow(full / Viscosity, blend);
        return (viscosity, rate > 0 ? blend * viscosity / full * slope / rate : 0);
    }

    /// <summary>The divergence of the assembled viscous stress, from ∇u and its derivatives in x and y.</summary>
    public Point StressDivergence(Tensor gradient, Tensor alongX, Tensor alongY, double blend)
    {
        var (viscosity, sensitivity) = Blended(gradient, blend);
        var deformation = Deformation(gradient);
        var viscosityGradient = sensitivity * new Point(deformation.Dot(alongX), deformation.Dot(alongY));
        return viscosity * (Deformation(alongX) * new Point(1, 0) + Deformation(alongY) * new Point(0, 1)) + deformation * viscosityGradient;
    }

    /// <summary>The physical stress 2ηD − pI.</summary>
    public Tensor Stress(Tensor gradient, double pressure) => ViscosityAt(gradient) * (gradient + gradient.Transposed) - pressure * Tensor.Identity;
}
