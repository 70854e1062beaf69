using System.Globalization;
using System.Text.Json.Nodes;
using Stokesmith.Tests.Tool;
using static Stokesmith.Tests.Library.Samples;

namespace Stokesmith.Tests.Library;

public class RunTests
{
    [Fact]
    public void SamplesAreExactInsideAndNullOutside()
    {
        var result = Channel.Solve();
        foreach (var (x, y) in new[] { (0.3, 0.7), (0, 0), (2, 0.5), (1.234, 1) })
        {
            var flow = result.Sample(x, y);
            double[] misses =
                [flow.Velocity.X - 4 * y * (1 - y), flow.Velocity.Y, flow.Pressure - 4 * (2 - x), flow.Vorticity - (8 * y - 4)];
            Assert.All(misses, miss => Assert.Equal(0, miss, 1e-9));
        }

        Assert.All([-0.01, 2.01, 1e300, double.NaN, double.NegativeInfinity], x => Assert.Null(result.Sample(x, 0.5)));
    }

    [Fact]
    public void AnEstimateIsNeverGivenAsABound()
    {
        var result = Cavity.WithTolerance(0.05).Solve();
        Assert.Equal(SimulationStatus.Converged, result.Status);
        Assert.True(result is { Bound: null, NoBoundReason.Length: > 0, Message: null });
        Assert.InRange(result.Final.EstimatedVelocityError.Value, 1e-4, 0.05 * result.Final.VelocityNorm);
        Assert.True(result.Quantities["u"] is { ProvenError: null, EstimatedError: > 0 });
        Assert.DoesNotContain("proven", result.ToString());
        Assert.Null(Cavity.With("method.estimator", "residual").Solve().Final.EstimatedVelocityError);
    }

    [Fact]
    public void FormulasGetAProofAndFunctionsAnEstimate()
    {
        // u = (y³(1 − y), 0) and p = 0, whose flux is 1/20.
        var stokes = Simulation.InRectangle(0, 0, 1, 1).With("domain.divisions", "[3, 3]").With("method.degree", 2).WithThreads(1)
            .AsStokesFlow().WithViscosity(1).WithOutlet("left").WithOutlet("right")
            .With("exact.velocity", (x, y) => (y * y * y * (1 - y), 0)).WithQuantity("flux", Measure.Flux("right"));
        var proven = stokes.WithBodyForce("12*y^2 - 6*y", "0").Solve();
        Assert.True(proven is { NoBoundReason: null, Final.EstimatedVelocityError: null, Bound.Assumptions.Count: > 0 });
        Assert.InRange(proven.Bound.Velocity / proven.Final.TrueVelocityError.Value, 1, 3);
        Assert.True(proven.Quantities["flux"] is { EstimatedError: null } flux && Math.Abs(flux.Value - 0.05) <= flux.ProvenError);

        var sampled = stokes.WithBodyForce((x, y) => (12 * y * y - 6 * y, 0)).Solve();
        Assert.Null(sampled.Bound);
        Assert.Contains("give it as a formula", sampled.NoBoundReason);
        Assert.Null(sampled.Quantities["flux"].ProvenError);
        Assert.Contains("give it as a formula", Channel.AsStokesFlow().Solve().NoBoundReason);
    }

    [Fact]
    public void ProgressFollowsTheLevelsToABudget()
    {
        List<SimulationProgress> heard = [];
        var result = Cavity.WithTolerance(1e-9).With("adapt.max_levels", 2).Solve(heard.Add);
        Assert.Equal(SimulationStatus.Budget, result.Status);
        Assert.Contains("max_levels", result.Message);
        Assert.Equal(
            result.Levels.Select(level => level.Unknowns), heard.Where(news => news.ErrorOverTolerance > 1).Select(news => news.Unknowns));
        Assert.Equal(
            [(1, false), (1, true), (2, false), (2, true)], heard.Select(news => (news.Level, news.Finished is not null)).Distinct());
    }

    [Fact]
    public void CancellingKeepsTheLastFinishedMesh()
    {
        using var source = new CancellationTokenSource();
        var listener = new Listener(news =>
        {
            if (news.Finished is not null)
                source.Cancel();
        });
        var result = Cavity.WithTolerance(1e-9).Run(listener, source.Token);
        Assert.Equal(SimulationStatus.Interrupted, result.Status);
        Assert.Single(result.Levels);

        // A run that is cancelled while it takes over this flow must not spoil it.
        var none = Cavity.StartingFrom(result).Run(source.Token);
        Assert.Equal(result.Quantities["u"].Value, result.Sample(0.5, 0.5).Velocity.X, 1e-12);
        Assert.True(none is { Status: SimulationStatus.Interrupted, HasSolution: false, Quantities.Count: 0, Bound: null });
        Assert.Throws<InvalidOperationException>(() => none.Sample(0.5, 0.5));
    }

    [Fact]
    public void AFlowAtALowerReynoldsNumberIsNoSolution()
    {
        var result = Cavity.WithViscosity(1e-6).WithTolerance(0.01).With("adapt.max_levels", 2).Solve();
        Assert.InRange(result.Levels[^1].Continuation, 0, 0.5);
        Assert.True(result is { Status: not SimulationStatus.Converged, HasSolution: false, Quantities.Count: 0 });
        Assert.Empty(result.Levels[0].Quantities);
    }

    [Fact]
    public void AnEarlierFlowSavesSteps()
    {
        var cold = Cavity.WithViscosity(0.005).Solve();
        var warm = Cavity.WithViscosity(0.005).StartingFrom(cold).Solve();
        Assert.True(warm.Final.Iterations < cold.Final.Iterations);
        Assert.Equal(cold.Quantities["u"].Value, warm.Quantities["u"].Value, 1e-6);
    }

    [Fact]
    public void AFunctionsOwnExceptionComesOut()
    {
        bool solving = false;
        var broken = Cavity.WithThreads(2).WithTolerance(1e-3).WithBodyForce((x, y) => solving ? throw new FormatException() : (0, 0));
        Assert.Throws<FormatException>(() => broken.Solve(_ => solving = true));
    }

    [Fact]
    public async Task ConcurrentRunsAndSamplesGiveTheSerialDigits()
    {
        var shared = Cavity.WithTolerance(1e-3).With("adapt.max_levels", 2);
        Simulation[] runs = [shared, shared, shared.WithThreads(3), shared.With("method.degree", 3), shared.With("method.scheme", "mini")];
        static double[] Trace(SimulationResult result) =>
            [result.Quantities["u"].Value, .. Enumerable.Range(0, 300).Select(i => result.Sample(i / 300.0, i * 0.618 % 1).Vorticity)];
        static Task<T[]> AtOnce<T>(IEnumerable<Func<T>> jobs) =>
            Task.WhenAll(jobs.Select(job => Task.Factory.StartNew(job, default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

        var results = await AtOnce(runs.Select(Func<SimulationResult> (run) => () => run.Solve()));
        var traces = await AtOnce(results.SelectMany(result => Enumerable.Repeat(() => Trace(result), 3)));
        double[][] serial = [.. runs.Select(run => Trace(run.WithThreads(1).Solve()))];
        Assert.All(traces, (trace, i) => Assert.Equal(serial[i / 3], trace));
    }

    [Fact]
    public void TheCultureChangesNothingAndStaysTheCallers()
    {
        using var workspace = new Workspace();
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        odd.NumberFormat.NumberDecimalSeparator = ",";
        odd.NumberFormat.NumberGroupSeparator = ".";
        odd.NumberFormat.NegativeSign = "~";
        string Texts(CultureInfo culture)
        {
            CultureInfo.CurrentCulture = culture;
            var simulation = Cavity.WithBodyForce("-0.5", "0.25*x").With("fluid.density", "1.5").WithThreads(2);
            var result = simulation.Solve(_ => Assert.Same(culture, CultureInfo.CurrentCulture));
            result.Save(workspace["out"]);
            var fault =
                Assert.Throws<InputException>(simulation.WithViscosity(-0.5).WithQuantity("p", Measure.Pressure((-1.5, 0))).Validate);
            Assert.Same(culture, CultureInfo.CurrentCulture);
            return $"{result} {result.Final} {result.Sample(0.5, 0.5)} {fault.Message} {File.ReadAllText(workspace["out/speed.svg"])}";
        }

        Assert.Equal(Texts(odd), Texts(CultureInfo.InvariantCulture));
    }

    [Fact]
    public void SavingWritesTheToolsFilesAndSparesOthers()
    {
        using var workspace = new Workspace();
        var result = Channel.With("line.middle", "{ from = [1, 0], to = [1, 1] }").WithQuantity("p", Measure.Pressure((1, 0.5))).Solve();
        result.Save(workspace["out"]);
        Assert.Equal(result.ToJson(), File.ReadAllText(workspace["out/result.json"]));
        Assert.Equal(result.Quantities["p"].Value, (double)JsonNode.Parse(result.ToJson())["quantities"]["p"]["value"]);
        Assert.All(["solution.vtu", "levels.csv", "middle.csv"], name => Assert.True(File.Exists(workspace[$"out/{name}"])));
        Assert.Contains("boundary.left = { velocity = [(a function), (a function)] }", File.ReadAllText(workspace["out/report.html"]));

        Channel.Solve().Save(workspace["out"]);
        Assert.False(File.Exists(workspace["out/middle.csv"]));
        File.WriteAllText(workspace["out/middle.csv"], "mine");
        Assert.EndsWith("choose another folder", Assert.Throws<InputException>(() => result.Save(workspace["out"])).Message);
        Assert.Equal("mine", File.ReadAllText(workspace["out/middle.csv"]));
    }
}
