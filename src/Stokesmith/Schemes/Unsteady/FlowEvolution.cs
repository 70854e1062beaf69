using System.Numerics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Iterations;
using Stokesmith.Iterations.Time;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Unsteady;

/// <summary>A flow's equations in time as one stepper sees them, with that stepper's factors. Disposing it frees these.</summary>
internal sealed class FlowEvolution(SchemeInTime shared) : IEvolution, IDisposable
{
    // The rounding of a state, in relation to its speed and to the speed that its pressure would drive against the viscosity.
    private const double SpeedRounding = 2e-14, PressureRounding = 2e-16;

    private readonly ShiftedSystem real = new(shared.Mass, isComplex: false);
    private readonly ShiftedSystem complex = new(shared.Mass, isComplex: true);

    // Those of the last residuals. They serve all rounds of a step.
    private readonly Stage?[] stages = new Stage?[Radau.Stages];

    public int Size => shared.Scheme.Unknowns;

    public int DynamicSize => shared.VelocitySize;

    public bool IsLinear => shared.Scheme.IsLinear;

    public bool IsStubborn => shared.Scheme.HasLaw;

    public void Impose(double[] state, double time) => shared.Impose(state, time);

    public void Residuals(double[][] states, double[][] rates, double[] times, double[][] residuals)
    {
        for (int i = 0; i < stages.Length; i++)
            stages[i] = stages[i]?.Time == times[i] ? stages[i] : shared.StageAt(times[i]);
        shared.Residuals.Find(states, rates, Array.ConvertAll(stages, stage => stage!.Value), residuals);
    }

    public void Factorise(double[] state, double time, double realShift, Complex complexShift, bool isCautious)
    {
        var stage = Stage.Steady() with { Time = time };
        var linearisation = isCautious ? Linearisation.Picard : Linearisation.Newton;
        real.Factorise(state, stage, realShift, linearisation);
        complex.Factorise(state, stage, complexShift, linearisation);
    }

    public void Solve(double[] real, double[] complex)
    {
        using var phase = PhaseClock.Time("substitution");
        this.real.Solve(real, refine: false).CopyTo(real, 0);
        this.complex.Solve(complex, refine: false).CopyTo(complex, 0);
    }

    public double[] Filter(double[] x)
    {
        return real.Solve(shared.Mass.Multiply(x), refine: false);
    }

    public double Noise(double[] state) =>
        SpeedRounding * Vectors.MaxAbs(state.AsSpan(0, DynamicSize)) + PressureRounding * shared.Scheme.PressureSpeed(state);

    public void Dispose()
    {
        real.Dispose();
        complex.Dispose();
    }
}
