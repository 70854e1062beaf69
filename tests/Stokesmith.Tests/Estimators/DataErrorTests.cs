using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Preparation.Plane;
using Stokesmith.Files.Cases;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Tests.Honesty;
using static System.FormattableString;

namespace Stokesmith.Tests.Estimators;

/// <summary>Flows in a channel of width 1 whose data have a jump, a peak or a root.</summary>
public class DataErrorTests
{
    private const string Channel = """
        domain.rectangle = [0, 0, 2, 1]
        fluid.viscosity = 1
        flow.equations = "stokes"
        boundary.right.type = "outlet"

        """;

    private const string Open = Channel + "boundary.left.type = \"outlet\"\n";

    [Theory]
    [InlineData("exp(-((y - 0.41)/0.0005)^2)", 8.86226925e-4)]
    [InlineData("4*y*(1 - y) + if(abs(y - 0.29) < 0.001, 0.01, 0)", 2.0 / 3 + 2e-5)]
    [InlineData("sqrt(y*(1 - y))", Math.PI / 8)]
    public void ASingleSolveAnswersForTheInflowThatItMisses(string profile, double flux)
    {
        var claim = Ask(Channel + $"domain.size = 0.25\nboundary.left.velocity = [\"{profile}\", 0]\nquantity.q.flux = \"right\"", flux);
        Assert.InRange(claim.Claims[0].Ratio!.Value, 1, 4);
    }

    [Fact]
    public void RefinementGoesTowardsAJumpOfTheInflow()
    {
        var trial = Ask(Channel + """
            boundary.left.velocity = ["4*y*(1 - y) + if(abs(y - 0.29) < 0.01, 0.2, 0)", 0]
            quantity.q = { flux = "right", tolerance = 1e-5 }
            """, 2.0 / 3 + 0.004);
        AssertMet(trial, 30_000);
    }

    [Theory]
    [InlineData("")]
    [InlineData("method.scheme = \"mini\"")]
    [InlineData("method.scheme = \"stabilized\"")]
    [InlineData("domain.divisions = [4, 4]\ndomain.cells = \"quadrilateral\"")]
    public void AJumpOfTheForceIsMetByEveryScheme(string method) => AssertMet(Ask(Open + $$"""
        flow.force = ["if(y < 0.37, 1, 0)", 0]
        quantity.q = { velocity = [1.03, 0.7], direction = [1, 0], tolerance = 1e-4 }
        {{method}}
        """, 0.3 * 0.37 * 0.37 / 2), 20_000);

    // By reciprocity the flux is ∫p·y(1 − y)/4.
    [Fact]
    public void AJumpOfAnOutletsPressureIsIntegratedExactly()
    {
        var trial = Ask(Channel + """
            domain.size = 0.3
            boundary.left = { type = "outlet", pressure = "if(y < 0.37, 1, 0)" }
            quantity.q.flux = "right"
            """, (0.37 * 0.37 / 2 - 0.37 * 0.37 * 0.37 / 3) / 4);
        Assert.InRange(trial.Claims[0].True, 0, 1e-14);
    }

    // The force is f = 1 for y < h, so u = (h − h²/2)y − y²/2 there, and h²(1 − y)/2 above.
    [Theory]
    [InlineData(0.37)]
    [InlineData(0.499)]
    [InlineData(0.27)]
    public void TheVelocitysEstimateHoldsAJumpInsideCells(double height)
    {
        var last = Solve(Open + Invariant($"""
            parameters.h = {height}
            domain.divisions = [4, 4]
            flow.force = ["if(y < h, 1, 0)", 0]
            exact.velocity = ["if(y < h, (h - h^2/2)*y - y^2/2, h^2*(1 - y)/2)", 0]
            exact.pressure = 0
            method.estimator = "enriched"
            """)).Final;
        Assert.InRange(last.Estimate!.Value / last.Error!.VelocityH1, 1, 10);
    }

    [Theory]
    [InlineData("method.scheme = \"mini\"")]
    [InlineData("method.estimator = \"residual\"")]
    [InlineData("method.scheme = \"stabilized\"")]
    [InlineData("method.scheme = \"dual-mixed\"")]
    [InlineData("method.estimator = \"enriched\"")]
    public void EveryIndicatorPointsAtALidThatNoNodeSees(string method)
    {
        var run = Solve($$"""
            domain = { rectangle = [0, 0, 1, 1], divisions = [4, 4] }
            fluid.viscosity = 1
            flow.equations = "stokes"
            boundary.top.velocity = ["exp(-((x - 0.31)/0.001)^2)", 0]
            {{method}}
            """);
        double[] indicators = run.Flow!.Indicators;
        var worst = run.Problem.Mesh.Position(Array.IndexOf(indicators, indicators.Max()), ReferenceCell.Triangle.Centroid);
        Assert.InRange(run.Final.Estimate!.Value, 0.5, 1e3);
        Assert.True(worst is { X: > 0.25 and < 0.5, Y: > 0.75 }, worst.ToString());
    }

    [Theory]
    [InlineData("y < 0.499")]
    [InlineData("x + 0.7*y < 1.1")]
    [InlineData("abs(x - 1) < 0.33 and abs(y - 0.5) < 0.21")]
    public void TheFirstMeshIsFittedToStraightJumps(string condition)
    {
        var problem = CaseFile.Parse(Open + $"flow.reaction = \"if({condition}, 900, 0)\"\nadapt.tolerance = 0.1", "case.toml").Problem;
        var mesh = JumpFitting.Fit(problem).Mesh;
        var features = problem.Reaction.Elsewhere.Features;
        Assert.InRange(features.StraightSwitches(mesh).Count, 0, features.StraightSwitches(problem.Mesh).Count / 8);
        Assert.Null(mesh.FindInvertedCell());
        Assert.InRange(mesh.SmallestAngle(), 5, 60);
        Assert.Equal(2, mesh.TotalMeasure(), 1e-13);
        Assert.All(["left", "right"], side => Assert.Equal(1, mesh.FacetsOf(side).Sum(mesh.EdgeLength), 1e-13));
    }

    [Fact]
    public void AJumpOnAMeshLineLeavesTheMeshAlone()
    {
        string text = Open + "domain.divisions = [5, 10]\nflow.reaction = \"if(y < 0.3, 900, 0)\"\nadapt.tolerance = 0.1";
        var problem = CaseFile.Parse(text, "case.toml").Problem;
        Assert.Same(problem, JumpFitting.Fit(problem));
    }

    private static RunResult Solve(string text) => AdaptiveLoop.Run(CaseFile.Parse(text, "case.toml").Problem);

    private static Trial Ask(string text, double answer) =>
        Trial.Of(new KnownCase(text, new Dictionary<string, Answer> { ["q"] = new(answer) }), TestContext.Current.CancellationToken);

    private static void AssertMet(Trial trial, int mostUnknowns)
    {
        Assert.True(trial is { IsMet: true, IsFalselyMet: false, HasLowEstimate: false, HasFalseProof: false }, trial.ToString());
        Assert.InRange(trial.Run.Final.Unknowns, 0, mostUnknowns);
    }
}
