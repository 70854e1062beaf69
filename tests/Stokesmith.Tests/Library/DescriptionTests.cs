using Stokesmith.Tests.Tool;
using static Stokesmith.Tests.Library.Samples;

namespace Stokesmith.Tests.Library;

public class DescriptionTests
{
    private const string ChannelCase = """
        [parameters]
        U = 1
        [domain]
        rectangle = [0, 0, 2, 1]
        size = 0.4
        [fluid]
        viscosity = 0.5
        [boundary.left]
        velocity = ["4*U*y*(1 - y)", 0]
        [boundary.exit]
        where = "x == 2"
        type = "outlet"
        pressure = 3
        """;

    public static TheoryData<string, string> Faulty => new()
    {
        { "no fluid", "Simulation: the table [fluid] is missing" },
        { "key", "With(\"adapt.tolerence\"): unknown key 'tolerence' in [adapt]; did you mean 'tolerance'?" },
        { "formula", "WithVelocity(\"left\"): boundary.left.velocity[0]: " },
        { "point", "WithQuantity(\"p\"): quantity.p.pressure: the point (3, 0.5) lies outside the fluid" },
        { "hole", "WithCircularHole(\"second\"): domain.holes[1]" },
        { "NaN", "WithViscosity(…): fluid.viscosity: the value is not a number" },
        { "NaN field", "WithBodyForce(…): flow.force[1]: the value is not a number at" },
        { "function as number", "With(\"fluid.density\"): fluid.density: expected a number or a formula in quotes, not a function" },
        { "function as parameter", "With(\"parameters.U\"): parameters.U: this cannot be a function" },
        { "exact force", "With(\"flow.force\"): flow.force: force = \"exact\" needs exact.velocity and exact.pressure as formulas" },
        { "mesh", "OnMesh(…): domain.mesh: absent.msh: " },
        { "text", "case:7:1: unknown key 'viscosty'" },
        { "file", "absent.toml: " },
    };

    [Fact]
    public void EveryMeasureHasItsValueInAChannel()
    {
        // The wall y = 0 feels the shear 2 and the pressure 4(2 − x); the corners belong to the inlet and the outlet too.
        (Measure Measure, double Exact)[] measures =
        [
            (Measure.Force("bottom", (2, 0)), 4), (Measure.Force("bottom", (0, 1)), -8), (Measure.Torque("bottom", (0, 0)), -16.0 / 3),
            (Measure.Flux("right").Times(3).Times(2), 4), (Measure.MeanPressure("left"), 8), (Measure.Pressure((0.5, 0.3)), 6),
            (Measure.PressureDifference((0.5, 0.3), (1, 0.9)), 2), (Measure.Velocity((1, 0.25), (1, 0)), 0.75),
        ];
        var result = measures.Index().Aggregate(Channel, (all, one) => all.WithQuantity($"q.\"{one.Index}'", one.Item.Measure)).Solve();
        Assert.All(measures, (one, i) => Assert.Equal(one.Exact, result.Quantities[$"q.\"{i}'"].Value, 1e-8));
    }

    [Fact]
    public void ADiscTurnsRigidly()
    {
        var disc = Simulation.InCircle("rim", (1, 2), 1).With("domain.size", 0.4).With("method.degree", 3).WithViscosity(1).WithDensity(8)
            .WithVelocity("rim", (x, y) => (2 - y, x - 1)).WithQuantity("core", Measure.StreamFunctionMaximum());
        var result = disc.Solve();
        var (x, y) = result.Quantities["core"].Position.Value;
        Assert.Equal(0, double.Hypot(x - 1, y - 2), 1e-3);
        Assert.Equal(2, result.Sample(1.3, 2.4).Vorticity, 1e-3);
        Assert.Equal(8 * 0.81 / 2, result.Sample(1.9, 2).Pressure - result.Sample(1, 2).Pressure, 1e-2);
    }

    [Fact]
    public void AHoleFeelsItsBuoyancy()
    {
        var tank = Simulation.InPolygon((0, 0, "wall"), (3, 0, "wall"), (0, 3, "side")).With("domain.size", 0.5).WithViscosity(1)
            .WithPolygonalHole("block", (0.5, 0.5), (1.5, 0.5), (0.5, 1.5)).WithQuantity("lift", Measure.Force("block", (0, 1)));
        Assert.Equal(5, tank.WithBodyForce((x, y) => (0, -10)).Solve().Quantities["lift"].Value, 1e-9);
        var result = tank.WithBodyForce("0", "-2").WithSlip("side").Solve();
        Assert.Equal(1, result.Quantities["lift"].Value, 1e-9);
        Assert.Null(result.Sample(0.7, 0.7));
    }

    [Fact]
    public void ALaterConditionReplacesAnEarlierOneButNotItsPlace()
    {
        var plug = Simulation.Parse(ChannelCase).WithOutlet("left", 7).WithVelocity("exit", 2, 0).WithSlip("top").WithSlip("bottom")
            .Solve();
        Assert.Equal(2, plug.Sample(1, 0).Velocity.X, 1e-9);
        Assert.Equal(7, plug.Sample(1, 0).Pressure, 1e-9);
        Assert.Equal(0, Simulation.Parse(ChannelCase).WithOutlet("exit").Solve().Sample(2, 0.5).Pressure, 1e-9);
    }

    [Fact]
    public void ATextMayHaveAByteOrderMarkAndAnyLineEnds() =>
        Assert.Empty(Simulation.Parse($"\uFEFF{ChannelCase.ReplaceLineEndings("\r")}").Validate());

    [Fact]
    public void ACaseFileGivesTheToolsDigitsAndCanBeChanged()
    {
        using var workspace = Workspace.With(ChannelCase + "\n[quantity.p]\npressure = [0.3, 0.3]\n");
        var loaded = Simulation.Load(workspace.Case);
        var doubled = loaded.With("U", 2).With("boundary.exit.pressure", (x, y) => x).With("method.enrich", false);
        Assert.Equal(2 + 8 * 1.7, doubled.Solve().Quantities["p"].Value, 1e-9);
        Assert.Equal((double)workspace.Run("--json").Json["quantities"]["p"]["value"], loaded.Solve().Quantities["p"].Value);
    }

    [Fact]
    public void AMeshFileNamesItsBoundaries()
    {
        using var workspace = new Workspace();
        File.WriteAllText(workspace["square.msh"], "5 4 4\n0 0 1\n1 0 1\n1 1 1\n0 1 1\n0.5 0.5 0\n"
            + "1 2 5 0\n2 3 5 0\n3 4 5 0\n4 1 5 0\n1 2 1\n2 3 2\n3 4 3\n4 1 4\n");
        var result = Simulation.OnMesh(workspace["square.msh"]).WithViscosity(1).WithOutlet("4", 8).WithOutlet("2").Solve();
        Assert.Equal(1, result.Sample(0.3, 0.5).Velocity.X, 1e-9);
    }

    [Fact]
    public void AnExactSolutionMayBeAFunction()
    {
        var final = Channel.With("exact.velocity", (x, y) => (4 * y * (1 - y) + 3 * y, 0)).With("exact.pressure", (x, y) => 4 * (2 - x) + 1)
            .Solve().Final;
        Assert.Equal(3 * Math.Sqrt(2), final.TrueVelocityError.Value, 1e-7);
        Assert.Equal(Math.Sqrt(2), final.TruePressureError.Value, 1e-7);
    }

    [Theory]
    [MemberData(nameof(Faulty))]
    public void AFaultNamesItsPlace(string fault, string start) =>
        Assert.StartsWith(start, Assert.Throws<InputException>(() => (fault switch
        {
            "no fluid" => Simulation.InRectangle(0, 0, 1, 1),
            "key" => Channel.With("adapt.tolerence", 0.1),
            "formula" => Channel.WithVelocity("left", "4y", "0"),
            "point" => Channel.WithQuantity("p", Measure.Pressure((3, 0.5))),
            "hole" => Channel.WithCircularHole("first", (1, 0.5), 0.1).WithCircularHole("second", (5, 5), 0.1),
            "NaN" => Channel.WithViscosity(double.NaN),
            "NaN field" => Channel.WithBodyForce((x, y) => (0, Math.Sqrt(x - 1))),
            "function as number" => Channel.With("fluid.density", (x, y) => 1),
            "function as parameter" => Simulation.Parse(ChannelCase).With("parameters.U", (x, y) => 1),
            "exact force" => Channel.With("exact.velocity", (x, y) => (0, 0)).With("exact.pressure", 0).With("flow.force", "exact"),
            "mesh" => Simulation.OnMesh("absent.msh").WithViscosity(1),
            "text" => Simulation.Parse(ChannelCase.Replace("viscosity", "viscosty").ReplaceLineEndings("\r\n")),
            _ => Simulation.Load("absent.toml"),
        }).Validate()).Message);

    [Fact]
    public void NullIsRefusedAtOnce()
    {
        Assert.Throws<ArgumentNullException>("boundary", () => Channel.WithOutlet(null));
        Assert.Throws<ArgumentNullException>("velocity", () => Channel.WithVelocity("left", null));
        Assert.Throws<ArgumentNullException>("key", () => Channel.With(null, 1));
        Assert.Throws<ArgumentNullException>("measure", () => Channel.WithQuantity("q", null));
    }
}
