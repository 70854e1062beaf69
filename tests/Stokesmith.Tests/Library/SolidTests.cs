namespace Stokesmith.Tests.Library;

/// <summary>Solids through the public types. Between plates at z = 0 and 1, the flow 4z(1 − z) needs the pressure gradient 8μ.</summary>
public class SolidTests
{
    private static readonly Simulation Plates = Simulation.InBox(0, 0, 0, 2, 1, 1)
        .With("domain.divisions", "[3, 2, 2]")
        .WithViscosity(0.5)
        .WithQuantity("shear", Measure.Force("front", (1, 0, 0)));

    [Fact]
    public void LambdasPointsAndLoadsHaveThreeEntries()
    {
        var result = Plates.WithSlip("bottom").WithSlip("top")
            .WithVelocity("left", (x, y, z) => (4 * z * (1 - z), 0, 0))
            .WithOutlet("right")
            .WithBodyForce((x, y, z) => (0, 0, 0))
            .With("exact.velocity", (x, y, z) => (4 * z * (1 - z), 0, 0))
            .With("exact.pressure", (x, y, z) => 4 * (2 - x))
            .WithQuantity("drop", Measure.PressureDifference((0, 0.5, 0.2), (1, 0.1, 0.7)))
            .WithQuantity("speed", Measure.Velocity((1, 0.3, 0.25), (1, 0, 0)))
            .WithQuantity("torque", Measure.Torque("front", (0, 0, 1), (0, 0, 2)))
            .Run(TestContext.Current.CancellationToken);
        foreach (var (name, exact) in ((string, double)[])[("shear", 4), ("drop", 4), ("speed", 0.75), ("torque", -2)])
            Assert.Equal(exact, result.Quantities[name].Value, 1e-8);
        Assert.InRange(result.Final.TrueVelocityError.Value + result.Final.TruePressureError.Value, 0, 1e-7);
        Assert.Equal(2, result.Sample(1, 0.3, 0.25).Curl.Y, 1e-8);
        Assert.Throws<InvalidOperationException>(() => result.Sample(1, 0.3));
    }

    [Fact]
    public void APeriodicFlowRateFindsItsDrop()
    {
        var result = Plates.WithPeriodic("top", "bottom").WithPeriodic("right", "left").With("boundary.right.flow_rate", 2.0 / 3)
            .Run(TestContext.Current.CancellationToken);
        Assert.Equal(8, result.Final.FoundPressures["right"], 1e-8);
        Assert.Equal(4, result.Quantities["shear"].Value, 1e-8);
    }

    [Fact]
    public void NoToleranceIsMetOnABoundaryThatTheMeshMisses()
    {
        var result = Plates.AsStokesFlow().WithVelocity("left", "y*(1 - y)*z*(1 - z)", "0", "0").WithOutlet("right")
            .With("boundary.spot.where", "'z == 1 and (x - 1)^2 + y^2 < 0.6'")
            .With("method.estimator", "residual")
            .With("adapt.absolute_tolerance", 10)
            .Run(TestContext.Current.CancellationToken);
        Assert.Equal(SimulationStatus.Budget, result.Status);
        Assert.Contains("the border of 'spot' cuts through faces", result.Message);
    }

    [Fact]
    public void AFunctionOfZNeedsASolid()
    {
        var plane = Simulation.InRectangle(0, 0, 1, 1).WithViscosity(1).With("flow.reaction", (x, y, z) => z);
        Assert.Contains("only a solid has a z", Assert.Throws<InputException>(plane.Validate).Message);
        Assert.Empty(plane.Extruded(0, 1).With("domain.size", 0.5).Validate());
    }
}
