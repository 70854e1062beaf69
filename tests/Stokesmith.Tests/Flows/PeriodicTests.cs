using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Flows;

/// <summary>Periodic boundaries. Between walls 1 apart, the pressure gradient G drives the flow rate G/12μ.</summary>
public class PeriodicTests
{
    private const string Grid = "domain = { rectangle = [0, 0, 2, 1], divisions = [6, 4] }\n";

    private const string Channel = """
        fluid.viscosity = 0.5
        boundary.right = { periodic = "left", pressure_drop = 3 }
        quantity.q = { flux = "right" }
        quantity.back = { flux = "left" }
        quantity.shear = { force = "top", direction = [1, 0] }
        quantity.dp = { pressure_difference = [[0.5, 0.5], [1.5, 0.4]] }
        quantity.psi = { stream_function = "max" }

        """;

    private const string Vortices = """
        parameters = { a = "2*pi*x + 0.4", b = "2*pi*y + 1" }
        fluid.viscosity = 1
        flow = { reaction = 3, force = "exact" }
        exact = { velocity = ["1 + sin(a)*cos(b)", "-cos(a)*sin(b)"], pressure = "cos(a)*sin(b) - 2*x + y" }
        boundary.right = { periodic = "left", pressure_drop = 2 }
        boundary.top = { periodic = "bottom", pressure_drop = -1 }

        """;

    private const string Cell = """
        fluid.viscosity = 1
        flow.equations = "stokes"
        boundary.right = { periodic = "left", pressure_drop = 1 }
        boundary.top.periodic = "bottom"

        """;

    [Theory]
    [InlineData(Grid)]
    [InlineData("domain = { rectangle = [0, 0, 2, 1], divisions = [1, 1] }\n")]
    [InlineData("domain = { rectangle = [0, 0, 2, 1], divisions = [2, 2], cells = 'quadrilateral' }\n")]
    [InlineData("domain = { rectangle = [0, 0, 2, 1], size = 0.4 }\nquantity.u = { velocity = [0, 0.3], direction = [1, 0] }\n")]
    [InlineData(Grid + "boundary.bit.where = 'x == 0 and y < 0.26 or y == 0 and x > 1.99'\n")]
    [InlineData("domain = { polygon = [[0, 0], [2, 0], [3.2, 1], [1.2, 1]], names = ['bottom', 'right', 'top', 'left'], size = 0.4 }\n")]
    [InlineData("domain = { polygon = [[0, 0], [2, 0], [1.8, 0.1], [2, 1], [0, 1], [-0.2, 0.1]], size = 0.4, "
        + "names = ['bottom', 'right', 'right', 'top', 'left', 'left'] }\n")]
    public void PoiseuilleFlowIsExactOnEveryKindOfMesh(string domain)
    {
        string text = domain + Channel.Replace("[[0.5, 0.5], [1.5, 0.4]]", "[[0.8, 0.5], [1.8, 0.4]]");
        foreach (string drive in (string[])["pressure_drop = 3", "flow_rate = 0.25"])
        {
            var run = Run(text.Replace("pressure_drop = 3", drive));
            foreach (var (name, exact) in ((string, double)[])[("q", 0.25), ("back", -0.25), ("shear", 1.5), ("dp", 1.5), ("psi", 0.25)])
                Assert.Equal(exact, run.Quantity(name).Value, 1e-10);
            Assert.Null(run.Final.Bound);
        }
    }

    [Theory]
    [InlineData("taylor-hood", 1e-9)]
    [InlineData("mini", 0.6)]
    [InlineData("stabilized", 0.6)]
    public void AFlowRateFindsItsDropAndEveryErrorHolds(string scheme, double largestError)
    {
        var run = Run(Grid.Replace("6, 4", "12, 10") + Channel.Replace("pressure_drop = 3", "flow_rate = 0.25") + $$"""
            method = { scheme = '{{scheme}}', estimator = 'enriched' }
            quantity.mean = { mean_pressure = "left" }
            quantity.push = { force = "left", direction = [1, 0] }
            quantity.turn = { torque = "top", about = [0, 0] }
            """);
        foreach (var (name, exact) in ((string, double)[])[("shear", 1.5), ("dp", 1.5), ("mean", 1.5), ("push", -1.5), ("turn", -2.5)])
            Assert.InRange(run.Quantity(name).Error.Value, Math.Abs(run.Quantity(name).Value - exact), largestError);
        Assert.Equal(0.25, run.Quantity("q").Value, 1e-12);
        Assert.Equal(3, run.Final.FoundPressures["right"], largestError);
    }

    [Fact]
    public void CurvedSidesMayRunThroughTheirCurvesAtDifferentSpeeds()
    {
        var run = Run(Channel.Replace("flux = \"right\"", "flux = \"right\", tolerance = 1e-9") + """
            domain.curves = [
                { name = "bottom", x = "t", y = 0, t = [0, 2] },
                { name = "right", x = "2 + 0.2*sin(pi*t)", y = "t", t = [0, 1] },
                { name = "top", x = "t", y = 1, t = [2, 0] },
                { name = "left", x = "0.2*sin(pi*(t + t^2)/2)", y = "(t + t^2)/2", t = [1, 0] }]
            """);
        Assert.InRange(run.Quantity("q").Error.Value, Math.Abs(run.Quantity("q").Value - 0.25), 1e-9);
    }

    // The cell is moved by a whole number of its grid's squares, so no estimator may notice where its sides are.
    [Theory]
    [InlineData("taylor-hood", "residual")]
    [InlineData("mini", "enriched")]
    [InlineData("stabilized", "hierarchical")]
    public void PairedSidesAreInterior(string scheme, string estimator)
    {
        LevelResult On(string corners) => Run(Vortices + $$"""
            domain = { rectangle = [{{corners}}], divisions = [8, 8] }
            method = { scheme = '{{scheme}}', estimator = '{{estimator}}' }
            """).Final;
        LevelResult first = On("0, 0, 1, 1"), second = On("0.125, 0.375, 1.125, 1.375");
        Assert.Equal(1, second.Estimate.Value / first.Estimate.Value, 1e-6);
        Assert.Equal(1, second.Error.PressureL2.Value / first.Error.PressureL2.Value, 1e-4);
    }

    [Theory]
    [InlineData("refinement = 'bisection'")]
    [InlineData("refinement = 'red-green-blue'")]
    [InlineData("coarsen = true")]
    [InlineData("marking = 'uniform'")]
    public void SidesStayPairedThroughRefinement(string how)
    {
        var run = Run(Vortices + "domain = { rectangle = [0, 0, 1, 1], size = 0.3 }\nmethod.degree = 3\n"
            + $"adapt = {{ tolerance = 2e-3, {how} }}");
        Assert.True(run.Levels.Count > 1);
        Assert.InRange(run.Final.Error.VelocityH1, 0, 2e-3 * run.Final.VelocityNorm);
    }

    [Theory]
    [InlineData("[0.5, 0.5]")]
    [InlineData("[0, 0.5]", "[1, 0.5]")]
    [InlineData("[0.02, -0.03]", "[1.02, -0.03]", "[0.02, 0.97]", "[1.02, 0.97]")]
    public void ASquareArrayHasItsKnownDragWhereverTheCellCutsIt(params string[] centres)
    {
        var holes = centres.Select(centre => $"{{ name = 'post', circle = {{ center = {centre}, radius = 'sqrt(0.1/pi)' }} }}");
        var run = Run(Cell + $"domain = {{ rectangle = [0, 0, 1, 1], holes = [{string.Join(", ", holes)}] }}\n"
            + "quantity.q = { flux = 'right', tolerance = 4e-8 }\nquantity.drag = { force = 'post', direction = [1, 0] }");
        Assert.InRange(run.Quantity("q").Error.Value, Math.Abs(run.Quantity("q").Value - 1 / 24.83167525), 4e-8);

        // The walls bear the pressure drop times the length on which it acts.
        double radius = Math.Sqrt(0.1 / Math.PI), off = centres.Length == 4 ? 0.02 : 0;
        Assert.Equal(centres.Length == 1 ? 1 : 1 - 2 * Math.Sqrt(radius * radius - off * off), run.Quantity("drag").Value, 1e-9);
    }

    [Fact]
    public void AHexagonalCellTakesDropsOnlyFromOneGradient()
    {
        const string Hexagon = """
            parameters = { s = "1/sqrt(3)", r = "sqrt(0.1*sqrt(3)/(2*pi))" }
            domain.polygon = [[0.5, "-s/2"], [0.5, "s/2"], [0, "s"], [-0.5, "s/2"], [-0.5, "-s/2"], [0, "-s"]]
            domain.names = ["e", "ne", "nw", "w", "sw", "se"]
            domain.holes = [{ name = "post", circle = { center = [0, 0], radius = "r" } }]
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary.e = { periodic = "w", pressure_drop = 1 }
            boundary.ne = { periodic = "sw", pressure_drop = 0.5 }
            boundary.nw = { periodic = "se", pressure_drop = -0.5 }
            quantity.drag = { force = "post", direction = [1, 0], tolerance = 1e-6 }
            """;
        Assert.Equal(Math.Sqrt(3) / 2, Run(Hexagon).Quantity("drag").Value, 1e-9);
        Assert.Contains("leave 0.1 around", Refusal(Hexagon.Replace("drop = -0.5", "drop = -0.4")));
        Assert.Contains("ties their pressure drops", Refusal(Hexagon.Replace("pressure_drop = 1", "flow_rate = 1")));
    }

    // Hagen and Poiseuille's Q = πGR⁴/8μ, in a pipe that turns, and so carries its fluid round as a rigid body.
    [Theory]
    [InlineData("pressure_drop = 8")]
    [InlineData("flow_rate = 'pi/2'")]
    public void APipeIsPeriodicAlongItsAxis(string drive)
    {
        var run = Run($$"""
            domain = { rectangle = [0, 0, 2, 1], size = 0.4, axis = "x" }
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary.right = { periodic = "left", {{drive}} }
            boundary.top.velocity = [0, 0, 3]
            quantity.q = { flux = "right" }
            quantity.shear = { force = "top", direction = [1, 0] }
            quantity.swirl = { velocity = [0, 0.5], direction = [0, 0, 1] }
            quantity.psi = { stream_function = "max" }
            """);
        foreach (var (name, exact) in ((string, double)[])[("q", Math.PI / 2), ("shear", 8 * Math.PI), ("swirl", 1.5), ("psi", 0.25)])
            Assert.Equal(exact, run.Quantity(name).Value, 1e-9);
    }

    [Fact]
    public void AJumpOfTheForceIsFittedOnBothSides()
    {
        var run = Run(Grid + """
            fluid.viscosity = 1
            flow.force = ["if(y < 0.3, 1, 0)", 0]
            boundary.right.periodic = "left"
            quantity.shear = { force = "top", direction = [1, 0], tolerance = 1e-9 }
            quantity.q = { flux = "right" }
            """);
        Assert.Equal(0.09, run.Quantity("shear").Value, 1e-12);
        Assert.Equal(0.018, run.Quantity("q").Value, 1e-12);
    }

    [Fact]
    public void AWallWhoseSpeedIsNotPeriodicHasAJump()
    {
        var problem = CaseFile.Parse(Grid + Channel + "boundary.top.velocity = ['x', 0]", "case.toml").Problem;
        Assert.Equal([0, 2], Stokesmith.Flows.Singularities.Of(problem).Jumps.Select(jump => jump.X).Order());
    }

    [Theory]
    [InlineData("domain = { polygon = [[0, 0], [2, 0], [2, 1.5], [0, 1]], names = ['bottom', 'right', 'top', 'left'] }",
        "(2, 1.5) of 'right' has no")]
    [InlineData("domain = { rectangle = [0, 0, 2, 1], holes = [{ name = 'h', circle = { center = [0, 0.5], radius = 0.1 } }] }",
        "has no partner")]
    [InlineData(Grid + "method.scheme = 'dual-mixed'\nflow.equations = 'stokes'", "no periodic boundaries")]
    [InlineData(Grid + "method.estimator = 'recovery'\nflow.equations = 'stokes'", "periodic boundaries")]
    [InlineData(Grid + "boundary.left.type = 'wall'", "a condition of its own")]
    [InlineData(Grid + "boundary.left = { periodic = 'right', pressure_drop = 3 }", "drives the same pair otherwise")]
    [InlineData(Grid + "boundary.top.periodic = 'bottom'\nflow.force = [0, 1]", "nothing fixes the velocity")]
    [InlineData(Grid + "boundary.top.type = 'slip'\nboundary.bottom.type = 'slip'\nflow.force = [1, 0]", "nothing fixes the velocity")]
    [InlineData(Grid + "boundary.top.periodic = 'botom'", "there is no boundary 'botom'")]
    [InlineData(Grid + "boundary.top.periodic = 'top'", "share edges")]
    [InlineData("domain = { rectangle = [0, 1, 2, 2], size = 1, axis = 'x' }\nboundary.top.periodic = 'bottom'", "only along its axis")]
    [InlineData(Grid + "boundary.top.pressure_drop = 1", "only a boundary with periodic")]
    public void WhatCannotBePeriodicIsRefused(string rest, string message) => Assert.Contains(message, Refusal(Channel + rest));

    // Three squares in a row, of which the middle one may be missing. One vertex is off by what a mesher leaves.
    [Fact]
    public void TheSidesOfAMeshFileAreMatchedByPosition()
    {
        static string Mesh(string offset, params int[] squares) => $"""
            $MeshFormat
            2.2 0 8
            $EndMeshFormat
            $Nodes
            12
            {string.Join('\n', Enumerable.Range(0, 11).Select(i => $"{i + 1} {i % 4} {(i / 4 == 1 ? i == 7 ? offset : "0.5" : i / 8)} 0"))}
            12 3 1 0
            $EndNodes
            $Elements
            {2 * squares.Length}
            {string.Join('\n', squares.SelectMany(i => (int[])[i, i + 4]).Select(i => $"{i} 3 0 {i} {i + 1} {i + 5} {i + 4}"))}
            $EndElements
            $Periodic
            0
            $EndPeriodic

            """;
        using var workspace = Workspace.With("""
            domain.mesh = "cell.msh"
            fluid.viscosity = 1
            boundary.left.where = "x == 0"
            boundary.right = { where = "x == 3", periodic = "left", flow_rate = 1 }
            """);
        File.WriteAllText(workspace["cell.msh"], Mesh("0.500000000002", 1, 2, 3));
        Assert.Equal(36, (double)workspace.Run("--json").Expect(ExitCode.Success).Json["found_pressures"]["right"], 1e-10);
        Assert.Contains("which the case ignores", workspace.Run("--set", "boundary.right={ where = 'x == 3' }").Error);
        File.WriteAllText(workspace["cell.msh"], Mesh("0.6", 1, 2, 3));
        Assert.Contains("the vertex (3, 0.6) of 'right' has no partner at (0, 0.6)", workspace.Run().Error);
        File.WriteAllText(workspace["cell.msh"], Mesh("0.5", 1, 3));
        Assert.Contains("walls close every way", workspace.Run().Error);

        // One outlet makes a dead end, and two a way through.
        string[] first = ["--set", "boundary.in={ where = 'x == 2', type = 'outlet' }"];
        Assert.Contains("walls close every way", workspace.Run(first).Error);
        var open = workspace.Run([.. first, "--set", "boundary.out={ where = 'x == 1', type = 'outlet' }", "--json"]);
        Assert.Equal(24, (double)open.Expect(ExitCode.Success).Json["found_pressures"]["right"], 1e-10);
    }

    [Fact]
    public void AResumedRunIsStillPeriodic()
    {
        using var workspace = Workspace.With(Grid + Channel + "method.scheme = 'mini'\nadapt.max_levels = 2");
        workspace.Run().Expect(ExitCode.Success);
        var resumed = workspace.Run("--json", "--resume", "--set", "adapt.max_levels=4").Expect(ExitCode.Success).Json;
        var fresh = workspace.Run("--json", "--set", "adapt.max_levels=4").Expect(ExitCode.Success).Json;
        Assert.Equal((double)fresh["quantities"]["q"]["value"], (double)resumed["quantities"]["q"]["value"], 1e-12);
    }

    [Fact]
    public void TheLibraryMakesSidesPeriodic()
    {
        var result = Simulation.InRectangle(0, 0, 2, 1).With("domain.size", 0.5).WithViscosity(0.5).WithOutlet("right", 1)
            .WithPeriodic("right", "left", 3).WithQuantity("q", Measure.Flux("right"))
            .Run(cancellationToken: TestContext.Current.CancellationToken);
        Assert.Equal(0.25, result.Quantities["q"].Value, 1e-10);
    }

    private static string Refusal(string text) => Assert.Throws<InputException>(() => CaseFile.Parse(text, "case.toml")).Message;

    private static RunResult Run(string text) =>
        AdaptiveLoop.Run(CaseFile.Parse(text, "case.toml").Problem, new RunOptions { Threads = 1 });
}
