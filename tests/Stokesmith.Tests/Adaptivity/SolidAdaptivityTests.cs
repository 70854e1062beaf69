using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Solid;
using Stokesmith.Algebra.Memory;
using Stokesmith.Files.Cases;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Meshes.Solid.Refining;
using Stokesmith.Reproduction;
using Stokesmith.Schemes;
using Stokesmith.Tests.Tool;

namespace Stokesmith.Tests.Adaptivity;

public class SolidAdaptivityTests
{
    private const string Step = """
        domain.polygon = [[0, 0], [1, 0], [1, 1], [-1, 1], [-1, -1], [0, -1]]
        domain.extrude = [0, 0.6]
        domain.size = 1
        fluid.viscosity = 1
        domain.names = ["wall", "in", "wall", "wall", "out", "wall"]
        flow.equations = "stokes"
        boundary = { back.type = "slip", front.type = "slip", in.velocity = ["y*(y - 1)", 0, 0], out.type = "outlet" }
        method.degree = 2

        """;

    [Fact]
    public void ADuctMeetsItsToleranceByRaisingTheDegree()
    {
        var result = Duct("quantity.flux.tolerance=2e-5").Solve();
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
        var result = Duct("quantity.flux.tolerance=1e-12", "method.degree=2").Run();
        Assert.Equal(RunStatus.Budget, result.Status);
        Assert.Matches(@"quantity.flux.tolerance = 1e-12 is out of reach, and about \de-[78] can be met: .* 4 GB", result.Message);
        Assert.Equal(CostTuning.Forecast.LeastLevels, result.Levels.Count);
    }

    // Equal shares of a smooth error fall as the cells to the power −4/3, so a thousand times the cells divide it by 10,000.
    [Theory]
    [InlineData(1e4, false)]
    [InlineData(1e5, true)]
    public void OnlyAToleranceThatTheBestMeshWouldMissIsGivenUp(double excess, bool isGivenUp)
    {
        var problem = Problem("domain = { box = [0, 0, 0, 1, 1, 1], divisions = [2, 2, 2] }\nfluid.viscosity = 1");
        var model = new ErrorModel(Dimension: 3, Degree: 2, Rate: 2);
        var goal = new Goal([.. Enumerable.Repeat(1.0, problem.Mesh.CellCount)], excess, IsNorm: false) { Tolerance = ("key", 1, false) };
        int vertices = (int)(1000 * problem.Mesh.CellCount / CostTuning.Forecast.CellsPerVertex);
        string reason = MemoryReach.WhyOutOfReach(problem, Singularities.Of(problem), new(problem.Mesh, [goal], model, model), vertices);
        Assert.Equal(isGivenUp, reason is not null);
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

    private static FlowProblem Duct(params string[] settings) => CaseFile.Read(
        Workspace.Source("bench/cases/solid/duct.toml"),
        [Setting.Parse("domain.divisions=[2, 4, 2]"), .. settings.Select(setting => Setting.Parse(setting))]).Problem;

    private static FlowProblem Problem(string text) => CaseFile.Parse(text, "case.toml").Problem;
}
