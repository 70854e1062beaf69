using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Reproduction;
using static System.FormattableString;

namespace Stokesmith.Tests.Estimators;

public class LayerAndCornerTests
{
    // Brinkman's channel: u = 1 − cosh(y/d)/cosh(1/d), with layers of thickness d that the mesh is far from resolving.
    private const string PorousChannel = """
        parameters.d = 1e-3
        domain.rectangle = [0, -1, 2, 1]
        domain.size = 0.3
        fluid.viscosity = 1
        flow = { equations = "stokes", reaction = "1/d^2" }
        method.estimator = "enriched"
        boundary = { left = { type = "outlet", pressure = "2/d^2" }, right = { type = "outlet" } }

        """;

    private const string Channel = """
        domain = { rectangle = [0, 0, 2, 1], divisions = [4, 4] }
        fluid.viscosity = 1
        method.estimator = "enriched"
        boundary.right.type = "outlet"
        quantity.p = { mean_pressure = "left", tolerance = 10 }

        """;

    // The values are the least roots of the determinant of the four conditions on r^(λ + 1)·F(θ), found in complex arithmetic.
    [Theory]
    [InlineData("Wall", "Wall", 270, 0.5445)]
    [InlineData("Wall", "Wall", 360, 0.5)]
    [InlineData("Wall", "Wall", 150, 1)]
    [InlineData("Wall", "Slip", 120, 1)]
    [InlineData("Wall", "Slip", 150, 0.7309)]
    [InlineData("Slip", "Wall", 315, 0.3148)]
    [InlineData("Slip", "Outlet", 120, 0.7013)]
    [InlineData("Slip", "Outlet", 225, 0.4178)]
    [InlineData("Outlet", "Outlet", 225, 0.7545)]
    [InlineData("Outlet", "Wall", 180, 0.5)]
    [InlineData("Slip", "Slip", 150, 0.2)]
    [InlineData("Slip", "Slip", 200, 0.1)]
    [InlineData("Slip", "Slip", 90, 1)]
    public void ACornerHasTheExponentOfItsAngleAndConditions(string first, string second, double degrees, double exponent)
    {
        static BoundaryCondition Condition(string kind) => new("", Enum.Parse<BoundaryKind>(kind));
        Assert.Equal(exponent, CornerExponent.Of(Condition(first), Condition(second), double.DegreesToRadians(degrees)), 1e-4);
    }

    [Fact]
    public void TheLayerAtAPorousMediumsWallIsInTheVelocitysError()
    {
        // The layers hold |u|₁² = 2/d, and u_h has next to none of it.
        var level = Run(PorousChannel).Final;
        Assert.InRange(level.Estimate.Value / Math.Sqrt(2 / 1e-3), 1, 3);
    }

    [Fact]
    public void AVelocityInsideAnUnresolvedLayerIsFound()
    {
        var result = Run(PorousChannel + """quantity.u = { velocity = [0.93, "1 - d"], direction = [1, 0], tolerance = 0.1 }""");
        Assert.Equal(RunStatus.Converged, result.Status);
        Assert.Equal(1 - Math.Exp(-1), result.Quantity("u").Value, result.Quantity("u").Error.Value);
    }

    [Theory]
    [InlineData(0.3, 1e-8)]
    [InlineData(0.3, 1e3)]
    [InlineData(2.5, 1e-4)]
    public void APowerLawIsInverted(double index, double stress)
    {
        double exact = Math.Pow(stress / 2, 1 / index);
        Assert.Equal(exact, new PowerLaw(2, index).RateUnder(stress, 1, 1e-40), 1e-9 * exact);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(100)]
    public void AYieldingLawIsInvertedFromEitherSide(double start) =>
        Assert.Equal(0.4, new HerschelBulkleyLaw(10, 0.5, 1, 1e5).RateUnder(10.2, start, 1e-20), 1e-8);

    [Fact]
    public void AFirstMeshIsBelievedOnlyIfItIsExactToRounding()
    {
        Assert.Single(Run(Channel + """boundary.left.velocity = ["y*(1 - y)", 0]""").Levels);
        var levels = Run(Channel + """boundary.left.velocity = ["y^2*(1 - y)", 0]""").Levels;
        Assert.InRange(levels[0].ErrorOverTolerance.Value, 0, 0.1);
        Assert.Equal([32, 64], levels.Select(level => level.Cells));
    }

    [Fact]
    public void ASlipWallsGentleBendEndsTheRunWithItsExponent()
    {
        var result = Run(Invariant($$"""
            domain.polygon = [[-1, 0], [0, {{-Math.Tan(double.DegreesToRadians(1))}}], [1, 0], [1, 1], [-1, 1]]
            domain.names = ["floor", "floor", "out", "roof", "in"]
            domain.size = 0.5
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary = { in = { velocity = ["(1 - y)*y", 0] }, out = { type = "outlet" }, floor = { type = "slip" } }
            quantity.u = { velocity = [0, 0.3], direction = [1, 0], tolerance = 1e-6 }
            """));
        Assert.Equal(RunStatus.Budget, result.Status);
        Assert.Contains("r^0.011 at the corner (0, ", result.Message, StringComparison.Ordinal);
        Assert.InRange(result.Levels.Count, 2, 6);
    }

    [Fact]
    public void AUniformFlowHasNoRelativeErrorAndTheRunSaysSo()
    {
        var result = Run("""
            domain.rectangle = [0, 0, 3, 1]
            fluid.viscosity = 1
            flow = { equations = "stokes", reaction = "10*exp(-x^2)" }
            boundary = { left = { velocity = [1, 0] }, right = { type = "outlet" }, top = { type = "slip" }, bottom = { type = "slip" } }
            adapt.tolerance = 1e-2
            """);
        Assert.Contains("no gradient to refer to", result.Message, StringComparison.Ordinal);
        Assert.InRange(result.Levels.Count, 2, 3);
    }

    private static RunResult Run(string text) => CaseFile.Parse(text, "case.toml").Problem.Run();
}
