using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Reproduction;
using Stokesmith.Schemes.Plane.StreamFunctions;
using static Stokesmith.Reproduction.Setups;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Schemes;

public class StreamFunctionTests
{
    [Fact]
    public void AHoleTakesTheLevelOfTheFluxPastIt()
    {
        // Between the cylinders passes ∫(4/r − r)/3 dr from 1 to 2, anticlockwise.
        var problem =
            Couette(1, 0.4) with { Method = new() { Degree = 5 }, Quantities = [new StreamFunctionQuantity("psi", Maximum: true)] };
        Assert.Equal((4 * Math.Log(2) - 1.5) / 3, problem.Solve().Quantity("psi").Value, 1e-7);
    }

    [Fact]
    public void ThroughFlowRaisesItByTheFlux()
    {
        var problem = Cylinder(0.1) with
        {
            Method = new() { Estimator = EstimatorKind.None },
            Quantities = [new StreamFunctionQuantity("psi", Maximum: true)]
        };
        Assert.Equal(0.2 * 0.41, problem.Solve().Quantity("psi").Value, 1e-10);
    }

    [Fact]
    public void TheExtremumIsFoundBetweenTheNodes()
    {
        var problem = new FlowProblem(Grid(0, 0, 1, 1, 5, 7), new Fluid(1))
        {
            Method = new() { Degree = 5 },
            Quantities = [new StreamFunctionQuantity("psi", Maximum: true, BetweenNodes: true)],
        }.Manufactured(Vector("x^2*(1 - x)*(1 - 2*y)", "-x*(2 - 3*x)*y*(1 - y)"), Field("0"), RectangleSides);
        var psi = problem.Solve().Quantity("psi");
        Assert.Equal(1.0 / 27, psi.Value, 1e-11);
        Assert.InRange((psi.Position.Value - new Point(2.0 / 3, 0.5)).Length, 0, 1e-7);
    }

    [Fact]
    public void ASourceLeavesNoStreamFunction()
    {
        var problem = Couette(1) with
        {
            Exact = null,
            Boundaries = [Given("inner", Vector("x", "y")), new("outer", BoundaryKind.Outlet)],
            Quantities = []
        };
        Assert.Null(StreamFunction.Of(problem, problem.Solve().Flow.Field));
    }
}
