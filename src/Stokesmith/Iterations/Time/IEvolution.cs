using System.Numerics;

namespace Stokesmith.Iterations.Time;

/// <summary>
/// Equations M·u̇ + F(u, t) = 0 with a constant M, as a stepper sees them. Only the first <see cref="DynamicSize"/> unknowns have a
/// time derivative, and only they are measured. The rest are multipliers of constraints.
/// </summary>
internal interface IEvolution
{
    int Size { get; }

    int DynamicSize { get; }

    /// <summary>Whether the Jacobian never changes.</summary>
    bool IsLinear { get; }

    /// <summary>Whether the Jacobian may change by orders within a step, however short, so that halving the step would not help.</summary>
    bool IsStubborn { get; }

    /// <summary>Writes all that is given at this time into a state.</summary>
    void Impose(double[] state, double time);

    /// <summary>M·u̇ + F(u, t) for each of the stages of a step.</summary>
    void Residuals(double[][] states, double[][] rates, double[] times, double[][] residuals);

    /// <summary>Factorises J + sM about a state, for both shifts s.</summary>
    /// <param name="isCautious">Whether the usual factors have failed, so that slower and surer ones are wanted.</param>
    void Factorise(double[] state, double time, double realShift, Complex complexShift, bool isCautious);

    /// <summary>Replaces both right sides by rough solutions, which vanish where a state is given.</summary>
    /// <param name="complex">The real parts, and then the imaginary ones.</param>
    void Solve(double[] real, double[] complex);

    /// <summary>(J + sM)⁻¹·M·x for the real shift.</summary>
    double[] Filter(double[] x);

    /// <summary>The size of the changes that rounding alone makes in this state.</summary>
    double Noise(double[] state);
}
