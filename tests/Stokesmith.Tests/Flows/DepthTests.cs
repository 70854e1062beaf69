using System.Text.Json.Nodes;
using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Flows;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Plane;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;
using static System.FormattableString;

namespace Stokesmith.Tests.Flows;

public class DepthTests
{
    private const string Duct = """
        domain = { rectangle = [0, 0, 2, 1], depth = 0.5 }
        fluid.viscosity = 1
        flow.equations = "stokes"
        boundary.left = { type = "outlet", pressure = 2 }
        boundary.right.type = "outlet"
        quantity.q = { flux = "right", tolerance = 1e-8 }

        """;

    // The true rates of ducts of width 1 under the gradient 1, from spectral elements.
    [Theory]
    [InlineData(0.1, 7.8081259364e-5)]
    [InlineData(0.5, 7.14630241e-3)]
    [InlineData(1, 3.5144253739e-2)]
    public void ADuctHasTheModelsRateAndIsWithinTheStatedErrorOfTheTrueOne(double depth, double trueRate)
    {
        double model = Math.Pow(depth, 3) / 12 * (1 - depth / Math.Sqrt(3) * Math.Tanh(Math.Sqrt(3) / depth));
        var run = Run(Duct.Replace("0.5", Invariant($"{depth}")).Replace("1e-8", Invariant($"{1e-4 * model}")));
        var rate = run.Quantity("q");
        Assert.InRange(rate.Error.Value, Math.Abs(rate.Value - model), 1e-4 * model);
        Assert.Equal(model / trueRate - 1, DepthAveraging.DuctError(1, depth), 1e-8);
        Assert.InRange(run.Problem.ModelError.Value, model / trueRate - 1, 1.1 * (model / trueRate - 1));
    }

    [Fact]
    public void EveryOutputSaysWhatIsProvenAndWhatIsLeftOut()
    {
        using var workspace = Workspace.With(Duct);
        string summary = workspace.Run().Expect(ExitCode.Success).Output;
        Assert.Contains("proven for the depth-averaged equations; within", summary);
        Assert.Matches("for the whole depth.* about 3.8 %", summary);
        var json = JsonNode.Parse(File.ReadAllText(workspace.Result("result.json")));
        Assert.Equal(0.038, (double)json["model_error"]);
        Assert.Matches("in no error bar.* 3.8 %.* 0.5 deep and 1 wide", (string)Assert.Single(json["warnings"].AsArray()));
        Assert.Contains("depth-averaged", (string)json["bound"]["assumptions"][0]);
    }

    [Fact]
    public void APlaneRunSaysPerUnitDepthIfItHasAFluxOrALoad()
    {
        string plane = Duct.Replace(", depth = 0.5", ", size = 0.5");
        using Workspace flux = Workspace.With(plane), pressure = Workspace.With(plane.Replace("flux", "mean_pressure"));
        Assert.Contains("per unit depth", flux.Run().Expect(ExitCode.Success).Output);
        Assert.DoesNotContain("depth", pressure.Run().Expect(ExitCode.Success).Output);
    }

    // The flow u = (x, −y) is in every space. Its pressure is −(6/5)ρ(x² + y²)/2 − σ(x² − y²)/2, with σ = 12μ/h² + 2 = 50.
    [Theory]
    [InlineData("taylor-hood", "plain")]
    [InlineData("stabilized", "skew")]
    public void ConvectionCountsSixFifthsAndTheDragAddsToTheReaction(string scheme, string convection)
    {
        var run = Run($$"""
            domain = { rectangle = [0, 0, 1, 1], divisions = [3, 3], depth = 0.5 }
            fluid = { viscosity = 1, density = 10 }
            flow.reaction = 2
            method = { scheme = "{{scheme}}", degree = 3, convection = "{{convection}}" }
            boundary.all = { where = "true", velocity = ["x", "-y"] }
            quantity.p = { pressure_difference = [[0, 0], [1, 0]] }
            quantity.psi = { stream_function = "max" }
            """);
        Assert.Equal(6 + 25, run.Quantity("p").Value, 1e-8);
        Assert.Equal(1, run.Quantity("psi").Value, 1e-10);
    }

    [Theory]
    [InlineData("taylor-hood")]
    [InlineData("stabilized")]
    public void AnExactForceIsThatOfTheAveragedEquations(string scheme)
    {
        var run = Run($$"""
            domain = { rectangle = [0, 0, 1, 1], divisions = [3, 3], depth = 0.3 }
            fluid = { viscosity = 0.01, density = 10 }
            flow = { force = "exact", reaction = "x" }
            method = { scheme = "{{scheme}}", degree = 2 }
            exact = { velocity = ["y^2", "x^2"], pressure = "x - y" }
            boundary.all = { where = "true", velocity = "exact" }
            """);
        Assert.InRange(run.Final.Error.VelocityH1 + run.Final.Error.PressureL2.Value, 0, 1e-8);
    }

    [Theory]
    [InlineData("rectangle = [0, 0, 0.1, 1]", "", 1)]
    [InlineData("rectangle = [0, 0, 2, 1]", "boundary.top.type = 'slip'", 2)]
    [InlineData("rectangle = [0, 0, 2, 1], holes = [{ name = 'block', rectangle = [0.5, 0.3, 1.5, 0.6] }]", "", 0.3)]
    public void TheWidthIsThatOfTheNarrowestPassage(string domain, string condition, double width) =>
        Assert.Equal(width, PassageWidths.Of(Read(Duct.Replace("rectangle = [0, 0, 2, 1]", domain) + condition))[0], 1e-12);

    [Theory]
    [InlineData("depth = 0.5", "depth = 0", "domain.depth: must be positive")]
    [InlineData("depth = 0.5", "depth = 0.5, axis = 'x'", "domain.depth: .*axis")]
    [InlineData("viscosity = 1", "viscosity = { law = 'power', consistency = 1, index = 0.5 }", "domain.depth: .*viscosity law")]
    [InlineData("fluid.", "method.scheme = 'dual-mixed'\nfluid.", "dual-mixed scheme has no depth")]
    [InlineData("fluid.", "flow.reaction = -1\nfluid.", "must be zero or positive, not -1")]
    public void WhatTheModelDoesNotCoverIsRefusedByName(string written, string instead, string message) =>
        Assert.Matches(message, Assert.Throws<InputException>(() => Read(Duct.Replace(written, instead))).Message);

    // With the solid fraction 0.3 and this depth, spectral elements give the pressure drop 2552.50815 for the mean velocity 1.
    [Fact]
    public void ASquareArrayOfPostsHasItsKnownDrag()
    {
        var run = Run("""
            domain.rectangle = [0, 0, 1, 1]
            domain.depth = 0.1
            domain.holes = [{ name = "post", circle = { center = [0.4, 0.5], radius = "sqrt(0.3/pi)" } }]
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary.right = { periodic = "left", flow_rate = 0.1 }
            boundary.top.periodic = "bottom"
            quantity.drop = { pressure_difference = [[0, 0], [1, 0]], tolerance = 1e-2 }
            """);
        var drop = run.Quantity("drop");
        Assert.InRange(drop.Error.Value, Math.Abs(drop.Value - 2552.50815) - 1e-5, 1e-2);
        Assert.Equal(1 - 2 * Math.Sqrt(0.3 / Math.PI), PassageWidths.Of(run.Problem)[0], 0.03);
    }

    // Between slip walls the flow is uniform, and loses the pressure 12μUL/h² with U = Q/wh.
    [Fact]
    public void TheLibraryTakesADepthAndARateForAllOfIt()
    {
        var result = Simulation.InRectangle(0, 0, 2, 1).WithDepth(0.5).With("domain.size", 0.5).WithViscosity(1).WithSlip("top")
            .WithSlip("bottom").WithFlowRate("left", -0.25).WithOutlet("right").WithQuantity("q", Measure.Flux("right"))
            .Run(TestContext.Current.CancellationToken);
        Assert.Equal(48, result.Final.FoundPressures["left"], 1e-9);
        Assert.Equal(0.25, result.Quantities["q"].Value, 1e-12);
    }

    private static FlowProblem Read(string text) => CaseFile.Parse(text, "case.toml").Problem;

    private static RunResult Run(string text) => AdaptiveLoop.Run(Read(text), new RunOptions { Threads = 1 });
}
