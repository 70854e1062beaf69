using Stokesmith.Adaptivity;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Flows;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes.Plane;
using Stokesmith.Reproduction;
using Stokesmith.Runtime;
using static Stokesmith.Reproduction.Setups;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Adaptivity;

public class EndOfRunTests
{
    /// <summary>The vortex is far narrower than the cells of the first mesh.</summary>
    private static FlowProblem NarrowVortex(int maxVertices)
    {
        var peak = ("g", "exp(-4e6*((x - 0.31)^2 + (y - 0.43)^2))");
        return new FlowProblem(UnitSquare(8, GridCells.Diagonal), new Fluid(1))
        {
            Force = Vector("1 - 1e9*(y - 0.43)*g", "1e9*(x - 0.31)*g", peak),
            Adapt = new() { AbsoluteTolerance = 1e-3, MaxVertices = maxVertices },
        };
    }

    [Fact]
    public void APeakThatTheBudgetLeavesUnseenMeetsNoTolerance()
    {
        var cramped = NarrowVortex(150).Run();
        Assert.Equal(RunStatus.Budget, cramped.Status);
        Assert.Contains("adapt.max_vertices", cramped.Message);
        var resumed = AdaptiveLoop.Run(NarrowVortex(1000), new() { Resume = cramped.Checkpoint });
        Assert.InRange(resumed.Final.VelocityNorm, 0.01, 1);
        Assert.InRange(NarrowVortex(1000).Run().Final.VelocityNorm, 0.01, 1);
    }

    [Fact]
    public void ATightBudgetAloneRaisesNoDoubt()
    {
        var problem = NarrowVortex(100) with { Force = Vector("1e-2*sin(y)", "0") };
        Assert.Equal(RunStatus.Converged, problem.Run().Status);
    }

    [Fact]
    public void RefinementGoesOnIfTheQuantitiesShowTheFlowUnresolved()
    {
        var result = (Kovasznay(1) with
        {
            Method = new() { Scheme = SchemeKind.Mini, Estimator = EstimatorKind.Residual },
            Quantities = [new VelocityQuantity("u", new Point(0.3, 0.1), new Point(1, 0))],
            Adapt = new() { AbsoluteTolerance = 1000 },
        }).Run();
        Assert.Equal((RunStatus.Converged, null), (result.Status, result.Message));
        Assert.True(result.Levels.Count > 1);
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("does not resolve", StringComparison.Ordinal));
    }

    /// <summary>A mesh keeps its ordering for later runs, and must not keep a cancellation in its place.</summary>
    [Fact]
    public void ACancelledOrderingLeavesItsMeshFitForTheNextRun()
    {
        static FlowProblem Problem() => Cavity(24, 10) with { Quantities = [], Method = new() { Estimator = EstimatorKind.None } };
        var problem = Problem();
        using var stop = new CancellationTokenSource();
        using (Workers.Use(1, stop.Token))
        {
            var pattern = new RimNumbering(new ProductSpace(new Space(problem.Mesh, Element.Lagrange(ReferenceCell.Triangle, 2)))).Pattern;
            stop.Cancel();
            Assert.Throws<OperationCanceledException>(() => pattern.Tree);
        }
        Assert.Equal(Problem().Solve().Checkpoint.Iterate.State, problem.Solve().Checkpoint.Iterate.State);
    }
}
