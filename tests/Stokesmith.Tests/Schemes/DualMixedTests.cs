using Stokesmith.Adaptivity;
using Stokesmith.Files.Results;
using Stokesmith.Flows;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Refining;
using Stokesmith.Reproduction;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Plane.DualMixed;
using Stokesmith.Schemes.Plane.StreamFunctions;
using static Stokesmith.Reproduction.Setups;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Schemes;

public class DualMixedTests
{
    private static readonly MethodSettings Mixed = new() { Scheme = SchemeKind.DualMixed };

    [Theory]
    [InlineData(0, "Newtonian")]
    [InlineData(1, "Gradient")]
    [InlineData(2, "Newtonian")]
    [InlineData(2, "Shear")]
    public void ReductionEqualsTheUnreducedSystem(int holes, string rate)
    {
        Outline[] cutOut =
            [Outline.Polygon([new(1, 0.7), new(1.8, 1), new(1, 1.4)], ["a", "a", "a"]),
             Outline.Polygon([new(2.6, 0.6), new(3.3, 0.7), new(3, 1.3)], ["b", "b", "b"])];
        var mesh = DomainMesher.Generate(Outline.Rectangle(default, new Point(4, 2)), cutOut[..holes], 1.5);
        var fluid = rate == "Newtonian"
            ? new Fluid(1)
            : Fluid.Of(new CarreauLaw(1, 0.5, 1, 0.5) { Rate = Enum.Parse<RateKind>(rate) }, 1);

        // The data have a net flux, and one hole is a source.
        var problem = new FlowProblem(mesh, fluid)
        {
            Equations = Equations.Stokes,
            Force = Vector("exp(x*y/4)", "3*sin(x)"),
            Boundaries = [Given("left", Vector("y*(2 - y)", "0")), Given("top", Vector("sin(x)", "0.1")),
                Given("a", Vector("x - y", "x + y - 2"))],
        };
        using var scheme = new DualMixedScheme(problem.AsPlaneSteady(), mesh);
        var field = (DualMixedField)Solution.Of(scheme).Field;
        var full = new UnreducedSystem(mesh);
        full.Solve(field.Law.Stress, field.Data);
        Assert.Equal(full.Size, scheme.Unknowns);
        Assert.InRange(Math.Abs(full.Multiplier), 1e-3, 1);
        Assert.Equal(full.Multiplier, field.Data.Multiplier(0), 1e-12);
        Assert.All(Enumerable.Range(0, mesh.CellCount), cell =>
        {
            Assert.InRange((full.Gradient(cell) - field.Gradients[cell]).NormSquared, 0, 1e-18);
            Assert.InRange((full.Stress(cell, mesh.Corner(cell, 1)) - field.Stress(cell, mesh.Corner(cell, 1))).NormSquared, 0, 1e-18);
            Assert.InRange((full.Velocity(cell) - field.Velocities[cell]).Length, 0, 1e-9);
            Assert.Equal(full.Pressure(cell), field.Pressures[cell], 1e-9);
        });
    }

    [Theory]
    [InlineData(0.0, 0.0, 54)]
    [InlineData(0.5, 0.5, 36)]
    public void LinearFlowStaysExactOnASteeplyGradedMesh(double x, double y, int bisections)
    {
        var mesh = Grid(0, 0, 1, 1, 4, 4);
        for (int i = 0; i < bisections; i++)
        {
            var last = mesh;
            mesh = Bisection.Refine(last, [.. Enumerable.Range(0, last.CellCount).Select(cell =>
                (byte)(last.CellVertices(cell).ToArray().Any(vertex => last.Vertices[vertex] == new Point(x, y)) ? 1 : 0))]).Mesh;
        }

        var problem = new FlowProblem(mesh.AsRoot(), new Fluid(1))
        { Equations = Equations.Stokes, Method = Mixed with { Estimator = EstimatorKind.Theta } };
        var level = problem.Manufactured(Vector("x + 2*y", "3*x - y"), Field("7"), RectangleSides).Solve().Final;
        Assert.InRange(level.Estimate.Value / level.Error.VelocityL2, 0.9, 1 + 1e-9);
        Assert.InRange(level.Error.VelocityH1 + level.Error.Others["stress"], 0, 1e-10);
    }

    [Fact]
    public void ShearRateLawConvergesAtFirstOrder()
    {
        var problem = new FlowProblem(Grid(0, 0, 1, 1, 8, 8), Fluid.Of(new CarreauLaw(1, 0.1, 1, 0.5), 1))
        { Equations = Equations.Stokes, Method = Mixed };
        var levels = problem.Manufactured(Vector("sin(2*x)*cos(2*y) + y", "-cos(2*x)*sin(2*y)"), Field("x*y + 100"), RectangleSides)
            .Uniform(4).Solve().Levels;
        var coarse = levels[^2].Error;
        var fine = levels[^1].Error;
        Assert.Equal(1, Math.Log2(coarse.VelocityH1 / fine.VelocityH1), 0.1);
        Assert.Equal(1, Math.Log2(coarse.Others["total"] / fine.Others["total"]), 0.1);
        Assert.InRange(fine.Others["total"] / levels[^1].Estimate.Value, 0.7, 1.3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TorqueOnARotatingCylinderConvergesAtSecondOrder(bool withLaw)
    {
        var problem = LawFlows.Couette(new CarreauLaw(1, withLaw ? 0.3 : 1, 2, 0.5), 1, 0.4);
        var method = Mixed with { Estimator = EstimatorKind.None };
        var levels = (problem with { Fluid = withLaw ? problem.Fluid : new Fluid(1), Method = method }).Uniform(4).Solve().Levels;
        double Miss(Index level) => Math.Abs(levels[level].Quantities[0].Value - 1);
        Assert.InRange(Miss(^1), 0, 2e-3);
        Assert.Equal(2, Math.Log2(Miss(^2) / Miss(^1)), 0.2);
    }

    [Fact]
    public void ForcesBalanceTheLoadExactly()
    {
        var problem = Cavity(5, 0.5) with { Equations = Equations.Stokes, Force = Vector("x^2", "1"), Boundaries = [], Method = Mixed };
        var result = (problem with { Quantities = [.. RectangleSides.Select(side => new ForceQuantity(side, side, new Point(0.6, 0.8)))] })
            .Solve();
        Assert.Equal(0.6 / 3 + 0.8, result.Final.Quantities.Sum(quantity => quantity.Value), 1e-12);
    }

    [Fact]
    public void SolutionFileHasBothStresses()
    {
        var problem = new FlowProblem(Grid(0, 0, 1, 1, 2, 2), new Fluid(3)) { Equations = Equations.Stokes, Method = Mixed };
        var field = problem.Manufactured(Vector("2*y", "0"), Field("0"), RectangleSides).Solve().Flow.Field;
        double[] Value(string name)
        {
            var components = new double[9];
            PointField.Of(problem, field).Single(written => written.Name == name)
                .Evaluate(1, default, field.Sample(1, default), components);
            return Array.ConvertAll(components, value => Math.Round(value, 10) + 0);
        }

        Assert.Equal([0, 6, 0, 0, 0, 0, 0, 0, 0], Value("stress"));
        Assert.Equal([0, 6, 0, 6, 0, 0, 0, 0, 0], Value("physical_stress"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-4)]
    public void ToleranceOnTheVelocityIsMetInAnyUnits(double viscosity)
    {
        var result = (LShape(viscosity: viscosity) with { Method = Mixed, Adapt = new() { Tolerance = 0.1 } }).Solve();
        Assert.Equal("theta-hat", result.Final.Estimate.Name);
        Assert.InRange(result.Final.Error.VelocityH1 / result.Final.VelocityNorm, 0.04, 0.1);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void IterationCanBeFinishedAfterTheEnrichedCheckFreedItsFactors()
    {
        var result = (GaticaExamples.Problem(3) with { Adapt = new() { Tolerance = 0.2 } }).Solve();
        Assert.InRange(result.Final.Error.VelocityH1 / result.Final.VelocityNorm, 0.05, 0.2);
    }

    [Fact]
    public void StreamFunctionFromTheFluxesAgreesWithTheSolvedOneAroundAHole()
    {
        var run = (Couette(1, 0.2) with { Equations = Equations.Stokes, Method = Mixed, Quantities = [] }).Solve();
        var summed = MixedStream.Of(run.Problem, (DualMixedField)run.Flow.Field).Value;
        var solved = StreamFunction.Of(run.Problem, run.Flow.Field);
        double largest = solved.Values.Max(Math.Abs);
        Assert.All(Enumerable.Range(0, run.Flow.Field.Mesh.CellCount), cell =>
            Assert.Equal(solved.At(cell, default).Value, summed.Values[summed.Space.CellUnknowns(cell)[0]], 0.01 * largest));
    }

    [Fact]
    public void AToleranceAtAPointDoesNotDrawAllCellsThere()
    {
        var a = new Point(-0.3, 0.37);
        var b = new Point(-0.6, -0.41);
        var problem = LShape() with { Method = Mixed, Quantities = [new PressureQuantity("drop", a, b) { Tolerance = 0.1 }] };
        var run = (problem with { Adapt = new() { MaxVertices = 4000 } }).Solve();
        var pressure = problem.Exact.Pressure;
        Assert.InRange(run.Quantity("drop").Error.Value, Math.Abs(run.Quantity("drop").Value - pressure.At(a) + pressure.At(b)), 0.1);
        Assert.InRange(Enumerable.Range(0, run.Final.Cells).Min(run.Flow.Field.Mesh.Size), 1e-6, 1);
    }

    [Fact]
    public void NamedEstimatorMeetsAToleranceOnlyWithACaveat()
    {
        var method = Mixed with { Estimator = EstimatorKind.ThetaHat };
        Assert.Contains("unknown factor",
            Assert.Single((LShape() with { Method = method, Adapt = new() { Tolerance = 0.3 } }).Solve().Warnings));
    }

    [Fact]
    public void AreaWeightsMatterOnlyWhereAreasDiffer()
    {
        double Change(FlowProblem problem) => Math.Abs(
            problem.Solve().Final.Estimate.Value
            - (problem with { Method = Mixed with { VertexAverage = VertexAverage.Area } }).Solve().Final.Estimate.Value);
        Assert.InRange(Change(GaticaExamples.Problem(2).Uniform(2)), 0, 1e-12);
        Assert.InRange(Change(LShape() with { Method = Mixed }), 1e-6, 0.2);
    }

    [Fact]
    public void ThreadsAndResumingChangeNoDigit()
    {
        var problem = GaticaExamples.Problem(3);
        var whole = AdaptiveLoop.Run(problem.Adaptive(9), new() { Threads = 1 });
        var resumed = AdaptiveLoop.Run(problem.Adaptive(9), new() { Threads = 3, Resume = problem.Adaptive(5).Solve().Checkpoint });
        Assert.Equal(whole.Final.Unknowns, resumed.Final.Unknowns);
        Assert.Equal(whole.Final.Estimate.Value, resumed.Final.Estimate.Value, 1e-9);
        Assert.Equal(whole.Checkpoint.Iterate.State, AdaptiveLoop.Run(problem.Adaptive(9), new() { Threads = 3 }).Checkpoint.Iterate.State);
    }

    [Fact]
    public void WhatTheSchemeLacksIsRefusedWithTheSchemeToUse()
    {
        var faults = Assert.Throws<InputException>(() =>
            (BrinkmanChannel(2, 1, 1) with { Method = Mixed with { Degree = 2 } }).Run()).Faults;
        Assert.Equal(["method.scheme", "method.scheme", "method.degree", "boundary.left.type", "boundary.right.type"],
            faults.Select(fault => fault.Key));
        Assert.All(faults, fault => Assert.Contains("taylor-hood", fault.Cause));
        Assert.Contains("dual-mixed",
            Assert.Throws<InputException>(() => (LShape() with { Method = new() { Estimator = EstimatorKind.Theta } }).Run()).Message);
    }
}
