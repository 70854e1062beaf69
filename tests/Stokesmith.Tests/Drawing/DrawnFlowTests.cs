using Stokesmith.Tests.Library;

namespace Stokesmith.Tests.Drawing;

public class DrawnFlowTests
{
    private static readonly Simulation Channel =
        Simulation.InRectangle(0, 0, 2, 1).With("domain.size", 0.5).WithViscosity(1).AsStokesFlow();
    private static readonly Simulation Driven = Channel.WithOutlet("left", pressure: 24).WithOutlet("right");

    // Each half is a channel of width h = ½ and carries G·h³/12. Each of its walls bears half of the drop times h.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void APlateAlongAChannelBearsTheShearOfBothSides(bool isPeriodic)
    {
        var result = (isPeriodic ? Channel.WithPeriodic("right", "left", pressureDrop: 24) : Driven)
            .WithPlate("splitter", Shape.Polyline((-1, 0.5), (3, 0.5)))
            .WithQuantity("flux", Measure.Flux("right")).WithQuantity("drag", Measure.Force("splitter", (1, 0))).Solve();
        Assert.Equal(0.25, result.Quantities["flux"].Value, 1e-12);
        Assert.Equal(12, result.Quantities["drag"].Value, 1e-10);
    }

    [Fact]
    public void ThePressureJumpsAcrossAPlate()
    {
        var result = Driven.WithPlate("gate", Shape.Polyline((1, 0), (1.3, 0.4), (0.8, 1)))
            .WithQuantity("load", Measure.Force("gate", (1, 0))).Solve();
        Assert.Equal(24, result.Quantities["load"].Value, 1e-10);
        Assert.Equal(24, result.Sample(1.299, 0.4).Pressure, 1e-10);
        Assert.Equal(0, result.Sample(1.301, 0.4).Pressure, 1e-10);
    }

    // By symmetry, the lower half of the channel has the same flow with a slip wall along the middle, of which the plate is a stretch.
    [Fact]
    public void AFreePlateHasAProvenDragThatItsHalfConfirms()
    {
        var plate = Shape.Polyline((0.75, 0.5), (1.25, 0.5));
        var whole = Driven.WithPlate("plate", plate).WithQuantity("drag", Measure.Force("plate", (1, 0)).Within(0.02)).Solve();
        var half = Driven.With("domain.rectangle", "[0, 0, 2, 0.5]").WithSlip("top").WithPlate("plate", plate)
            .WithQuantity("drag", Measure.Force("plate", (1, 0)).Times(2).Within(0.02)).Solve();
        Assert.Equal([SimulationStatus.Converged, SimulationStatus.Converged], [whole.Status, half.Status]);
        Assert.InRange(Math.Abs(whole.Quantities["drag"].Value - half.Quantities["drag"].Value), 0,
            whole.Quantities["drag"].ProvenError!.Value + half.Quantities["drag"].EstimatedError!.Value);
        Assert.Contains("unbounded",
            Driven.WithPlate("plate", plate).WithQuantity("tip", Measure.Pressure((0.75, 0.5)).Within(1)).Solve().Message);
    }

    // A plug flow loses σ·U on each unit of length of a porous slab.
    [Fact]
    public void ARegionHasItsOwnReaction()
    {
        var result = Driven.WithSlip("top").WithSlip("bottom").WithRegion("slab", Shape.Rectangle(0.7, -1, 1.1, 2))
            .With("flow.reaction", "{ slab = 30 }").WithQuantity("flux", Measure.Flux("right")).Solve();
        Assert.Equal(2, result.Quantities["flux"].Value, 1e-11);
    }

    // The rim turns, and a porous core holds the fluid back.
    [Fact]
    public void ARoundRegionIsFollowedExactly()
    {
        var result = Simulation.InCircle("rim", (0, 0), 1).With("domain.size", 0.5).WithViscosity(1).AsStokesFlow().With("method.degree", 4)
            .WithRegion("core", Shape.Circle((0, 0), 0.5)).With("flow.reaction", "{ core = 16 }").WithVelocity("rim", "-y", "x")
            .WithQuantity("torque", Measure.Torque("rim", (0, 0))).Solve();

        // The swirl is I₁(4r) inside and A·r + B/r outside, with B = −I₂(2)/2 and A = 2·I₀(2). The torque is 4πB over the rim's speed.
        const double I0 = 2.2795853023360673, I2 = 0.6889484476987382;
        Assert.Equal(4 * Math.PI * (-I2 / 2) / (2 * I0 - I2 / 2), result.Quantities["torque"].Value, 1e-6);
    }

    [Theory]
    [InlineData(3e-16, true)]
    [InlineData(1e-10, false)]
    public void AUnionIsProvenOnlyIfItsPartsMeetWithinRounding(double gap, bool isProven)
    {
        var result = Channel.WithAddition("more", Shape.Polygon((2 + gap, 0, "wall"), (3, 0, "exit"), (3, 1, "wall"), (2 + gap, 1, "wall")))
            .WithOutlet("left", pressure: 36).WithOutlet("exit").WithQuantity("flux", Measure.Flux("exit")).Solve();
        Assert.Equal(1, result.Quantities["flux"].Value, 1e-12);
        Assert.Equal(isProven, result.Bound is not null);
        Assert.Equal(!isProven, result.Warnings.Any(warning => warning.Contains("miss each other by 1e-10")));
    }

    [Fact]
    public void ACylinderOnAWallMeetsATolerance()
    {
        var result = Driven.WithHole("rod", Shape.Circle((1, 0.25), 0.25)).WithQuantity("flux", Measure.Flux("right").Within(1e-4)).Solve();
        Assert.Equal(SimulationStatus.Converged, result.Status);
        Assert.Contains(result.Warnings, warning => warning.Contains("'rod' is taken as straight"));
    }

    // The water at rest buoys the rod up with its area. How far away the other walls are must not matter.
    [Theory]
    [InlineData(1e-3, true)]
    [InlineData(1e-6, false)]
    public void ASmallBodyOnAWallHasErrorsThatCoverItsStraightenedCusps(double tolerance, bool isMet)
    {
        var result = Simulation.InRectangle(-100, 0, 100, 100).WithViscosity(1).AsStokesFlow().With("flow.force", "[0, -1]")
            .WithHole("rod", Shape.Circle((0, 1), 1)).WithQuantity("lift", Measure.Force("rod", (0, 1)).Within(tolerance)).Solve();
        var lift = result.Quantities["lift"];
        Assert.Equal(isMet, result.Status == SimulationStatus.Converged);
        Assert.InRange(lift.EstimatedError!.Value, Math.Abs(lift.Value - Math.PI), 1e-3);
    }

    // A roller wedges the fluid against its belt, and the force on it is infinite.
    [Fact]
    public void NoToleranceIsMetInACuspWhoseWallsMoveAgainstEachOther()
    {
        var result = Simulation.InRectangle(-2, 0, 2, 3).WithViscosity(1).AsStokesFlow().WithHole("roller", Shape.Circle((0, 1), 1))
            .WithVelocity("roller", (x, y) => (1 - y, x)).WithVelocity("bottom", (x, y) => (1, 0)).WithOutlet("left").WithOutlet("right")
            .WithQuantity("drag", Measure.Force("roller", (1, 0)).Within(1000)).Solve();
        Assert.NotEqual(SimulationStatus.Converged, result.Status);
        Assert.Contains("walls move against each other", result.Message);
    }

    // The drag of a square array does not depend on where the cell's sides cut its fibres.
    [Fact]
    public void APeriodicCellMayBeCutAnywhere()
    {
        var result = Simulation.InRectangle(0, 0, 1, 1).WithViscosity(1).AsStokesFlow()
            .WithHole("fibre", Shape.Circle((-0.9, -0.85), Math.Sqrt(0.3 / Math.PI)).Repeated((3, 3), (1, 1)))
            .WithPeriodic("right", "left", pressureDrop: 1).WithPeriodic("top", "bottom")
            .WithQuantity("flux", Measure.Flux("right").Within(1e-6)).Solve();
        Assert.Equal(1 / 102.881304, result.Quantities["flux"].Value, 1e-6);
    }

    // The drag of a sphere at the centre of a sphere twice as large, from the closed form for concentric spheres.
    [Fact]
    public void ASphereIsACircleThatCutsTheAxis()
    {
        var result = Simulation.InCircle("shell", (0, 0), 2).WithHole("below", Shape.Rectangle(-3, -3, 3, 0))
            .WithHole("ball", Shape.Circle((0, 0), 1)).AboutXAxis().WithViscosity(1).AsStokesFlow().WithVelocity("ball", -1, 0)
            .WithQuantity("drag", Measure.Force("ball", (1, 0)).Within(1e-2)).Solve();
        const double Ratio = 0.5;
        double factor = (1 - Math.Pow(Ratio, 5))
            / (1 - 2.25 * Ratio + 2.5 * Math.Pow(Ratio, 3) - 2.25 * Math.Pow(Ratio, 5) + Math.Pow(Ratio, 6));
        Assert.Equal(6 * Math.PI * factor, result.Quantities["drag"].Value, result.Quantities["drag"].EstimatedError!.Value);
    }

    [Fact]
    public void WhereSelectsOnTheBoundaryThatRemains()
    {
        var result = Channel.WithAddition("duct", Shape.Rectangle(1, 0, 3, 1)).With("boundary.exit.where", "x >= 3")
            .WithOutlet("left", pressure: 36).WithOutlet("exit").WithQuantity("flux", Measure.Flux("exit")).Solve();
        Assert.Equal(1, result.Quantities["flux"].Value, result.Quantities["flux"].ProvenError!.Value);
    }
}
