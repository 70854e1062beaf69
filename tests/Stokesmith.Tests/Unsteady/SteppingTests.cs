using System.Numerics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Estimators.Unsteady;
using Stokesmith.Files.Cases;
using Stokesmith.Flows;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Iterations.Time;
using Stokesmith.Schemes.Unsteady;

namespace Stokesmith.Tests.Unsteady;

/// <summary>The parts of a run in time, each against something that is found in another way.</summary>
public class SteppingTests
{
    private const string Square = "domain = { rectangle = [0, 0, 1, 1], divisions = [3, 3] }\n";

    public static TheoryData<string> Flows =>
    [
        """
        domain = { circle = { center = [0, 0], radius = 1 }, size = 0.6 }
        flow = { reaction = "2 + x", force = ["sin(x - t)*y", "if(t < 0.5, x, 1)"] }
        method.convection = "skew"
        """,
        """
        domain = { rectangle = [0, 0, 1, 1], divisions = [3, 3], axis = "y" }
        boundary.right.velocity = [0, 0, "t"]
        boundary.top = { type = "outlet", pressure = "t*x" }
        boundary.bottom = { type = "outlet", flow_rate = "sin(t)" }
        """,
        Square + "boundary.right = { periodic = 'left', pressure_drop = 'cos(t)' }\nboundary.top.type = 'slip'",
        "domain = { box = [0, 0, 0, 1, 1, 1], divisions = [2, 2, 2] }\nflow.force = ['t*y', 'abs(z - t)', 0]",
    ];

    [Fact]
    public void RadauHasTheOrderFive()
    {
        static double Error(int steps)
        {
            var stepper = new RadauStepper(new Riccati(), [1], 0);
            for (int step = 1; step <= steps; step++)
            {
                Assert.True(stepper.Try(2.0 * step / steps, tolerance: 0));
                stepper.Accept();
            }

            return Math.Abs(stepper.Step.Last[0] - Riccati.Exact(2));
        }

        Assert.InRange(Math.Log2(Error(10) / Error(20)), 4.7, 5.3);
    }

    [Theory]
    [MemberData(nameof(Flows))]
    public void TheStagesResidualsAndSolvesAreThoseOfTheSteadyProblemOfEachInstant(string flow)
    {
        var problem = Read(flow);
        var shared = new SchemeInTime(problem, problem.Mesh, 3, Instants.Of(problem, new DataTimeline(problem)));
        int size = shared.Scheme.Unknowns;
        double[] noise = new double[6 * size], times = [0.2, 0.45, 0.9];
        Vectors.FillWithNoise(noise);
        double[][] vectors = [.. noise.Chunk(size)], residuals = [new double[size], new double[size], new double[size]];
        for (int stage = 0; stage < times.Length; stage++)
            shared.Impose(vectors[stage], times[stage]);
        shared.Residuals.Find(vectors[..3], vectors[3..], Array.ConvertAll(times, shared.StageAt), residuals);
        for (int stage = 0; stage < times.Length; stage++)
        {
            using var steady = Stokesmith.Schemes.Primal.GalerkinScheme.TaylorHood(problem.At(times[stage]), problem.Mesh, 3);
            var changing = StageResiduals.Changing(Stokesmith.Schemes.Stage.Steady(), vectors[3 + stage], new double[size]);
            double[] imposed = [.. vectors[stage]];
            steady.Boundary.Impose(imposed);
            AssertClose(imposed, vectors[stage], 1e-12);
            AssertClose(steady.Residual(vectors[stage], changing), residuals[stage], 1e-9);
        }

        using var system =
            new ShiftedSystem(shared.Mass, isComplex: true, (matrix, _) => new DirectSolver(matrix) { Level = DirectSolver.Care.Double });
        system.Factorise(vectors[0], new Complex(30, 20));
        double[] rough = [.. residuals[0], .. residuals[1]], exact = system.Solve(rough);
        system.PrepareSweep();
        system.SolveRoughly(rough);
        AssertClose(exact, rough, 1e-4);
    }

    [Fact]
    public void NoKinkAndNoPulseEscapesTheTimeline()
    {
        var timeline =
            new DataTimeline(Read(Square + "flow.force = ['y*abs(sin(9*t)) + if(t >= 0.5, 1, 0)', 'x*exp(-((t - 0.8)/1e-5)^2)']"));
        double? time = 0;
        foreach (double kink in (double[])[Math.PI / 9, 0.5, 2 * Math.PI / 9])
            Assert.InRange((time = timeline.BreakAfter(time.Value, 1)).Value, kink * (1 - 1e-11), Math.BitDecrement(kink));
        Assert.Null(timeline.BreakAfter(time.Value, 1));
        Assert.True(timeline.IsBroad(0.72, 0.75));
        Assert.False(timeline.IsBroad(0.79, 0.82));
    }

    [Theory]
    [InlineData("sin(2*pi*t) + cos(3*pi*t)", 2.0, 0.0)]
    [InlineData("min(t/3, 1)*sin(2*pi*t - x)", 1.0, 4.0)]
    [InlineData("if(t < 1, t, 1)", null, 1.0995)]
    public void TheDataShowTheirPeriodAndWhenItSetsIn(string force, double? period, double onset)
    {
        var forcing = Forcing.Of(new DataTimeline(Read(Square + $"flow.force = ['y*({force})', 0]")), given: null);
        Assert.Equal(period ?? 0, forcing.Period ?? 0, 1e-12);
        Assert.Equal(onset, forcing.Onset, 1e-3);
    }

    [Fact]
    public void OnlyAnExponentialPartingIsTakenForChaos()
    {
        double[] times = [.. Enumerable.Range(1, 1000).Select(i => 0.1 * i)];
        Parting Of(Func<double, double> difference) => Parting.Before(100, times, Array.ConvertAll(times, time => difference(time)));
        Assert.Equal(6, Of(time => Math.Min(1, 1e-7 * Math.Pow(10, time / 6))).Tenfold.Value, 0.2);
        Assert.Null(Of(time => 2e-3 * time).Tenfold);
        Assert.Null(Of(time => 0.2 * Math.Exp(-time)));
    }

    private static FlowProblem Read(string flow) =>
        CaseFile.Parse($"{flow}\nfluid = {{ viscosity = 0.3, density = 2 }}\ntime.end = 1", "case.toml").Problem;

    private static void AssertClose(double[] expected, double[] actual, double share) =>
        Assert.InRange(Vectors.MaxAbs(LongVectors.Combine(expected, -1, actual)), 0, share * Vectors.MaxAbs(expected));

    /// <summary>u̇ + u²·cos t = 0.</summary>
    private sealed class Riccati : IEvolution
    {
        private double real;
        private Complex complex;

        public int Size => 1;

        public int DynamicSize => 1;

        public bool IsLinear => false;

        public bool IsStubborn => false;

        public static double Exact(double time) => 1 / (1 + Math.Sin(time));

        public void Impose(double[] state, double time)
        {
        }

        public void Residuals(double[][] states, double[][] rates, double[] times, double[][] residuals)
        {
            for (int stage = 0; stage < times.Length; stage++)
                residuals[stage][0] = rates[stage][0] + states[stage][0] * states[stage][0] * Math.Cos(times[stage]);
        }

        public void Factorise(double[] state, double time, double realShift, Complex complexShift, bool isCautious)
        {
            real = realShift + 2 * state[0] * Math.Cos(time);
            complex = complexShift + 2 * state[0] * Math.Cos(time);
        }

        public void Solve(double[] real, double[] complex)
        {
            real[0] /= this.real;
            var solved = new Complex(complex[0], complex[1]) / this.complex;
            (complex[0], complex[1]) = (solved.Real, solved.Imaginary);
        }

        public double[] Filter(double[] x) => [x[0] / real];

        public double Noise(double[] state) => 1e-15;
    }
}
