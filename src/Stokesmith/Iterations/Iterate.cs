using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Iterations;

/// <summary>The outcome of a nonlinear step.</summary>
/// <param name="Linearised">The state w about which the step was linearised.</param>
/// <param name="Increment">η_L = |u − w|₁.</param>
internal sealed record Iterate(double[] State, double[] Linearised, double Increment, double Blend = 1)
{
    /// <summary>A state that solves its equations, or is taken to.</summary>
    public static Iterate At(double[] state, double blend = 1) => new(state, state, 0, blend);

    /// <summary>u − w.</summary>
    public double[] Step() => LongVectors.Combine(State, -1, Linearised);
}
