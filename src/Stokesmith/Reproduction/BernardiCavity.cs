using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Plane.StreamFunctions;

namespace Stokesmith.Reproduction;

/// <summary>Example C of Bernardi, Dakroub, Mansour and Sayah: the lid-driven cavity with Taylor–Hood elements.</summary>
internal static class BernardiCavity
{
    private const int Budget = 10_000;

    private static readonly CavityColumn[] Printed =
    [
        new(1000, 0.114372, 0.118209, 0.118259, 0.118942, []),
        new(5000, 0.111748, 0.120131, 0.120127, 0.122233, []),
        new(10_000, 0.10749, 0.118459, 0.118478, 0.122390, [(3778, 0.1107), (6279, 0.03201), (9475, 0.02597)]),
        new(20_000, 0.100236, 0.115512, 0.115617, 0.122084, [(3778, 0.1358), (6596, 0.03878), (9790, 0.02135)]),
        new(30_000, 0.0929158, 0.112353, 0.112298, null, [(3778, 0.1577), (6646, 0.0542), (9973, 0.0256)]),
    ];

    /// <summary>The leaky lid and the skew form, which reproduce the printed uniform row.</summary>
    public static FlowProblem AsPrinted(int n, double reynolds, EstimatorKind estimator = EstimatorKind.None) =>
        Setups.Cavity(n, reynolds, leaky: true) with { Method = new() { Convection = ConvectionForm.Skew, Estimator = estimator } };

    /// <summary>The steps to the classical rule on 32 × 32; null if 100 do not suffice.</summary>
    public static int? Steps(double reynolds, IterationKind iteration, StopKind stop)
    {
        var problem =
            AsPrinted(32, reynolds) with { Quantities = [], Nonlinear = new() { Iteration = iteration, Stop = stop, MaxSteps = 100 } };
        return problem.Run() is { Status: RunStatus.Converged } run ? run.Final.Iterations : null;
    }

    public static IEnumerable<Exhibit> ExampleC()
    {
        RunResult? last = null;
        yield return new Table("Table 4: cavity, max|psi| on the uniform mesh N = 100", ["Re", "max|psi|"], [.. Printed.Select(column =>
        {
            last = AsPrinted(100, column.Reynolds).Solve(last?.Flow!.Field);
            return new Row($"{column.Reynolds}", new Entry(Psi(last), column.Uniform, 2e-5));
        })], "The paper names neither the lid's corner values nor a skew term. A leaky lid with the skew form gives its row.");

        var classical = Array.ConvertAll(Printed, column => Adaptive(column.Reynolds, StopKind.Increment));
        yield return new Table(
            "Table 4: cavity, max|psi| on adaptive meshes, leaky lid",
            ["Re", "classical", "balanced", "Erturk et al."],
            [.. Printed.Zip(classical, (column, run) => new Row(
                $"{column.Reynolds}", column.Closer(run, column.Classical),
                    column.Closer(Adaptive(column.Reynolds, StopKind.Balanced), column.Balanced), column.Erturk))],
            "The paper's meshes cannot be rebuilt, so a value must only be nearer to Erturk's than the printed one."
            + " Newton's method is used.");
        yield return new Table(
            "Table 5: cavity, the relative indicator Ind",
            ["Re", "vertices", "Ind"],
            [.. Printed.Zip(classical)
                .SelectMany(pair => pair.First.Indicators.Select(printed => Indicator(pair.First.Reynolds, pair.Second, printed)))],
            "Ind depends on the mesh and is not checked. It cannot tend to zero, since the lid's velocity jumps.");

        var defaults = Array.ConvertAll(Printed, column =>
            (Setups.Cavity(16, column.Reynolds) with { Quantities = [], Adapt = new() { MaxVertices = Budget } }).Solve());
        yield return new Table(
            "Beyond the paper: watertight lid and default settings, from rest, against Erturk et al.",
            ["Re", "vertices", "steps", "max|psi|"],
            [.. Printed.Zip(defaults, (column, run) => new Row(
                $"{column.Reynolds}", run.Final.Vertices, run.Levels.Sum(level => level.Iterations),
                column.Reynolds <= 10_000
                    ? new Entry(Psi(run), column.Erturk, 2e-4)
                    : column.Closer(run, column.Balanced) with { Printed = column.Erturk }))]);
        yield return new FlowPicture("The cavity at Re 10,000", defaults[2]);
        yield return new FlowPicture("The cavity at Re 30,000", defaults[4]);
        yield return Iterations();
        yield return BotellaPeyret();
    }

    public static Table BotellaPeyret()
    {
        var run = (Setups.Cavity(64, 1000) with
        {
            Method = new() { Convection = ConvectionForm.Skew, Estimator = EstimatorKind.None },
            Quantities = [new StreamFunctionQuantity("psi", Maximum: false, BetweenNodes: true)],
        }).Solve();
        var psi = run.Final.Quantities[0];
        var field = run.Flow!.Field;
        var stations = Enumerable.Range(0, 4001).Select(i => i / 4000.0).ToList();
        var across = stations.ConvertAll(x => field.At(new Point(x, 0.5))!.Value.Velocity.Y);
        return new Table(
            "Beyond the paper: Re 1000 on N = 64, watertight lid and skew form, against Botella and Peyret",
            ["quantity", "value"],
            [
                new("least psi", new Entry(psi.Value, -0.1189366, 5e-5)),
                new("its x", new Entry(psi.Position!.Value.X, 0.5308, 1e-3)),
                new("its y", new Entry(psi.Position.Value.Y, 0.5652, 1e-3)),
                new("least u on x = 0.5", new Entry(stations.Min(y => field.At(new Point(0.5, y))!.Value.Velocity.X), -0.3885698, 3e-4)),
                new("largest v on y = 0.5", new Entry(across.Max(), 0.3769447, 3e-4)),
                new("least v on y = 0.5", new Entry(across.Min(), -0.5270771, 3e-4)),
            ]);
    }

    private static double Psi(RunResult run) =>
        -StreamFunction.Of(run.Problem, run.Flow!.Field)!.Extremum(maximum: false, betweenNodes: false).Value;

    private static RunResult Adaptive(double reynolds, StopKind stop) => (AsPrinted(29, reynolds, EstimatorKind.Residual) with
    {
        Quantities = [],
        Nonlinear = new() { Stop = stop },
        Adapt = new() { Marking = MarkingKind.Mean, Coarsen = true, MaxVertices = Budget },
    }).Solve();

    private static Row Indicator(int reynolds, RunResult run, (int Vertices, double Value) printed)
    {
        var level = run.Levels.Where(level => level.Continuation == 1).MinBy(level => Math.Abs(level.Vertices - printed.Vertices))!;
        return new Row($"{reynolds}", new Entry(level.Vertices, printed.Vertices),
            new Entry(BernardiVortex.Indicator(level) / level.VelocityNorm, printed.Value));
    }

    private static Table Iterations()
    {
        IterationKind[] kinds = [IterationKind.Picard, IterationKind.Averaged, IterationKind.Anderson, IterationKind.Newton];
        IEnumerable<Row> Rows(int reynolds)
        {
            int?[] classical = Array.ConvertAll(kinds, kind => Steps(reynolds, kind, StopKind.Increment));
            yield return new Row($"{reynolds}, classical", [.. classical.Select(steps => new Entry(steps))]);
            yield return new Row($"{reynolds}, balanced",
                [.. kinds.Zip(classical, (kind, steps) => new Entry(steps is null ? null : Steps(reynolds, kind, StopKind.Balanced)))]);
        }

        return new Table(
            "Cavity on N = 32, leaky lid: steps to each rule",
            ["Re, rule", "Picard", "averaged", "Anderson", "Newton"],
            [.. ((int[])[1000, 5000, 10_000]).SelectMany(Rows)],
            "A dash is no convergence in 100 steps. The paper reports that Picard's iteration converges at Re 5000; here it does not.");
    }

    private sealed record CavityColumn(
        int Reynolds, double Uniform, double Classical, double Balanced, double? Erturk, (int Vertices, double Value)[] Indicators)
    {
        public Entry Closer(RunResult run, double printed)
        {
            double psi = Psi(run);
            return new Entry(psi, printed) { Condition = Erturk is { } best ? Math.Abs(psi - best) < Math.Abs(printed - best) : null };
        }
    }
}
