using Stokesmith.Runtime;

namespace Stokesmith.Flows.Fluids;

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

    /// <summary>
    /// The rate s at which η(√(s² + ε²))·s is this stress, by Newton's method on the logarithms within a shrinking bracket.
    /// Where the stress stops rising before it gets there, that rate is returned.
    /// </summary>
    public double RateUnder(double stress, double start, double restRate)
    {
        const double LongestStep = 4;
        double rate = start, below = 0, above = double.PositiveInfinity;
        for (int step = 0; step < 100; step++)
        {
            double read = Math.Sqrt(rate * rate + restRate * restRate);
            var (viscosity, slope) = At(read);
            double misfit = Math.Log(viscosity * rate / stress), index = 1 + slope * rate * rate / (read * viscosity);
            if (Math.Abs(misfit) <= 1e-7 * index)
                return rate * (1 - misfit / index);
            if (misfit < 0 && index >= 0)
                below = rate;
            else
                above = rate;
            if (above <= (1 + 1e-9) * below)
                break;
            double next = rate * Math.Exp(index > 0 ? Math.Clamp(-misfit / index, -LongestStep, LongestStep) : -LongestStep);
            rate = next > below && next < above ? next : below > 0 ? Math.Sqrt(below * Math.Min(above, 1e4 * below)) : above / 100;
        }

        return rate;
    }

    /// <summary>What is wrong with its parameters.</summary>
    public virtual IEnumerable<Fault> Faults() => [];
}
