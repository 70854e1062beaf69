using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Files.Cases;
using Stokesmith.Tests.Honesty;
using Stokesmith.Tests.Honesty.Generators;
using Stokesmith.Tests.Tool;

namespace Stokesmith.Tests.Unsteady;

/// <summary>Whole runs in time, from the text of their cases.</summary>
public class FlowInTimeTests
{
    private const string Square = "domain = { rectangle = [0, 0, 1, 1], divisions = [3, 3] }\n";

    private const string Gap = Square + "fluid.viscosity = 1\nboundary.right.periodic = 'left'\n";

    private const string Drag = "force = 'top', direction = [-1, 0]";

    [Theory]
    [InlineData("start-couette")]
    [InlineData("start-poiseuille")]
    [InlineData("stokes-layer")]
    [InlineData("taylor-green")]
    [InlineData("womersley-plane")]
    [InlineData("womersley-round")]
    public void AClassicFlowLiesWithinItsErrors(string name)
    {
        var trial = Trial.Of(ReferenceCase.Read(Workspace.Source($"bench/cases/time/{name}.toml")), TestContext.Current.CancellationToken);
        Assert.True(trial is { IsMet: true, Claims.Count: > 0, HasLowEstimate: false }, $"{trial}");
    }

    [Theory]
    [InlineData("fluid.viscosity = { law = 'carreau', zero_shear = 1, infinite_shear = 0.05, time = 3, index = 0.4 }")]
    [InlineData("fluid.viscosity = { law = 'power', consistency = 0.3, index = 0.5, max = 1e3 }")]
    [InlineData("fluid.viscosity = '0.5 + x*y'\nflow.quadratic_drag = 2")]
    [InlineData("fluid.viscosity = 0.5\nflow.quadratic_drag = '2 + x'")]
    public void AManufacturedFlowFromRestIsMetUnderAnyViscosity(string fluid)
    {
        var run = Run($$"""
            domain = { rectangle = [0, 0, 1, 1], divisions = [2, 2] }
            {{fluid}}
            exact = { velocity = ["sin(2*t)*(2*y + x^2*y)", "-sin(2*t)*x*y^2"], pressure = "t*x" }
            flow.force = "exact"
            boundary.all = { where = "true", velocity = "exact" }
            time.end = 1
            quantity.u = { velocity = [0.3, 0.6], direction = [1, 0], over_time = "max" }
            """);
        AssertWithin(run.Quantity("u"), 1.254, 2e-2);
        Assert.Equal(Math.PI / 4, run.Quantity("u").Time.Value, 0.02);
    }

    [Theory]
    [InlineData(11)]
    [InlineData(14)]
    [InlineData(36)]
    public void AnErrorInTimeIsSeenWhereLongAndShortStepsAgreeByChance(int seed)
    {
        var trial = Trial.Of(CaseKind.All.Single(kind => kind.Name == "time-womersley").Case(seed), TestContext.Current.CancellationToken);
        Assert.True(trial is { IsMet: true, Claims.Count: > 0, HasLowEstimate: false }, $"{trial}");
    }

    [Fact]
    public void RunsThatPartGiveTheTimeUpToWhichTheyHold()
    {
        var run = Run("""
            domain = { rectangle = [0, 0, "2*pi", "2*pi"], divisions = [4, 4] }
            fluid.viscosity = 0.05
            flow.force = ["sin(2*y)", 0]
            boundary = { right.periodic = "left", top.periodic = "bottom" }
            time = { end = 15, initial = ["0.01*sin(y + 1)", "0.01*cos(x)"] }
            quantity.u = { velocity = [1, 2], direction = [1, 0], tolerance = 0.5 }
            method.degree = 4
            adapt.max_levels = 1
            """);
        Assert.Equal(RunStatus.Budget, run.Status);
        Assert.Matches("the mesh is too coarse.*u is within .*until t = ", run.Message);
        Assert.InRange(run.History.HoldsUntil.Value, 1, 14);
    }

    [Fact]
    public void ASolidFollowsItsExactFlow()
    {
        var run = Run("""
            domain = { box = [0, 0, 0, 1, 1, 1], divisions = [2, 2, 2] }
            fluid.viscosity = 0.5
            exact = { velocity = ["cos(3*t)*y^2", "cos(3*t)*z", "t*x^2"], pressure = "t*(x - z)" }
            flow.force = "exact"
            boundary.all = { where = "true", velocity = "exact" }
            time = { end = 0.5, initial = "exact" }
            quantity.dp = { pressure_difference = [[0.8, 0.5, 0.2], [0.5, 0.5, 0.5]] }
            quantity.energy = { integral = "velocity_y^2", over_time = "mean" }
            """);
        AssertWithin(run.Quantity("dp"), 0.3, 1e-4);
        AssertWithin(run.Quantity("energy"), (0.5 + Math.Sin(3) / 6) / 3, 1e-5);
    }

    [Fact]
    public void AnInletFollowsItsRateAndFormulasTakeHistoriesOrTheirStatistics()
    {
        List<TimeFrame> frames = [];
        var run = Run(Square + """
            fluid.viscosity = 1
            boundary.left = { type = "inlet", flow_rate = "2 + sin(2*pi*tau)" }
            boundary.right = { type = "outlet", backflow = "damped" }
            time = { end = 4, initial = "steady", frames = 16, variable = "tau" }
            quantity.q = { flux = "right" }
            quantity.square = { formula = "q^2", over_time = "mean", during = [0.5, 1.5] }
            quantity.least = { flux = "right", over_time = "min" }
            quantity.f = { flux = "right", over_time = "frequency", unit = "1/min" }
            quantity.ratio = { formula = "square/least" }
            """, new RunOptions { OnFrame = frames.Add });
        AssertWithin(run.Quantity("ratio"), 4.5, 1e-3);
        AssertWithin(run.Quantity("f"), 60, 0.5);
        Assert.Equal(["f", "least", "q", "square"], run.History.Quantities.Select(history => history.Name));
        Assert.Equal(Enumerable.Range(1, 16).Select(i => 0.25 * i), frames.Select(frame => frame.Time));
        Assert.Equal(1.5 * 3, frames[0].Flow.At(new(0, 0.5)).Value.Velocity.X, 1e-3);
    }

    [Fact]
    public void AToleranceIsMetAfterAPulseHasLeftNothingButItsError()
    {
        var run = Run(Square + """
            fluid.viscosity = 0.3
            parameters.a = "max(0, sin(5*t))"
            exact = { velocity = ["a*exp(x)*cos(y)", "-a*exp(x)*sin(y)"], pressure = "a*sin(2*x + y)" }
            flow = { force = "exact", equations = "stokes" }
            boundary.all = { where = "true", velocity = "exact" }
            time.end = 1
            adapt.max_levels = 3
            quantity.u = { velocity = [0.3, 0.6], direction = [1, 0], tolerance = 1e-3 }
            """);
        Assert.Equal(RunStatus.Converged, run.Status);
        AssertWithin(run.Quantity("u"), 0, 1e-3);
    }

    [Fact]
    public void TheLargestForceAfterASuddenStartDoesNotExist()
    {
        var run =
            Run(Gap + $"boundary.top.velocity = [1, 0]\ntime.end = 0.1\nquantity.f = {{ {Drag}, over_time = 'max', tolerance = 0.1 }}");
        Assert.Equal((RunStatus.Budget, null), (run.Status, run.Quantity("f").Error));
        Assert.Contains("the stress is unbounded just after", run.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1", "")]
    [InlineData("'min(t, 1)'", "time.initial = 'rest'")]
    public void AFlowThatSettlesSaysSo(string speed, string initial)
    {
        var run = Run(Gap + $"boundary.top.velocity = [{speed}, 0]\ntime.end = 'periodic'\n{initial}\n"
            + $"quantity.f = {{ {Drag}, over_time = 'mean', tolerance = 1e-6 }}\nquantity.g = {{ {Drag}, over_time = 'frequency' }}");
        Assert.True(run is { Status: RunStatus.Converged, History.Settles: true }, run.Message);
        AssertWithin(run.Quantity("f"), 1, 1e-6);
        Assert.True(double.IsNaN(run.Quantity("g").Value));
    }

    [Theory]
    [InlineData("0.6")]
    [InlineData("'periodic'")]
    public void AResumedRunGivesTheSameDigitsOnAnyThreads(string end)
    {
        string text = Square + $$"""
            fluid.viscosity = 0.3
            boundary.top.velocity = ["16*x^2*(1 - x)^2*max(0, sin(9*t))", 0]
            time.end = {{end}}
            quantity.u = { velocity = [0.5, 0.7], direction = [1, 0], over_time = "min", tolerance = 0.02 }
            """;
        List<Checkpoint> offered = [];
        var whole = Run(text, new RunOptions { Threads = 1, OnCheckpoint = offered.Add, CheckpointInterval = TimeSpan.Zero });
        Assert.Equal(RunStatus.Converged, whole.Status);
        foreach (var checkpoint in (Checkpoint[])[offered[^12], whole.Checkpoint])
        {
            var resumed = Run(text, new RunOptions { Threads = 2, Resume = checkpoint });
            Assert.Equal(whole.Levels.Select(level => level.Quantities[0]), resumed.Levels.Select(level => level.Quantities[0]));
            Assert.Equal(whole.History.Quantities[0].Errors, resumed.History.Quantities[0].Errors);
        }
    }

    [Theory]
    [InlineData("time.end = 1\nmethod.scheme = 'mini'", "the mini scheme cannot follow a flow in time")]
    [InlineData("time.end = 1\nmethod.estimator = 'equilibrated'", "is for steady flows")]
    [InlineData("time.end = 1\nparameters.t = 2", "rename it, or set time.variable")]
    [InlineData("time.end = 1\nflow.reaction = 't'", "'t' cannot be used here")]
    [InlineData("time.end = 1\nboundary.left.velocity = ['y*(1 - y)*exp(-((t - 0.7)/1e-3)^2)', 0]", "carry a net flux")]
    [InlineData("time.end = 1\nflow.force = ['sqrt(0.5 - t)', 0]", "not a number")]
    [InlineData("time.end = 'periodic'\nflow.force = ['y*(sin(t) + sin(pi*t))', 0]", "the data do not become periodic")]
    [InlineData("time.end = 1\nquantity.q = { flux = 'top', during = [0, 2] }", "from 0 to time.end")]
    [InlineData("quantity.q = { flux = 'top', over_time = 'max' }", "add a [time] table")]
    public void WhatCannotBeFollowedInTimeIsRefusedByName(string lines, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => Run(Square + "fluid.viscosity = 1\n" + lines)).Message, StringComparison.Ordinal);

    private static RunResult Run(string text, RunOptions options = null) =>
        AdaptiveLoop.Run(CaseFile.Parse(text, "case.toml").Problem, options ?? new RunOptions { Threads = 1 });

    private static void AssertWithin(QuantityResult result, double exact, double largestError) =>
        Assert.True(Math.Abs(result.Value - exact) <= result.Error && result.Error <= largestError, $"{result} against {exact}");
}
