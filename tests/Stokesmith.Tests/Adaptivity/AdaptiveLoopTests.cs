using Stokesmith.Adaptivity;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Reproduction;
using Stokesmith.Schemes.Plane.StreamFunctions;
using static Stokesmith.Reproduction.Setups;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Adaptivity;

public class AdaptiveLoopTests
{
    private static readonly MethodSettings Residual = new() { Estimator = EstimatorKind.Residual };

    [Theory]
    [InlineData("Bulk", null)]
    [InlineData("Bulk", 0.5)]
    [InlineData("Mean", null)]
    [InlineData("Maximum", null)]
    public void AdaptivityRestoresTheRateOnTheLShape(string marking, double? theta)
    {
        var adapt = new AdaptSettings { Marking = Enum.Parse<MarkingKind>(marking), Theta = theta, MaxVertices = 1500 };
        var levels = (LShape() with { Method = Residual, Adapt = adapt }).Solve().Levels;
        var first = levels.First(level => level.Unknowns > 2000);
        var last = levels[^1];
        Assert.InRange(Slope(first.Unknowns, first.Error.VelocityH1, last.Unknowns, last.Error.VelocityH1), -1.35, -0.9);
        Assert.InRange(last.Vertices, 700, 1500);
    }

    [Fact]
    public void UniformRefinementHasTheCornersRate()
    {
        var levels = (LShape() with { Method = Residual, Adapt = new() { Marking = MarkingKind.Uniform, MaxLevels = 4 } }).Solve().Levels;
        Assert.Equal(4, levels.Count);
        Assert.Equal(0.544, Math.Log2(levels[2].Error.VelocityH1 / levels[3].Error.VelocityH1), 0.02);
    }

    [Fact]
    public void ResidualIndicatorFindsTheCylindersForces()
    {
        var result = (Cylinder(0.1) with { Method = Residual, Adapt = new() { MaxVertices = 6000 } }).Solve();
        Assert.Equal(CylinderDrag, result.Quantity("drag").Value, 2e-3);
        Assert.Equal(CylinderLift, result.Quantity("lift").Value, 1e-4);
        Assert.Equal(CylinderPressureDifference, result.Quantity("pressure_difference").Value, 2e-4);
    }

    [Fact]
    public void ABudgetThatEndsTheRunIsNotReportedAsMet()
    {
        var result = (Kovasznay(1) with { Method = new() { Degree = 2 }, Adapt = new() { Tolerance = 1e-6, MaxVertices = 300 } }).Run();
        Assert.Equal(RunStatus.Budget, result.Status);
        Assert.Contains("max_vertices", result.Message, StringComparison.Ordinal);
        Assert.InRange(result.Final.Vertices, 250, 300);
    }

    [Fact]
    public void NumbersThatOverflowFailTheRun()
    {
        var pressure = new PressureQuantity("p", new Point(0.1, 0.9)) { Scale = 1e300 };
        var result = (Cavity(4, 1e-20) with { Quantities = [pressure] }).Run();
        Assert.Equal(RunStatus.Failed, result.Status);
        Assert.Contains("overflow", result.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void NoCellIsRefinedBelowTheSmallestSize()
    {
        var result = (LShape() with { Exact = null, Adapt = new() { Tolerance = 1e-3, MinSize = 0.05 }, Method = new() { Degree = 2 } })
            .Run();
        var mesh = result.Flow.Field.Mesh;
        Assert.Equal(RunStatus.Budget, result.Status);
        Assert.InRange(Enumerable.Range(0, mesh.CellCount).Min(mesh.Size), 0.05 / 3, 0.05);
    }

    [Fact]
    public void AJumpInTheDataIsNamedAndEndsWithinABudget()
    {
        var result = (Cavity(8, 100) with { Quantities = [], Adapt = new() { Tolerance = 0.5, MaxVertices = 1000 } }).Run();
        Assert.Equal(RunStatus.Budget, result.Status);
        Assert.Contains("jumps at", result.Message, StringComparison.Ordinal);
        Assert.Contains(result.Warnings, warning => warning.Contains("cannot fall", StringComparison.Ordinal));
    }

    [Fact]
    public void CoarseningMovesVerticesWithinTheBudget()
    {
        var adapt = new AdaptSettings { Marking = MarkingKind.Mean, Coarsen = true, MaxVertices = 400 };
        var levels = (LShape() with { Method = Residual, Adapt = adapt }).Solve().Levels;
        Assert.All(levels, level => Assert.InRange(level.Vertices, 0, 400));
        Assert.True(levels[^1].Error.VelocityH1 < 0.7 * levels.First(level => level.Vertices > 360).Error.VelocityH1);
    }

    [Fact]
    public void ContinuationAlternatesWithRefinement()
    {
        var result = (Cavity(8, 5000) with { Quantities = [], Adapt = new() { MaxVertices = 4000 } }).Solve();
        Assert.True(result.Levels[0].Continuation < 1 && result.Final.Continuation == 1);
        Assert.Equal(-0.122233, StreamFunction.Of(result.Problem, result.Flow.Field).Extremum(false, true).Value, 2e-4);
    }

    [Fact]
    public void AFailureNamesTheReynoldsNumberReached()
    {
        var result = Cavity(8, 1e5).Run();
        Assert.Equal(RunStatus.Failed, result.Status);
        Assert.Matches("reached a Reynolds number of about [1-9][0-9]+ of [0-9]+.*Try a finer mesh", result.Message);
    }

    [Fact]
    public void ResumingGivesTheLevelsOfAnUnbrokenRun()
    {
        var problem =
            Kovasznay(1) with { Quantities = [new VelocityQuantity("u", new Point(0.3, 0.1), new Point(1, 0)) { Tolerance = 1e-6 }] };
        var checkpoints = new List<Checkpoint>();
        var whole = AdaptiveLoop.Run(problem, new() { OnLevel = run => checkpoints.Add(run.Checkpoint) });
        Assert.True(checkpoints.Count > 2);
        Assert.All(checkpoints, checkpoint => Assert.Equal(
            whole.Levels.Select(level => (level.Unknowns, level.Iterations, level.Quantities[0])),
            AdaptiveLoop.Run(problem, new() { Resume = checkpoint })
                .Levels.Select(level => (level.Unknowns, level.Iterations, level.Quantities[0]))));
    }
}
