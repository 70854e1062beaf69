using System.Globalization;
using System.Text.RegularExpressions;
using Stokesmith.Adaptivity;
using Stokesmith.Tests.Files.Cases;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Flows;

/// <summary>Round flows, against exact solutions and the values in the headers of bench/cases/round.</summary>
public class AxisymmetricTests
{
    // Hagen-Poiseuille flow: u = 1 − r² and p = 4(2 − x).
    private const string Pipe = """
        domain = { axis = "x", rectangle = [0, 0, 2, 1], divisions = [6, 4] }
        fluid.viscosity = 1
        boundary.left.velocity = ["1 - y^2", 0]
        boundary.right.type = "outlet"

        """;

    // A smooth flow with all three components and the stream function r²(1 + r²)·sin z, about either axis.
    private const string Manufactured = """
        domain = { rectangle = [0, 0, 1, 1], divisions = ["n", "n"] }
        parameters = { n = 4, axial = "(2 + 4*r^2)*sin(z)", radial = "-(r + r^3)*cos(z)", swirl = "r*exp(z - r^2)" }
        fluid.viscosity = 0.7
        flow = { force = "exact", reaction = 2 }
        boundary.all = { where = "true", velocity = "exact" }
        exact.pressure = "z*cos(r)"

        """;

    [Theory]
    [InlineData("pipe", 1e-15)]
    [InlineData("pipe-power-law", 1e-15)]
    [InlineData("concentric-spheres", 1e-9)]
    [InlineData("sphere-moving-in-tube", 1e-9)]
    [InlineData("von-karman", 2e-10)]
    [InlineData("sampson", 1e-15)]
    public void TheReferenceValuesLieWithinTheErrors(string name, double uncertainty)
    {
        string text = File.ReadAllText(Workspace.Source($"bench/cases/round/{name}.toml"));
        var run = Run(text);
        var references = Regex.Matches(text, @"(?m)^#   (\w+) = (\S+)");
        Assert.Equal(RunStatus.Converged, run.Status);
        Assert.Equal(run.Final.Quantities.Count, references.Count);
        Assert.Contains("axisymmetric", run.NoBoundReason);
        foreach (Match reference in references)
        {
            var found = run.Quantity(reference.Groups[1].Value);
            double known = double.Parse(reference.Groups[2].Value, CultureInfo.InvariantCulture);
            Assert.Equal(known, found.Value, found.Error.Value + uncertainty);
            Assert.False(found.Proven);
        }
    }

    [Theory]
    [InlineData("x", "taylor-hood", 2, "enriched", null)]
    [InlineData("y", "taylor-hood", 3, "residual", null)]
    [InlineData("y", "taylor-hood", 2, "residual", "shear")]
    [InlineData("x", "taylor-hood", 2, "hierarchical", "gradient")]
    [InlineData("y", "mini", 1, "enriched", "shear")]
    [InlineData("x", "stabilized", 1, "hierarchical", "shear")]
    [InlineData("y", "stabilized", 2, "hierarchical", null)]
    [InlineData("x", "stabilized", 3, "residual", null)]
    public void ErrorAndEstimateFallAtTheSchemesRate(string axis, string scheme, int degree, string estimator, string? rate)
    {
        string law = $"fluid.viscosity={{ law = 'carreau', zero_shear = 1, time = 0.3, index = 0.5, rate = '{rate}' }}";
        string[] settings =
        [
            $"domain.axis={axis}", $"method={{ scheme = '{scheme}', degree = {degree}, estimator = '{estimator}' }}",
            $"parameters.z={axis}", $"parameters.r={(axis == "x" ? "y" : "x")}",
            $"exact.velocity={(axis == "x" ? "['axial', 'radial', 'swirl']" : "['radial', 'axial', 'swirl']")}",
            .. rate is null ? [] : (string[])[law],
        ];
        LevelResult coarse = Run(Manufactured, settings).Final, fine = Run(Manufactured, [.. settings, "n=8"]).Final;
        Assert.InRange(Math.Log2(coarse.Error.VelocityH1 / fine.Error.VelocityH1), degree - 0.2, degree + 0.6);
        Assert.InRange(Math.Log2(coarse.Estimate.Value / fine.Estimate.Value), degree - 0.25, degree + 0.7);
        Assert.InRange(fine.Estimate.Value / fine.Error.VelocityH1, estimator == "enriched" ? 1 : 0.3, estimator == "enriched" ? 2 : 30);
    }

    [Theory]
    [InlineData("diagonal")]
    [InlineData("quadrilateral")]
    public void EveryQuantityIsForTheWholePipe(string cells)
    {
        var run = Run(Pipe + """
            quantity.flux.flux = "right"
            quantity.drag = { force = "top", direction = [1, 0] }
            quantity.push = { force = "left", direction = [-1, 0] }
            quantity.mean.mean_pressure = "left"
            quantity.point.pressure = [1, 0]
            quantity.stream.stream_function = "max"
            """, $"domain.cells={cells}");
        (string Name, double Exact)[] answers =
            [("flux", Math.PI / 2), ("drag", 8 * Math.PI), ("push", 8 * Math.PI), ("mean", 8), ("point", 4), ("stream", 0.25)];
        Assert.All(answers, answer => Assert.Equal(answer.Exact, run.Quantity(answer.Name).Value, 1e-10));
        Assert.Equal(Math.Sqrt(4 * Math.PI), run.Final.VelocityNorm, 1e-10);
        Assert.Equal(2, run.Problem.Frame.Components);
        Assert.Empty(run.Warnings);
    }

    [Fact]
    public void TheLibraryTurnsAFluidRigidlyUnderASlipWall()
    {
        var result = Simulation.InPolygon((0, 0, "disc"), (1, 0, "free"), (0.6, 1, "free"), (0, 1.2, "axis")).AboutYAxis()
            .WithViscosity(0.5).With("domain.size", 0.4).With("method.degree", 3)
            .WithVelocity("disc", (x, _) => (0, 0, 2 * x)).WithSlip("free")
            .WithQuantity("torque", Measure.Torque("disc"))
            .WithQuantity("swirl", Measure.Velocity((0.5, 1), (0, 0, 1)))
            .WithQuantity("rise", Measure.PressureDifference((0.5, 1), (0, 0.5)))
            .Run(TestContext.Current.CancellationToken);
        Assert.Equal(0, result.Quantities["torque"].Value, 1e-9);
        Assert.Equal(1, result.Quantities["swirl"].Value, 1e-9);
        Assert.Equal(0.5, result.Quantities["rise"].Value, 1e-9);
        var (u, v, swirl) = result.Sample(0.25, 0.5).Velocity;
        Assert.Equal(0, double.Hypot(double.Hypot(u, v), swirl - 0.5), 1e-9);
    }

    [Fact]
    public void AJumpOfTheSwirlSpoilsOnlyTheTorque()
    {
        var run = Run("""
            domain = { axis = "y", rectangle = [0, 0, 1, 1], divisions = [4, 4] }
            fluid.viscosity = 1
            boundary.bottom.velocity = [0, 0, "x"]
            quantity = { torque.torque = "bottom", lift = { force = "bottom", direction = [0, 1] } }
            """);
        Assert.Contains(run.Warnings, warning => warning.Contains("torque does not exist"));
        Assert.Null(run.Quantity("torque").Error);
        Assert.NotNull(run.Quantity("lift").Error);
    }

    [Fact]
    public void AMeshFileWithARoundedAxisRunsWritesAndResumes()
    {
        using var workspace = Workspace.With("""
            domain = { axis = "y", mesh = "pipe.msh" }
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary.1.velocity = [0, "1 - x^2", "x*(1 - x^2)"]
            boundary.3.type = "outlet"
            adapt = { marking = "uniform", max_levels = 2 }
            quantity.stream.stream_function = "max"
            line.axis = { from = [0, 0], to = [0, 1], points = 3 }
            """);
        File.WriteAllText(workspace["pipe.msh"],
            "5 4 4\n-1e-13 0 1\n1 0 1\n1 1 3\n2e-13 1 3\n0.5 0.5 0\n1 2 5 0\n2 3 5 0\n3 4 5 0\n4 1 5 0\n1 2 1\n2 3 2\n3 4 3\n4 1 4\n");
        Assert.Contains("axisymmetric about y with swirl", Workspace.Command("check", workspace.Case).Output);
        Workspace.Command("run", workspace.Case, "--threads", "1").Expect(ExitCode.Success);
        Assert.Contains("data-swirl", File.ReadAllText(workspace.Result("report.html")));

        var resumed = workspace.Run("--resume", "--json", "--set", "adapt.max_levels=3").Expect(ExitCode.Success);
        Assert.Contains("resuming at level", resumed.Error);
        Assert.Equal("2", (string)Assert.Single(resumed.Json["default_walls"].AsArray()));
        Assert.Equal(0.25, (double)resumed.Json["quantities"]["stream"]["value"], 1e-10);
        var rows = File.ReadAllLines(workspace.Result("axis.csv")).Select(line => line.Split(',')).ToList();
        Assert.Equal(["velocity_x", "velocity_y", "velocity_swirl"], rows[0][3..6]);
        Assert.Equal(1, double.Parse(rows[2][4], CultureInfo.InvariantCulture), 1e-10);
        workspace.Run("--resume", "--set", "domain.axis=x").Expect(ExitCode.BadInput);
    }

    [Theory]
    [InlineData("radius y is negative", "domain.rectangle=[0, -1, 2, 1]")]
    [InlineData("swirl must vanish on the axis", "boundary.left.velocity=['1 - y^2', 0, '1 - y']")]
    [InlineData("radial velocity must vanish on the axis", "boundary.bottom.velocity=[0, 1]")]
    [InlineData("no area to pass through", "boundary.bottom.type=outlet")]
    [InlineData("vanish by symmetry", "quantity.q={ force = 'top', direction = [0, 1] }")]
    [InlineData("vanishes by symmetry", "quantity.q.torque=top")]
    [InlineData("vanish by symmetry", "quantity.q={ velocity = [1, 0], direction = [0, 1] }")]
    [InlineData("is the axis", "quantity.q.mean_pressure=bottom")]
    [InlineData("only about its axis", "quantity.q={ torque = 'top', about = [0, 0] }", "flow.force=[0, 0, 'y']")]
    [InlineData("dual-mixed scheme needs a steady flow in the plane, not an axisymmetric one", "method.scheme=dual-mixed")]
    [InlineData("no bound is known for an axisymmetric flow", "method.a_priori=true")]
    [InlineData("net flux of 0.785398 out of", "boundary.right={ velocity = ['1.5*(1 - y^2)', 0] }")]
    [InlineData("nothing fixes the velocity along the axis", "boundary.left={ type = 'outlet' }", "boundary.top.type=slip")]
    [InlineData("nothing fixes the rotation", "boundary.left={ type = 'slip' }", "boundary.top.type=slip", "flow.force=[0, 0, 'y']")]
    [InlineData("needs domain.axis", "domain={ rectangle = [0, 0, 2, 1] }", "flow.force=[0, 0, 1]")]
    public void WhatContradictsTheSymmetryIsRefused(string cause, params string[] settings) =>
        Assert.Contains(cause, Assert.Single(SampleCases.Faults(Pipe, settings)));

    [Theory]
    [InlineData("swirl reaches the outlet 'right'", "boundary.top.velocity=[0, 0, 'x']")]
    [InlineData("needs no condition", "boundary.bottom.type=wall")]
    [InlineData("thin rod", "domain.rectangle=[0, 1e-6, 2, 1]")]
    public void WhatMayBeUnintendedGetsAWarning(string cause, string setting) =>
        Assert.Contains(cause, Assert.Single(SampleCases.Problem(Pipe, setting).Warnings));

    private static RunResult Run(string toml, params string[] settings) =>
        AdaptiveLoop.Run(SampleCases.Problem(toml, settings), new RunOptions { Threads = 1 });
}
