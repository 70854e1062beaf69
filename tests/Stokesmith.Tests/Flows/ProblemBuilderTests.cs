using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using static Stokesmith.Tests.Files.Cases.SampleCases;

namespace Stokesmith.Tests.Flows;

public class ProblemBuilderTests
{
    private const string Square = "domain = { rectangle = [0, 0, 1, 1], divisions = [3, 3] }\nfluid.viscosity = 1\n";
    private const string Disc = "domain = { circle = { center = [1, 2], radius = 1 }, name = \"rim\", size = 0.5 }\nfluid.viscosity = 1\n";

    [Fact]
    public void ANetFluxIntoAnEnclosureIsRefusedWithEachBoundarysFlux()
    {
        string fault = Assert.Single(Faults(Square, "boundary.left.velocity=[6*y*(1 - y), 0]", "boundary.right.velocity=[0.99, 0]"));
        Assert.Contains("net flux of 0.01 into", fault);
        Assert.Contains("left -1, right 0.99", fault);
    }

    [Theory]
    [InlineData("sin(pi*y)", "2/pi", 0)]
    [InlineData("if(abs(y - 0.41) < 0.02, 25, 0)", "1", 0)]
    [InlineData("sqrt(y)", "2/3", 0)]
    [InlineData("4*y*(1 - y)", "0.6667", 1)]
    public void BalancedDataPassHoweverBadlyTheMeshResolvesThem(string inflow, string outflow, int warnings) =>
        Assert.Equal(
            warnings, Problem(Square, $"boundary.left.velocity=[{inflow}, 0]", $"boundary.right.velocity=[{outflow}, 0]").Warnings.Count);

    [Fact]
    public void TheFluxFollowsCurvedBoundaries()
    {
        Assert.Empty(Problem(Disc, "boundary.rim.velocity=[exp(x)*cos(y), -exp(x)*sin(y)]").Warnings);
        Assert.Contains("net flux of 3.14159 out of", Assert.Single(Faults(Disc, "boundary.rim.velocity=[x, 0]")));
    }

    [Theory]
    [InlineData(Square, "boundary.all={ where = \"true\", type = \"outlet\" }")]
    [InlineData(Square, "boundary={ top.type = \"slip\", bottom.type = \"slip\", left.type = \"outlet\", right.type = \"outlet\" }")]
    [InlineData(Disc, "boundary.rim.type=slip")]
    public void AFluidThatIsDrivenRigidlyNeedsAReaction(string toml, string boundaries)
    {
        Assert.Matches("nothing fixes the .* a net .* drives it", Assert.Single(Faults(toml, boundaries, "flow.force=['y + 1', 0]")));
        Assert.False(Problem(toml, boundaries, "flow.reaction=1").Reaction.IsZero);
    }

    [Fact]
    public void SlipWallsAllRoundFixTheFluid() =>
        Assert.Empty(DefaultWalls.Of(Problem(Square, "boundary.all={ where = \"true\", type = \"slip\" }")));

    [Fact]
    public void ConditionsMayShareAnEdgeOnlyIfTheyAgree()
    {
        const string Lid = "boundary.lid={ where = \"y == 1\", velocity = [1, 0] }";
        Assert.Equal(2, Problem(Square, Lid, "boundary.top.velocity=[1, 0]").Boundaries.Count);
        Assert.Contains("conflicts with the condition on 'lid'", Assert.Single(Faults(Square, Lid, "boundary.top.velocity=[2, 0]")));
    }

    [Fact]
    public void TheFirstMeshHasVerticesWhereConditionsChangeAndPointsLie()
    {
        var problem = Problem(
            "domain.rectangle = [0, 0, 1, 1]\nfluid.viscosity = 1\n[adapt]\n",
            "boundary.left={ where = \"x == 0 and y >= 0.37\", type = \"outlet\" }",
            "quantity.p.pressure=[0.123, 1]");
        Assert.Contains(new Point(0.123, 1), problem.Mesh.Vertices.ToArray());
        Assert.Equal(0.63, problem.Mesh.FacetsOf("left").Sum(problem.Mesh.EdgeLength), 1e-12);
    }

    [Fact]
    public void AHoleKeepsItsNameBesideThoseOfItsSides()
    {
        const string Hole = "{ name = 'wedge', polygon = [[1, 2], [1.4, 2], [1, 2.3]], names = ['a', 'b', 'a'] }";
        var mesh = Problem(Disc, $"domain.holes=[{Hole}]").Mesh;
        Assert.Equal(1.2, mesh.FacetsOf("wedge").Sum(mesh.EdgeLength), 1e-12);
        Assert.Equal(0.7, mesh.FacetsOf("a").Sum(mesh.EdgeLength), 1e-12);
    }

    [Fact]
    public void OneSolveGetsAFinerMeshThanAnAdaptiveRunAndCoarserOnesToStartFrom()
    {
        const string Open =
            "domain.rectangle = [0, 0, 1, 1]\nfluid.viscosity = 1\nboundary.out = { where = \"x == 1\", type = \"outlet\" }\n";
        var single = Problem(Open);
        Assert.InRange(Problem(Open, "adapt.tolerance=0.1").Mesh.CellCount, 100, 500);
        Assert.InRange(single.Mesh.CellCount, 1500, 6000);
        var coarser = single.CoarserMesh!(1)!;
        Assert.InRange(single.Mesh.CellCount / (double)coarser.CellCount, 3, 5);
        Assert.Equal(1, coarser.FacetsOf("out").Sum(coarser.EdgeLength), 1e-12);
        var grid = Problem(Square, "domain.divisions=[16, 8]");
        Assert.Equal((64, null), (grid.CoarserMesh!(1)!.CellCount, grid.CoarserMesh(2)));
    }

    [Fact]
    public void ACircleMustFitItsBoundary() =>
        Assert.Contains("not on this circle", Assert.Single(Faults(Disc, "boundary.rim.circle={ center = [1, 2], radius = 1.1 }")));
}
