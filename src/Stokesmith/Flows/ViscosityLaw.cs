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

    /// <summary>η(s) and η′(s), for s &gt; 0.</summary>
    public abstract (double Viscosity, double Slope) At(double rate);

    /// <summary>What is wrong with its parameters.</summary>
    public virtual IEnumerable<Fault> Faults() => [];
}
