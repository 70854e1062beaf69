using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Reproduction;
using Stokesmith.Runtime;

namespace Stokesmith.Tests.Bounds;

/// <summary>A bound is never below the error, and seldom far above it.</summary>
public class ValidityTests
{
    [Fact]
    public void NoRandomProblemHasABoundBelowItsError() =>
        Assert.All(Enumerable.Range(0, 12), seed => Assert.True(new RandomFlow(seed).Measure().Hold, $"seed {seed}"));

    [Fact]
    public void TheVelocityBoundIsSharp() => Assert.All(SharpnessCases.All().Where(known => known.Name != "L-shape, level 5"), known =>
    {
        var run = known.Problem.Solve();
        Assert.InRange(run.Final.Bound.Velocity / SharpnessCases.TrueError(run), 1, known.Most);
    });

    [Theory]
    [InlineData(false, 8)]
    [InlineData(true, 1.6)]
    public void ThePressureBoundIsSharpAndTheLowerBoundsHold(bool enrich, double most)
    {
        var level = (Nakao.Example2(Nakao.Square(10, GridCells.Diagonal)) with { Method = new() { Enrich = enrich } }).Solve().Final;
        Assert.InRange(level.Bound.Pressure.Value / level.Error.PressureL2.Value, 1, most);
        Assert.InRange(level.Bound.VelocityLower.Value / level.Error.VelocityH1, enrich ? 0.9 : 0.7, 1);
        Assert.Equal(enrich, level.Bound.Constants.GetValueOrDefault("pressure_lower") is > 0 and var low && low <= level.Error.PressureL2);
    }

    [Fact]
    public void AToleranceIsMetWithProof()
    {
        var level = (Nakao.Example2(Nakao.Square(4, GridCells.Diagonal)) with { Adapt = new() { Tolerance = 1e-4 } }).Solve().Final;
        Assert.InRange(level.Bound.Velocity, level.Error.VelocityH1, 1e-4 * 4 / 7);
    }

    // No quadrature point sees the vortex, so the computed flow is at rest. The exact one has |u|₁ = 2√π, whatever the width.
    [Theory]
    [InlineData(GridCells.Diagonal)]
    [InlineData(GridCells.Quadrilateral)]
    internal void AForceTooSharpForTheMeshIsEnclosed(GridCells cells)
    {
        (string, string)[] parts = [("a", "(x - 0.4137)/1e-4"), ("b", "(y - 0.6311)/1e-4"), ("g", "exp(-a^2 - b^2)")];
        var vortex = Nakao.Example1(Nakao.Square(4, cells)).Manufactured(Setups.Vector("-2*b*g", "2*a*g", parts), 0);
        var level = (vortex with { Exact = null }).Solve().Final;
        Assert.InRange(level.VelocityNorm, 0, 1e-6);
        Assert.InRange(level.Bound.Velocity, 2 * Math.Sqrt(Math.PI), double.MaxValue);
    }

    [Fact]
    public void AForceThatJumpsAlongMeshLinesKeepsASharpBound()
    {
        var problem = SharpnessCases.Stirred(Nakao.Square(5, GridCells.Diagonal)) with { Force = Setups.Vector("0", "if(x < 0.6, 1, 0)") };
        AssertSharp(problem, 1.2);
    }

    [Fact]
    public void SeparatePartsAndAPinchAreBounded()
    {
        var apart = SharpnessCases.Cut(7, 1, p => Math.Abs(p.X - 0.5) > 0.5 / 7);
        var touching = SharpnessCases.Cut(6, 1, p => p.X < 0.5 == p.Y < 0.5);
        Assert.NotNull(AssertSharp(SharpnessCases.Stirred(apart), 1.3).Final.Bound.Pressure);
        Assert.NotNull(AssertSharp(SharpnessCases.Stirred(Pinches.Separate(touching).Mesh), 1.3).Final.Bound.Pressure);
        Assert.Contains("touches itself", SharpnessCases.Stirred(touching).Solve().NoBoundReason);
    }

    [Fact]
    public void ASlitHasABoundForTheVelocityOnly()
    {
        // The cells below the slit, from (0, ½) to (½, ½), get their own copies of its vertices.
        var grid = Nakao.Square(4, GridCells.Diagonal);
        List<Point> vertices = [.. grid.Vertices, new(0, 0.5), new(0.25, 0.5)];
        int[] Corners(int cell) => Array.ConvertAll(grid.CellVertices(cell).ToArray(), vertex =>
            grid.Position(cell, new Point(0.3, 0.3)).Y < 0.5 ? vertices.LastIndexOf(vertices[vertex]) : vertex);
        var slit = new Mesh([.. vertices], ReferenceCell.Triangle, [.. Enumerable.Range(0, grid.CellCount).SelectMany(Corners)], []);
        Assert.Null(AssertSharp(SharpnessCases.Stirred(slit), 1.3).Final.Bound.Pressure);
    }

    [Fact]
    public void AReactionByRegionIsBounded()
    {
        var grid = Nakao.Square(6, GridCells.Diagonal);
        int[] corners = [.. Enumerable.Range(0, grid.CellCount).SelectMany(cell => grid.CellVertices(cell).ToArray())];
        IReadOnlyList<Group> Regions(int cell) => grid.Position(cell, new Point(0.3, 0.3)).X < 0.5 ? [new("sand")] : [];
        var mesh = new Mesh(
            [.. grid.Vertices], ReferenceCell.Triangle, corners, [], [.. Enumerable.Range(0, grid.CellCount).Select(Regions)]);
        AssertSharp(SharpnessCases.Stirred(mesh) with { Reaction = new(0, [("sand", 100)]) }, 1.3);
    }

    [Fact]
    public void TheThreadCountChangesNoDigit()
    {
        double Bound(int threads)
        {
            using var scope = Workers.Use(threads, CancellationToken.None);
            return SharpnessCases.Stirred(SharpnessCases.HoledSquare(24)).Solve().Final.Bound.Velocity;
        }

        Assert.Equal(Bound(1), Bound(3));
    }

    private static RunResult AssertSharp(FlowProblem problem, double most)
    {
        var run = problem.Solve();
        Assert.InRange(run.Final.Bound.Velocity / SharpnessCases.TrueError(run), 1, most);
        return run;
    }
}
