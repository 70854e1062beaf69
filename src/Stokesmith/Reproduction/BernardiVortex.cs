using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Reproduction;

/// <summary>
/// Examples A and B of Bernardi, Dakroub, Mansour and Sayah: a Gaussian vortex with MINI elements and Picard's iteration.
/// </summary>
internal static class BernardiVortex
{
    /// <summary>|u|₁ of the exact flow.</summary>
    public static readonly double Seminorm = Math.Sqrt(120 * Math.PI);

    private static readonly (int Vertices, double Error, double Efficiency)[] PrintedBalanced =
    [
        (150, 0.202505, 5.196), (338, 0.141114, 4.6017), (830, 0.106995, 4.3130),
        (2302, 0.0770237, 4.158), (5109, 0.0533372, 4.1656), (9869, 0.0380128, 4.1606),
    ];

    private static readonly (int Vertices, double Error, double Efficiency)[] PrintedClassical =
    [
        (149, 0.203689, 5.2357), (331, 0.137318, 4.6930), (830, 0.107731, 4.3082),
        (2288, 0.07809, 4.1733), (5180, 0.0547675, 4.1745), (9795, 0.0380982, 4.1793),
    ];

    private static readonly (double Balanced, double Classical)[] PrintedSeconds =
        [(6.466, 30.609), (8.331, 13.104), (14.439, 21.279), (11.591, 29.25), (15.351, 49.483)];

    public static FlowProblem Uniform(int n) => Vortex(n, "2*pi", 1, StopKind.Increment, StartKind.Stokes);

    public static FlowProblem Adaptive(double viscosity, StopKind stop, int maxVertices, StartKind start = StartKind.Stokes) =>
        Vortex(12, "2*pi/3", viscosity, stop, start) with { Adapt = new() { Marking = MarkingKind.Mean, MaxVertices = maxVertices } };

    /// <summary>(η_L² + η_D²)^½.</summary>
    public static double Indicator(LevelResult level) => double.Hypot(level.Estimate!.Value, level.Estimate.Parts["linearisation"]);

    public static double Efficiency(LevelResult level) => Indicator(level) / level.Error!.VelocityH1;

    public static IEnumerable<Exhibit> ExampleA()
    {
        int[] sizes = [20, 40, 60, 80, 100];
        var levels = Array.ConvertAll(sizes, n => Uniform(n).Solve().Final);
        yield return new Table(
            "Example A: uniform meshes",
            ["N", "steps", "H1 error", "pressure error", "eta_D", "residual", "jump", "divergence", "EI"],
            [.. sizes.Zip(levels, (n, level) => new Row(
                $"{n}", level.Iterations, level.Error!.VelocityH1, level.Error.PressureL2, level.Estimate!.Value,
                    level.Estimate.Parts["residual"],
                level.Estimate.Parts["jump"], level.Estimate.Parts["divergence"], Efficiency(level)))],
            "The paper gives no viscosity; 1 is used. It prints only the slopes below.");

        Entry Slope(Func<LevelResult, double> error, double printed, double expected, double tolerance)
        {
            double slope = Math.Log(error(levels[2]) / error(levels[4])) / Math.Log(100.0 / 60);
            return new Entry(slope, printed) { Condition = Math.Abs(slope - expected) <= tolerance };
        }

        yield return new Table(
            "Example A: slopes from N = 60 to 100",
            ["error", "slope"],
            [
                new("velocity in H1", Slope(level => level.Error!.VelocityH1, 0.92, 0.98, 0.02)),
                new("pressure in L2", Slope(level => level.Error!.PressureL2!.Value, 1.08, 1.94, 0.05)),
            ],
            "No viscosity from 0.01 to 10 gives the printed pair."
            + " Independent codes find 0.98 and 1.94, which are checked; theory promises 1.");
    }

    public static IEnumerable<Exhibit> ExampleB()
    {
        RunResult balanced = Adaptive(1, StopKind.Balanced, 10_000).Solve(), classical = Adaptive(1, StopKind.Increment, 10_000).Solve();
        yield return Errors("Table 1: example B, balanced rule", balanced, PrintedBalanced);
        yield return Errors("Table 2: example B, classical rule", classical, PrintedClassical);

        // The paper's levels 3 to 7 stand for its last five.
        static double Seconds(RunResult run, int i) => run.Levels[^(5 - i)].Seconds - run.Levels[^(6 - i)].Seconds;
        yield return new Table(
            "Table 3: example B, seconds on the last five meshes",
            ["level", "balanced", "classical"],
            [.. PrintedSeconds.Select((printed, i) => new Row(
                $"{i + 3}", new Entry(Math.Round(Seconds(balanced, i), 3), printed.Balanced),
                    new Entry(Math.Round(Seconds(classical, i), 3), printed.Classical)))],
            "Times depend on the machine and are not checked; the steps below are.");
        yield return new Table(
            "Example B: Picard steps on all meshes up to 6000 vertices, from the Stokes flow on each",
            ["viscosity", "balanced", "classical", "ratio", "ratio of final errors"],
            [Saving(1, 2), Saving(0.5, 2), Saving(0.2, 5)],
            "The paper reports a saving of 2.6 times in time. Required: 2 times, and 5 times at viscosity 0.2, with the same error.");
        static Series Curve(string name, IEnumerable<(double, double)> points) => new(name, [.. points]);
        yield return new Plot("Example B: relative error in H1", "vertices", "error",
        [
            Curve("balanced", balanced.Levels.Select(level => ((double)level.Vertices, level.Error!.VelocityH1 / Seminorm))),
            Curve("classical", classical.Levels.Select(level => ((double)level.Vertices, level.Error!.VelocityH1 / Seminorm))),
            Curve("printed, balanced", PrintedBalanced.Select(row => ((double)row.Vertices, row.Error))),
        ]);
        yield return new FlowPicture("Example B: the last mesh", balanced);
    }

    private static FlowProblem Vortex(int n, string wavenumber, double viscosity, StopKind stop, StartKind start)
    {
        var gauss = ("g", "exp(-30*((x - 1)^2 + (y - 1)^2))");
        return new FlowProblem(StructuredMesh.Rectangle(default, new Point(3, 3), n, n, GridCells.Diagonal), new Fluid(viscosity))
        {
            Method = new() { Scheme = SchemeKind.Mini, Estimator = EstimatorKind.Residual },
            Nonlinear = new() { Iteration = IterationKind.Picard, Stop = stop, Start = start },
        }.Manufactured(Setups.Vector("-60*(y - 1)*g", "60*(x - 1)*g", gauss), Setups.Field("cos(k*x)*cos(k*y)", ("k", wavenumber)));
    }

    private static Table Errors(string title, RunResult run, (int Vertices, double Error, double Efficiency)[] printed)
    {
        Row Compare((int Vertices, double Error, double Efficiency) row)
        {
            var level = run.Levels.MinBy(level => Math.Abs(Math.Log((double)level.Vertices / row.Vertices)))!;
            double error = level.Error!.VelocityH1 / Seminorm, efficiency = Efficiency(level);
            bool asymptotic = level.Vertices > 2000;
            bool errorHolds = error < row.Error && Math.Abs(error * Math.Sqrt(level.Vertices) - 2.6) <= 0.3;
            return new Row(
                $"{run.Levels.ToList().IndexOf(level) + 1}",
                new Entry(level.Vertices, row.Vertices),
                new Entry(error, row.Error) { Condition = asymptotic ? errorHolds : null },
                new Entry(efficiency, row.Efficiency) { Condition = asymptotic ? Math.Abs(efficiency - 5.8) <= 0.3 : null });
        }

        return new Table(
            title,
            ["level", "vertices", "relative H1 error", "EI"],
            [.. printed.Select(Compare)],
            "The paper remeshes by a law that it does not give; here the mesh is bisected."
            + " Above 2000 vertices the error must be below the printed one.",
            "The printed formula gives an EI that levels off at 5.8, not 4.16, also in independent codes; the cause is not known.");
    }

    private static Row Saving(double viscosity, double required)
    {
        RunResult balanced = Adaptive(viscosity, StopKind.Balanced, 6000).Solve(),
            classical = Adaptive(viscosity, StopKind.Increment, 6000).Solve();
        double few = balanced.Levels.Sum(level => level.Iterations), many = classical.Levels.Sum(level => level.Iterations);
        static double Constant(RunResult run) => run.Final.Error!.VelocityH1 * Math.Sqrt(run.Final.Vertices);
        double errors = Constant(balanced) / Constant(classical);
        return new Row(
            TableText.Number(viscosity), few, many, new Entry(many / few) { Condition = many >= required * few },
            new Entry(errors) { Condition = Math.Abs(errors - 1) <= 0.01 });
    }
}
