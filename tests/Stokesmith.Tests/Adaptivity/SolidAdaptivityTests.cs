using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Solid;
using Stokesmith.Algebra.Memory;
using Stokesmith.Files.Cases;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Meshes.Solid.Refining;
using Stokesmith.Reproduction;
using Stokesmith.Tests.Tool;

namespace Stokesmith.Tests.Adaptivity;

public class SolidAdaptivityTests
{
    private const string Step = """
        domain = { polygon = [[0, 0], [1, 0], [1, 1], [-1, 1], [-1, -1], [0, -1]], extrude = [0, 0.6], size = 1 }
        fluid.viscosity = 1
        flow = { equations = "stokes", force = ["-y", "x", 0] }
        boundary = { back.type = "slip", front.type = "slip" }
        method.degree = 2

        """;

    [Fact]
    public void ADuctMeetsItsToleranceByRaisingTheDegree()
    {
        Setting[] settings = [Setting.Parse("domain.divisions=[2, 4, 2]"), Setting.Parse("quantity.flux.tolerance=2e-5")];
        var result = CaseFile.Read(Workspace.Source("bench/cases/solid/duct.toml"), settings).Problem.Solve();
        Assert.Equal(0.00714630241, result.Quantity("flux").Value, result.Quantity("flux").Error.Value);
        Assert.Equal(0.028467958032, result.Quantity("fastest").Value, result.Quantity("fastest").Error.Value);
        Assert.True(result.Final.Degree > 2);
        Assert.All(result.Levels.Zip(result.Levels.Skip(1)), pair =>
            Assert.InRange(pair.Second.Cells, pair.First.Cells, 1.2 * CostTuning.Tetrahedra.FinishingGrowth * pair.First.Cells));
    }

    [Fact]
    public void AToleranceBeyondTheMemoryEndsEarlyWithWhatCanBeHad()
    {
        MemoryBudget.Total = 4L << 30;
        var result = Problem(Step + "adapt.tolerance = 1e-5").Run();
        Assert.Equal(RunStatus.Budget, result.Status);
        Console.WriteLine(result.Message + string.Join(" ", result.Levels.Select(l => $"{l.Cells}:{l.ErrorOverTolerance}")));
        Assert.Matches(@"adapt.tolerance = 1e-5 is out of reach, and about \de-[23] can be met: the memory of 4 GB", result.Message);
        Assert.Equal(CostTuning.Forecast.LeastLevels, result.Levels.Count);
    }

    [Fact]
    public void AToleranceWithinReachIsPursued()
    {
        var result = Problem(Step + "adapt.tolerance = 0.15").Solve();
        Console.WriteLine(result.Message + string.Join(" ", result.Levels.Select(l => $"{l.Cells}:{l.ErrorOverTolerance}")));
        Assert.True(result.Levels.Count > CostTuning.Forecast.LeastLevels);
    }

    [Fact]
    public void OnlyTheCellsAlongASingularEdgeAreGraded()
    {
        var problem = Problem(Step);
        var mesh = problem.Mesh;
        var singularities = Singularities.Of(problem);
        double[] shares = [.. Enumerable.Repeat(1.0, mesh.CellCount)];
        var grading = new EdgeGrading(mesh, singularities, shares, [.. Enumerable.Repeat((sbyte)50, mesh.CellCount)]);
        var bisector = TetrahedronBisection.Instance;
        var graded = grading.Refine(bisector, bisector.Refine(mesh, new byte[mesh.CellCount]), threshold: 1e-30).Mesh;
        static int OnEdge(ReadOnlySpan<Point> vertices) => vertices.ToArray().Count(vertex => vertex is { X: 0, Y: 0 });
        Assert.InRange((OnEdge(graded.Vertices) - 1.0) / (OnEdge(mesh.Vertices) - 1), 2, 8);
        Assert.InRange(graded.CellCount, mesh.CellCount, 20 * mesh.CellCount);
    }

    [Theory]
    [InlineData("method.degree = 6", "degrees 2 to 5 in three dimensions")]
    [InlineData("method.scheme = 'dual-mixed'", "not a three-dimensional one")]
    public void AMethodThatIsNotForSolidsIsRefused(string setting, string message)
    {
        string text = Step.Replace("method.degree = 2", setting, StringComparison.Ordinal);
        Assert.Contains(message, Assert.Throws<InputException>(() => Problem(text).Run()).Message, StringComparison.Ordinal);
    }

    private static FlowProblem Problem(string text) => CaseFile.Parse(text, "case.toml").Problem;
}
