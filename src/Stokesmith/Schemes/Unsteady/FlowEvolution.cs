using System.Numerics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Iterations;
using Stokesmith.Iterations.Time;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Unsteady;

/// <summary>A flow's equations in time as one stepper sees them, with that stepper's factors. Disposing it frees these.</summary>
internal sealed class FlowEvolution(SchemeInTime shared) : IEvolution, IDisposable
{
    // The rounding of a state, in relation to its speed and to the speed that its pressure would drive against the viscosity.
    private const double SpeedRounding = 2e-14, PressureRounding = 2e-16;

    // With fewer unknowns a solve ends before a second thread has woken.
    private const int WorthAThread = 3000;

    private readonly ShiftedSystem real = new(shared.Mass, isComplex: false, InDouble);
    private readonly ShiftedSystem complex = new(shared.Mass, isComplex: true, InDouble);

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
        var linearisation = isCautious && IsStubborn ? Linearisation.Picard : Linearisation.Newton;
        real.Factorise(state, stage, realShift, linearisation);
        complex.Factorise(state, stage, complexShift, linearisation);
        if (isCautious)
            return;
        real.PrepareSweep();
        complex.PrepareSweep();
    }

    public void Solve(double[] real, double[] complex)
    {
        using var phase = PhaseClock.Time("substitution");
        Workers.Share(2, Size < WorthAThread ? 1 : Workers.Count,
            task => (task == 0 ? this.complex : this.real).SolveRoughly(task == 0 ? complex : real));
    }

    public double[] Filter(double[] x)
    {
        double[] product = shared.Mass.Multiply(x);
        real.SolveRoughly(product);
        return product;
    }

    public double Noise(double[] state) =>
        SpeedRounding * Vectors.MaxAbs(state.AsSpan(0, DynamicSize)) + PressureRounding * shared.Scheme.PressureSpeed(state);

    public void Dispose()
    {
        real.Dispose();
        complex.Dispose();
    }

    // A solver that chose its precision from its first matrix might choose otherwise in a resumed run.
    private static DirectSolver InDouble(SparseMatrix matrix, bool symmetric) => new(matrix) { Level = DirectSolver.Care.Double };
}
