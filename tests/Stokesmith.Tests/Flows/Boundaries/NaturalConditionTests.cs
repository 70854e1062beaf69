using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;

namespace Stokesmith.Tests.Flows.Boundaries;

/// <summary>Pressure inlets, tractions, slip lengths and damped backflow, on flows that have a closed form.</summary>
public class NaturalConditionTests
{
    // A channel of width 2 and length 5 along (0.8, 0.6), with the coordinates s along it and n across it.
    private const string Slanted = """
        parameters = { s = "0.8*x + 0.6*y", n = "0.8*y - 0.6*x" }
        domain.polygon = [[0.6, -0.8], [4.6, 2.2], [3.4, 3.8], [-0.6, 0.8]]
        domain.names = ["wall", "out", "wall", "in"]
        domain.size = 1.3
        fluid.viscosity = 0.5
        boundary.in = { type = "inlet", pressure = 5 }

        """;

    private const string Solid = """
        domain.extrude = [0, 1]
        domain.layers = 2
        boundary.back.type = "slip"
        boundary.front.type = "slip"

        """;

    private const string Pipe = """
        domain = { rectangle = [0, 0, 5, 1], divisions = [5, 2], axis = "x" }
        fluid.viscosity = 0.5
        boundary.left = { type = "inlet", pressure = 10 }

        """;

    private const string Outlet = "boundary.out.type = 'outlet'\n", Navier = "boundary.wall = { type = 'slip', slip_length = 0.25 }\n";

    private const string Shear = "boundary.out.type = 'traction'\nboundary.out.traction = ['0.6*n', '-0.8*n'";

    // In each of these the elements of degree 2 hold the flow. The force is that on the walls, along the flow.
    public static TheoryData<string, string, double> Polynomials => new()
    {
        { Slanted + Outlet, "'0.8*(1 - n^2)', '0.6*(1 - n^2)'", 10 },
        { Slanted + Outlet + Navier, "'0.8*(1.5 - n^2)', '0.6*(1.5 - n^2)'", 10 },
        { Slanted + Navier + Shear + "]\n", "'0.8*(1.5 - n^2)', '0.6*(1.5 - n^2)'", 10 },
        { Slanted + Solid + Outlet, "'0.8*(1 - n^2)', '0.6*(1 - n^2)', 0", 10 },
        { Slanted + Solid + Navier + Shear + ", 0]\n", "'0.8*(1.5 - n^2)', '0.6*(1.5 - n^2)', 0", 10 },
        { Slanted + Outlet + "method.scheme = 'stabilized'\nmethod.degree = 2\n" + Navier, "'0.8*(1.5 - n^2)', '0.6*(1.5 - n^2)'", 10 },
        {
            Pipe + "boundary.wall = { where = 'y == 1', type = 'slip', slip_length = 0.25 }\n"
                + "boundary.right = { type = 'traction', traction = [0, '-y'] }\n",
            "'1.5 - y^2', 0", 10 * Math.PI
        },
    };

    [Theory]
    [MemberData(nameof(Polynomials))]
    public void APolynomialFlowIsExact(string text, string velocity, double force)
    {
        string direction = text.Contains("axis") ? "1, 0" : text.Contains("extrude") ? "0.8, 0.6, 0" : "0.8, 0.6";
        var run = Run($"{text}exact.velocity = [{velocity}]\nquantity.drag = {{ force = 'wall', direction = [{direction}] }}\n"
            + "method.estimator = 'residual'");
        Assert.InRange(run.Final.Error.VelocityH1, 0, 1e-8);
        Assert.InRange(run.Final.Estimate?.Value ?? 0, 0, 1e-7);
        Assert.Equal(force, run.Quantity("drag").Value, 1e-8);
        Assert.Null(run.Final.Bound);
    }

    // Between a cylinder of radius 1 that turns at the rate 1 and one of radius 2 with the slip length b, u = Ar + B/r with
    // B = 1/(3/4 + b/4), and the torque is 4πμB. Taking ∂u/∂r for the shear rate would give another value.
    [Theory]
    [InlineData("", "velocity = ['-y', 'x']", "about = [0, 0]", 1e-6)]
    [InlineData("domain.extrude = [0, 1]\ndomain.layers = 1\nboundary.back.type = 'slip'\nboundary.front.type = 'slip'\nmethod.degree = 3",
        "velocity = ['-y', 'x', 0]", "about = [0, 0, 0], direction = [0, 0, 1]", 1e-2)]
    public void ASlipLengthIsRightOnACurvedWall(string solid, string motion, string axis, double accuracy)
    {
        var torque = Run($$"""
            domain.circle = { center = [0, 0], radius = 2 }
            domain.name = "outer"
            domain.size = 0.9
            domain.holes = [{ name = "inner", circle = { center = [0, 0], radius = 1 } }]
            fluid.viscosity = 0.5
            flow.equations = "stokes"
            boundary.inner = { {{motion}} }
            boundary.outer = { type = "slip", slip_length = 1 }
            quantity.torque = { torque = "outer", {{axis}}{{(solid == "" ? ", tolerance = 1e-6" : "")}} }
            {{solid}}
            method.estimator = "{{(solid == "" ? "auto" : "none")}}"
            """).Quantity("torque");
        Assert.InRange(Math.Abs(torque.Value - 2 * Math.PI), 0, Math.Min(accuracy, torque.Error ?? accuracy));
    }

    [Fact]
    public void ASlipLengthActsOnTheSwirl()
    {
        var swirl = Run("""
            domain = { rectangle = [0, 1, 1, 2], divisions = [2, 2], axis = "x" }
            fluid.viscosity = 0.5
            boundary.left.type = "slip"
            boundary.right.type = "slip"
            boundary.bottom = { type = "traction", traction = [0, 0, 1] }
            boundary.top = { type = "slip", slip_length = 1 }
            flow.equations = "stokes"
            quantity.swirl = { velocity = [0.5, 1], direction = [0, 0, 1], tolerance = 1e-6 }
            """).Quantity("swirl");
        Assert.Equal(1, swirl.Value, swirl.Error.Value);
    }

    // A source of strength q has the normal stress −p − 2μq/r², so the difference 1 between the radii 1 and 2 drives q = 1/(1.5μ).
    [Fact]
    public void ACurvedPressureInletGivesThePhysicalNormalStress()
    {
        var flux = Run("""
            domain = { circle = { center = [0, 0], radius = 2 }, name = "outer", size = 0.9, holes = [
                { name = "inner", circle = { center = [0, 0], radius = 1 } }] }
            fluid.viscosity = 0.5
            flow = { equations = "stokes", reaction = 1 }
            boundary.inner = { type = "inlet", pressure = 1 }
            boundary.outer = { type = "traction", traction = [0, 0] }
            quantity.flux = { flux = "outer", tolerance = 1e-6 }
            """).Quantity("flux");

        // The reaction adds σq·ln 2 to that difference.
        Assert.Equal(2 * Math.PI / (0.75 + Math.Log(2)), flux.Value, flux.Error.Value);
    }

    // Fluid that is drawn in at the speed U through a damped outlet has lost the pressure ρU²/2, and one that leaves has lost none.
    [Theory]
    [InlineData("domain = { rectangle = [0, 0, 1, 1], divisions = [2, 2] }", "", -3, -9)]
    [InlineData("domain = { rectangle = [0, 0, 1, 1], divisions = [2, 2] }", "", 3, 0)]
    [InlineData("domain = { rectangle = [0, 0, 1, 1], divisions = [2, 2], axis = 'x' }", "", -3, -9)]
    [InlineData("domain = { box = [0, 0, 0, 1, 1, 1], divisions = [2, 2, 2] }", " or z == 0 or z == 1", -3, -9)]
    public void DampedBackflowEntersAtTheTotalPressure(string domain, string ends, double speed, double pressure)
    {
        var run = Run(FormattableString.Invariant($$"""
            {{domain}}
            fluid = { viscosity = 1, density = 2 }
            boundary.sides = { where = "y == 0 or y == 1{{ends}}", type = "slip" }
            boundary.left = { type = "inlet", mean_speed = {{speed}} }
            boundary.right = { type = "outlet", backflow = "damped" }
            quantity.p = { mean_pressure = "left" }
            """));
        Assert.Equal(pressure, run.Quantity("p").Value, 1e-8);
    }

    [Theory]
    [InlineData("Wall", "PressureInlet", 90, 1)]
    [InlineData("Wall", "PressureInlet", 135, 0.5445)]
    [InlineData("Wall", "Traction", 90, 0.5946)]
    [InlineData("Wall", "Traction", 180, 0.5)]
    [InlineData("Slip", "Traction", 135, 0.5445)]
    [InlineData("Slip", "PressureInlet", 90, 1)]
    [InlineData("Slip", "PressureInlet", 120, 0.25)]
    [InlineData("Traction", "Traction", 270, 0.5445)]
    public void ACornerHasItsExponent(string first, string second, double degrees, double exponent)
    {
        BoundaryCondition Of(string kind) => new("", Enum.Parse<BoundaryKind>(kind));
        Assert.Equal(exponent, CornerExponent.Of(Of(first), Of(second), double.DegreesToRadians(degrees)), 1e-4);
    }

    private static RunResult Run(string text)
    {
        var options = new RunOptions { Threads = 1, Cancellation = TestContext.Current.CancellationToken };
        var run = AdaptiveLoop.Run(CaseFile.Parse(text, "case.toml").Problem, options);
        Assert.True(run.Status == RunStatus.Converged, run.Message);
        return run;
    }
}
