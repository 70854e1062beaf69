using Stokesmith.Adaptivity;
using Stokesmith.Estimators.Hierarchical;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Iterations;
using Stokesmith.Reproduction;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Stabilized;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Estimators;

public class HierarchicalTests
{
    private static readonly MethodSettings Stabilized = new() { Scheme = SchemeKind.Stabilized };

    [Theory]
    [InlineData("TaylorHood", 2)]
    [InlineData("TaylorHood", 3)]
    [InlineData("Mini", 1)]
    public void FollowsTheEnergyErrorOfTheOtherSchemes(string scheme, int degree)
    {
        var method = new MethodSettings
        { Scheme = Enum.Parse<SchemeKind>(scheme), Degree = degree, Estimator = EstimatorKind.Hierarchical };
        var levels = (ArayaVortex.Problem(4, 1, 1) with { Method = method, Adapt = new() { MaxLevels = 3 } }).Solve().Levels;
        Assert.All(levels, level => Assert.InRange(level.Estimate.Value / ArayaVortex.Energy(level), 0.75, 1.25));
    }

    [Fact]
    public void AnOutletsEdgesCountWhatIsLeftOfItsCondition()
    {
        // At rest under the pressure 3, only the outlet's edge of length 1 has a residual: e_F² = (3²·⅔)²/(3²·μ∫|∇b|²) with ∫|∇b|² = 8/3.
        var problem = new FlowProblem(ArayaVortex.Crossed(1), new Fluid(2)) { Boundaries = [new("right", BoundaryKind.Outlet)] };
        using var scheme = new StabilizedScheme(problem, problem.Mesh, 1, 1);
        double[] state = scheme.Rest();
        scheme.Space.Pressure(state).Fill(3);
        var estimate = new HierarchicalEstimator().Assess(new PrimalSolution(scheme, Iterate.At(state))).Estimate;
        Assert.Equal(Math.Sqrt(0.75), estimate.Parts["edges"], 1e-12);
        Assert.Equal(Math.Sqrt(0.75), estimate.Value, 1e-12);
    }

    [Fact]
    public void TheExtraDivergenceTermIsWeightedByTheCellsPecletNumber()
    {
        // u = (x, 0) on four cells of size 1 and area ¼, whose largest speeds are 1, 1, 1 and ½.
        var problem = new FlowProblem(ArayaVortex.Crossed(1), new Fluid(2, 3));
        using var scheme = new StabilizedScheme(problem, problem.Mesh, 1, 1);
        double[] state = scheme.Rest();
        for (int vertex = 0; vertex < problem.Mesh.VertexCount; vertex++)
            state[vertex] = problem.Mesh.Vertices[vertex].X;
        var parts = new HierarchicalEstimator().Assess(new PrimalSolution(scheme, Iterate.At(state))).Estimate.Parts;
        Assert.Equal(Math.Sqrt(2), parts["divergence"], 1e-12);
        Assert.Equal(Math.Sqrt(9 * 3.25 / 4 / 2), parts["convective_divergence"], 1e-12);
    }

    [Fact]
    public void MarksAReactiveLayerBetterThanTheResidualIndicator()
    {
        var problem = BrinkmanChannel(8, 1e-4, 1)
            with
        { Equations = Equations.Stokes, Quantities = [], Adapt = new() { MaxVertices = 3000 } };
        double Error(EstimatorKind kind) =>
            ArayaVortex.Energy((problem with { Method = Stabilized with { Estimator = kind } }).Solve().Final);
        Assert.InRange(Error(EstimatorKind.Auto) / Error(EstimatorKind.Residual), 0, 0.8);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1, true)]
    [InlineData(1e-3, true)]
    public void NeverDeclaresAToleranceMetWithoutAWarning(double viscosity, bool absolute)
    {
        var result = (ArayaVortex.Problem(8, viscosity, 1) with
        {
            Method = Stabilized with { Estimator = EstimatorKind.Hierarchical },
            Adapt = absolute ? new() { AbsoluteTolerance = 1 } : new() { Tolerance = 0.2 },
        }).Solve();
        string warning = Assert.Single(result.Warnings);
        Assert.Contains("not a bound", warning);
        Assert.Equal(viscosity < 1, warning.Contains("30 or more times"));
        Assert.True(absolute ? result.Final.Estimate.Value <= 1 : result.Final.Error.VelocityH1 <= 0.2 * result.Final.VelocityNorm);
    }

    [Fact]
    public void AutoMeetsTolerancesByTheEnrichedSolution()
    {
        var velocity = (LShape() with { Method = Stabilized, Adapt = new() { Tolerance = 0.07 } }).Solve();
        Assert.InRange(velocity.Final.Estimate.Value / velocity.Final.Error.VelocityH1, 1, 1.3);
        Assert.Empty(velocity.Warnings);

        var cylinder = Setups.Cylinder(0.1);
        var drag = (cylinder with
        {
            Method = Stabilized with { Degree = 2 },
            Quantities = [cylinder.Quantities[0] with { Tolerance = 5e-3 }]
        }).Solve();
        Assert.InRange(drag.Quantity("drag").Error.Value, Math.Abs(drag.Quantity("drag").Value - CylinderDrag), 5e-3);
    }

    [Theory]
    [InlineData("TaylorHood")]
    [InlineData("Stabilized")]
    public void AFluxIsMetInTheDarcyLimitWithoutResolvingTheLayers(string scheme)
    {
        var flux = new FluxQuantity("flux", "right") { Scale = 1e10 / (2 * (1 - 1e-5)), Tolerance = 0.05 };
        var method = new MethodSettings { Scheme = Enum.Parse<SchemeKind>(scheme) };
        var budget = new AdaptSettings { MaxVertices = 3000 };
        var result = (BrinkmanChannel(4, 1, 1e10) with { Method = method, Quantities = [flux], Adapt = budget }).Solve().Quantity("flux");
        Assert.InRange(result.Error.Value, Math.Abs(result.Value - 1), 0.05);
    }

    [Fact]
    public void LinearElementsMeetAToleranceUnderALidThatJumps()
    {
        var psi = new StreamFunctionQuantity("psi", false, true) { Tolerance = 1e-3 };
        var cavity = ArayaAdaptive.Cavity(4, 1, 0) with { Equations = Equations.Stokes, Method = Stabilized, Quantities = [psi] };
        var result = (cavity with { Adapt = new() { MaxVertices = 3000 } }).Solve().Quantity("psi");
        Assert.InRange(result.Error.Value, Math.Abs(result.Value + 0.100076), 1e-3);
    }

    [Fact]
    public void AMeshTooCoarseForAnEnrichedSolutionMeetsNoTolerance()
    {
        var result = (ArayaAdaptive.Cylinder(1e-5, 1, 600)
            with
        { Method = Stabilized, Adapt = new() { Tolerance = 0.9, MaxVertices = 600 } }).Run();
        Assert.Equal(RunStatus.Budget, result.Status);
        Assert.Equal(1, result.Final.Continuation);
        Assert.Contains(result.Warnings, warning => warning.Contains("does not resolve"));
    }

    [Fact]
    public void DigitsDoNotDependOnTheThreads()
    {
        var problem = ArayaVortex.Problem(6, 1e-2, 100, 2) with { Adapt = new() { MaxLevels = 2 } };
        double Estimate(int threads) => AdaptiveLoop.Run(problem, new() { Threads = threads }).Final.Estimate.Value;
        Assert.Equal(Estimate(1), Estimate(3));
    }
}
