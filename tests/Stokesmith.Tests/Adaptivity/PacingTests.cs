using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Refining;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Schemes;

namespace Stokesmith.Tests.Adaptivity;

/// <summary>How far one level refines, on made-up goals.</summary>
public class PacingTests
{
    private static readonly ErrorModel Linear = new(2, 1, 1), Quadratic = new(2, 2, 2);
    private static readonly Mesh Square = StructuredMesh.Rectangle(default, new Point(1, 1), 8, 8, GridCells.Diagonal);

    // Halving h divides the error by 2^rate, and multiplies the cells by 4 in the plane and by 8 in space.
    [Theory]
    [InlineData(2, 1, 4)]
    [InlineData(2, 3, 4)]
    [InlineData(3, 1, 8)]
    [InlineData(3, 2, 8)]
    public void TheCellsNeededFollowFromDimensionAndRate(int dimension, int rate, double cells)
    {
        var model = new ErrorModel(dimension, rate, rate);
        Assert.Equal(cells, Pace.Needed([Norm(Math.Pow(4, rate))], model).Value, 1e-12);
        Assert.Equal(cells, Math.Pow(2, model.Bisections(2)), 1e-12);

        // The squared gradient of r^λ, integrated over a ball of radius h, goes like h^(2λ − 2 + d).
        Assert.Equal(Math.Pow(2, 2 * 0.5 - 2 + dimension), Math.Pow(cells, model.OrderAtPoint(0.5)), 1e-12);
    }

    [Fact]
    public void OnlyNormsWithToleranceCanBeForeseen()
    {
        Assert.Null(Pace.Needed([], Linear));
        Assert.Null(Pace.Needed([Norm(4), Norm(null)], Linear));
        Assert.Null(Pace.Needed([Norm(4), new Goal([1], 4, IsNorm: false)], Linear));
        Assert.False(Pace.IsLikelyEnough(100, [Norm(null)], Linear));
        Assert.True(Pace.IsLikelyEnough(4, [Norm(4)], Linear));
        Assert.False(Pace.IsLikelyEnough(2, [Norm(4)], Linear));
    }

    [Theory]
    [InlineData(20)]
    [InlineData(300)]
    [InlineData(5000)]
    public void TheEarlierLevelsCostLittleBesideTheLast(double needed)
    {
        double cells = 1, work = 0;
        while (cells < needed * (1 - 1e-9))
        {
            work += cells;
            double left = needed / cells;
            cells *= Math.Min(left, Pace.Towards([Norm(left)], (int)(2000 * cells), Linear));
        }

        Assert.InRange(work / cells, 0, 0.25);
    }

    [Fact]
    public void CoarseMeshesHighDegreesAndContinuationsTakeShortSteps()
    {
        Assert.Equal(CostTuning.Growth.Usual, Pace.Towards([Norm(1e4)], 100, Linear));
        Assert.Equal(CostTuning.Growth.Usual, Pace.Towards([Norm(1e4)], 10_000, new ErrorModel(2, 4, 4)));
        var demand = new Demand(Square, [Norm(1e4)], Quadratic, Quadratic);
        Assert.True(Pace.Most(demand with { IsContinuing = true }) < Pace.Most(demand));
        Assert.True(Pace.Most(demand with { NextModel = Quadratic.AtDegree(3) }) < Pace.Most(demand));
    }

    [Fact]
    public void TheRestOfABudgetIsSpentInEvenSteps()
    {
        Assert.Equal(2.2, Pace.Within(1000, 2.2, null));
        Assert.Equal(2.2, Pace.Within(4, 2.2, needed: 1.5));
        Assert.Equal(1.5, Pace.Within(1.5, 2.2, null));
        Assert.Equal(2, CostTuning.Growth.Closure * Pace.Within(4, 2.2, null), 1e-12);
    }

    // The shares fall off from cell to cell. A bisection divides a cell's share by 2^(2·rate/dimension).
    [Theory]
    [InlineData(2, 1, 2)]
    [InlineData(2, 2, 10)]
    [InlineData(3, 2, 4)]
    public void APlanMeetsItsGoalWithLittleToSpare(int dimension, int rate, double excess)
    {
        double[] shares = Falling();
        byte[] depths = Depths(new ErrorModel(dimension, rate, rate), shares, excess, mostGrowth: 100, room: 20);
        double left = shares.Zip(depths, (share, depth) => share * Math.Pow(2, -2.0 * rate / dimension * depth)).Sum() / shares.Sum();
        Assert.InRange(excess * left, 0.5, 0.9);
        Assert.Equal(depths.OrderDescending(), depths);
    }

    [Fact]
    public void APlanKeepsToItsGrowthAndItsRoom()
    {
        double Growth(double? excess) => Depths(Linear, Falling(), excess, mostGrowth: 2, room: 20).Average(depth => 1 << depth);
        Assert.InRange(Growth(1e6), 2, 2.1);
        Assert.InRange(Growth(null), 2, 2.1);
        Assert.InRange(Growth(0.1), CostTuning.Growth.Least, 1.15);
        Assert.Equal(1, Depths(Linear, Falling(), 1e6, mostGrowth: 100, room: 1).Max());
    }

    [Fact]
    public void ACellAtASharperCornerIsBisectedMoreOften()
    {
        int Bisections(double exponent)
        {
            var corners = new Dictionary<Point, double> { [default] = exponent };
            var grading = new PointGrading(Square, Quadratic, [.. Falling().Select(_ => 1.0)], Room(20), corners, []);
            return grading.Bisections(grading.Cells.First(), threshold: 0.1);
        }

        Assert.Equal(Bisections(0.5), Bisections(0.9));
        Assert.True(Bisections(0.25) > Bisections(0.5));
    }

    private static Goal Norm(double? excess) => new([1], excess, IsNorm: true);

    private static double[] Falling() => [.. Enumerable.Range(0, Square.CellCount).Select(cell => Math.Pow(0.97, cell))];

    private static sbyte[] Room(sbyte bisections) => [.. Enumerable.Repeat(bisections, Square.CellCount)];

    private static byte[] Depths(ErrorModel model, double[] shares, double? excess, double mostGrowth, sbyte room)
    {
        var grading = new PointGrading(Square, model, shares, Room(room), new Dictionary<Point, double>(), []);
        var plan = new RefinementPlan([new Goal(shares, excess, IsNorm: true)], shares, Room(room), grading, model);
        return plan.Depths(plan.Threshold(CostTuning.Growth.Least, mostGrowth));
    }
}
