using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes.Plane;
using Stokesmith.Reproduction;
using Stokesmith.Schemes.Outputs;
using static Stokesmith.Reproduction.Setups;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Schemes;

public class GalerkinTests
{
    private static readonly MethodSettings Plain = new() { Estimator = EstimatorKind.None };

    [Theory]
    [InlineData(32, 1000, false, false, 0.120158)]
    [InlineData(32, 1000, true, true, 0.104844)]
    [InlineData(32, 5000, false, false, 0.139124)]
    [InlineData(64, 1000, false, false, 0.119033)]
    [InlineData(64, 5000, false, false, 0.124261)]
    public void CavityConvergesFromRest(int n, double reynolds, bool leaky, bool skew, double psi)
    {
        var method = Plain with { Convection = skew ? ConvectionForm.Skew : ConvectionForm.Plain };
        Assert.Equal(-psi, (Cavity(n, reynolds, leaky) with { Method = method }).Solve().Quantity("psi").Value, 2e-6);
    }

    [Theory]
    [InlineData(2, 4, false)]
    [InlineData(2, 4, true)]
    [InlineData(3, 3, false)]
    [InlineData(4, 2, false)]
    [InlineData(6, 2, false)]
    public void KovasznayFlowConvergesAtTheoreticalRates(int degree, int n, bool squares)
    {
        TrueError Error(int n) =>
            (Kovasznay(n, cells: squares ? GridCells.Quadrilateral : GridCells.Diagonal) with { Method = Plain with { Degree = degree } })
                .Solve().Final.Error;
        var coarse = Error(n);
        var fine = Error(2 * n);
        Assert.Equal(degree, Math.Log2(coarse.VelocityH1 / fine.VelocityH1), 0.15);
        Assert.Equal(degree + 1, Math.Log2(coarse.VelocityL2 / fine.VelocityL2), 0.25);
        Assert.InRange(Math.Log2(coarse.PressureL2.Value / fine.PressureL2.Value), degree - 0.15, degree + 2);
    }

    [Fact]
    public void BrinkmanChannelMatchesItsProfile()
    {
        var result = (BrinkmanChannel(8, 0.5, 8) with { Method = Plain with { Degree = 6 } }).Solve();
        Assert.Equal(2 * (1 - Math.Tanh(4) / 4) / 8, result.Quantity("flux").Value, 1e-11);
        Assert.InRange(result.Final.Error.VelocityL2, 0, 1e-8);
        Assert.InRange(result.Final.Error.PressureL2.Value, 0, 1e-7);
    }

    [Fact]
    public void TorqueOnARotatingCylinderComesFromThePhysicalStress()
    {
        var result = (Couette(0.1, 0.4) with { Method = Plain with { Degree = 5 } }).Solve();
        Assert.Equal(-16 * Math.PI * 0.1 / 3, result.Quantity("torque").Value, 1e-7);
    }

    [Fact]
    public void FluidTurnsRigidlyInsideACurvedSlipWall()
    {
        var couette = Couette(0.1);
        var problem =
            couette with { Boundaries = [.. couette.Boundaries, new("outer", BoundaryKind.Slip)], Method = Plain with { Degree = 6 } };
        var result = (problem with { Exact = new(Vector("-y", "x"), Field("(x^2 + y^2)/2")) }).Solve();
        Assert.InRange(result.Final.Error.VelocityH1, 0, 1e-6);
        Assert.Equal(0, result.Quantity("torque").Value, 1e-8);
    }

    [Fact]
    public void HalfAChannelWithASlipWallGivesEveryQuantityExactly()
    {
        // u = 1 − y² and p = 2μ(3 − x).
        var problem = new FlowProblem(Grid(0, 0, 3, 1, 5, 3), new Fluid(0.25, 2))
        {
            Boundaries = [Given("left", Vector("1 - y^2", "0")), new("right", BoundaryKind.Outlet), new("bottom", BoundaryKind.Slip)],
            Quantities =
            [
                new ForceQuantity("shear", "top", new Point(1, 0)), new ForceQuantity("push", "bottom", new Point(0, 1)),
                new ForceQuantity("inlet", "left", new Point(0, 1)), new TorqueQuantity("torque", "top", new Point(0, 1)),
                new FluxQuantity("flux", "left"), new MeanPressureQuantity("mean", "top"), new PressureQuantity("point", new Point(1, 0.3)),
                new VelocityQuantity("speed", new Point(2, 0.5), new Point(1, 0)), new StreamFunctionQuantity("psi", Maximum: false),
            ],
            Lines = [new BoundaryLine("wall", "top")],
        };
        var result = problem.Solve();
        double[] expected = [1.5, -2.25, -0.25, 2.25, -2.0 / 3, 0.75, 1, 0.75];
        Assert.All(expected.Zip(result.Final.Quantities), pair => Assert.Equal(pair.First, pair.Second.Value, 1e-11));
        Assert.All(result.Final.Quantities.SkipLast(1), quantity => Assert.InRange(quantity.Error.Value, 0, 1e-10));
        Assert.All(LineSamples.Of(problem.Lines[0], problem, result.Flow.Field).Points, point =>
            Assert.Equal(-0.5, point.WallShear.Value, 1e-11));
    }

    [Fact]
    public void DigitsDoNotDependOnTheThreads()
    {
        var problem = Cylinder(0.1) with { Adapt = new() { MaxLevels = 3 } };
        var one = AdaptiveLoop.Run(problem, new() { Threads = 1 });
        var three = AdaptiveLoop.Run(problem, new() { Threads = 3 });
        Assert.Equal(one.Final.Quantities, three.Final.Quantities);
    }
}
