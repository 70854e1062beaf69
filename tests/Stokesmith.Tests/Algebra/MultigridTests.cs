using Stokesmith.Adaptivity;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Elements.Systems;
using Stokesmith.Files.Cases;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Iterations;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;
using Stokesmith.Tests.Schemes;

namespace Stokesmith.Tests.Algebra;

/// <summary>The multigrid beside LU. <see cref="JacobianTests"/> holds its operator to the assembled one.</summary>
public class MultigridTests
{
    private const string Duct = """
        domain = { box = [0, 0, 0, 2, 1, 1], divisions = [3, 2, 2] }
        fluid.viscosity = 0.05
        boundary.left.velocity = ["16*y*(1 - y)*z*(1 - z)", 0, 0]
        boundary.right.type = "outlet"
        quantity.drop = { mean_pressure = "left" }
        method.estimator = "enriched"

        """;

    [Theory]
    [InlineData("cube-100", 3, 3, 20)]
    [InlineData("cube-1", 2, 4, 20)]
    [InlineData("cube-1", 2, 5, 35)]
    [InlineData("adapted-100", 3, 2, 20)]
    [InlineData("flat-10", 4, 2, 20)]
    [InlineData("flat-100", 5, 2, 40)]
    [InlineData("porous-block", 4, 2, 20)]
    [InlineData("power-law", 3, 2, 30)]
    [InlineData("periodic", 4, 2, 20)]
    [InlineData("micro", 2, 2, 20)]
    [InlineData("plane", 2, 3, 20)]
    [InlineData("round", 2, 2, 25)]
    public void FindsTheFlowAndTheDualSolutionOfLu(string name, int n, int degree, int mostSteps)
    {
        using var direct = Scheme(name, n, degree, LinearSolverKind.Direct);
        using var iterative = Scheme(name, n, degree, LinearSolverKind.Multigrid);
        double[] expected = Solution.Of(direct).Iterate.State, found = Solution.Of(iterative).Iterate.State;
        AssertClose(direct, expected, found, 1e-8);
        Assert.True(MatrixFreeProducts.Error(iterative, found, Stage.Steady(), Linearisation.Newton, direct.Metric(found)) < 1e-12);

        var load = new double[expected.Length];
        Vectors.FillWithNoise(direct.Space.Velocities(load));
        direct.Factorise(expected, 1, Linearisation.Newton);
        iterative.Factorise(expected, 1, Linearisation.Newton);
        double[] dual = direct.Jacobian.Solve(load, transposed: true, Accuracy.Full);
        AssertClose(direct, dual, iterative.Jacobian.Solve(load, transposed: true, Accuracy.Full), 1e-7);
        Assert.InRange(iterative.Jacobian.MostSteps, 1, mostSteps);
    }

    // This mesh is large enough for the aggregates below degree 1, and for several tasks in every loop.
    [Fact]
    public void LargeSolidsIterateByThemselvesWithTheSameDigitsOnAnyThreads()
    {
        double[][] steps = Array.ConvertAll([1, 3], threads =>
        {
            using var scope = Workers.Use(threads, TestContext.Current.CancellationToken);
            using var scheme = Scheme("slip", 11, 2, LinearSolverKind.Auto);
            scheme.Factorise(scheme.Rest(), 1, Linearisation.Newton);
            double[] step = scheme.Solve(scheme.Residual(scheme.Rest(), 1), refine: false);
            Assert.InRange(scheme.Jacobian.MostSteps, 1, 4);
            return step;
        });
        Assert.Equal(steps[0], steps[1]);
    }

    [Theory]
    [InlineData("")]
    [InlineData("flow.equations = \"stokes\"")]
    [InlineData("nonlinear.iteration = \"anderson\"")]
    public void AnEarlyStopAddsLittleToTheErrorsAndTakesNothingAway(string setting)
    {
        RunResult direct = Run(Duct + setting + "\nmethod.linear_solver = \"direct\"");
        RunResult iterative = Run(Duct + setting + "\nmethod.linear_solver = \"multigrid\"");
        Assert.Equal(direct.Quantity("drop").Value, iterative.Quantity("drop").Value, 1e-8);
        Assert.InRange(iterative.Quantity("drop").Error.Value / direct.Quantity("drop").Error.Value, 0.98, 1.1);
        Assert.InRange(iterative.Levels[^1].Estimate.Value / direct.Levels[^1].Estimate.Value, 1, 1.1);
    }

    [Fact]
    public void AFluidUnderGravityStaysAtRest()
    {
        var run = Run("""
            domain = { box = [0, 0, 0, 1, 1, 1], divisions = [3, 3, 3] }
            fluid = { viscosity = 1e-3, density = 1000 }
            flow.force = [0, 0, -9810]
            method.linear_solver = "multigrid"
            quantity.head = { pressure_difference = [[0.5, 0.5, 0], [0.5, 0.5, 1]] }
            """);
        Assert.Equal(RunStatus.Converged, run.Status);
        Assert.Equal(9810, run.Quantity("head").Value, 1e-6);
    }

    // The Jacobian of a fast random flow is beyond any smoother.
    [Fact]
    public void LuTakesOverFromAStalledIterationIfItMayAndFits()
    {
        var problem = SolverCases.Problem("cube-1000", 3, LinearSolverKind.Auto);
        using var scheme = GalerkinScheme.TaylorHood(problem, problem.Mesh, 2);
        double[] wild = new double[scheme.Unknowns];
        Vectors.FillWithNoise(wild);
        Vectors.Scale(wild, 100);
        double[] rightSide = scheme.Residual(wild, 1);
        double[] Solve(LinearChoice choice)
        {
            using var solver = new JacobianSolver(scheme, choice);
            solver.Linearise(wild, Stage.Steady(), Linearisation.Newton);
            return solver.Solve(rightSide, transposed: false, Accuracy.Full);
        }

        Assert.Equal(Solve(LinearChoice.Direct), Solve(new(StartsIterative: true, MayChange: true, Patience: 5)));
        var stall = Assert.Throws<StalledSolveException>(() => Solve(new(StartsIterative: true, MayChange: false, Patience: 5)));
        Assert.Matches("stalled on 1093 unknowns: .* left .* of the residual.*linear_solver = \"auto\"", stall.Message);
    }

    [Fact]
    public void ThePlaneKeepsLuUnlessItsFactorsCannotFit()
    {
        var problem = SolverCases.Problem("plane", 1, LinearSolverKind.Auto);
        MemoryBudget.Total = 4L << 30;
        Assert.False(LinearChoice.Of(problem, 1e6).StartsIterative);
        Assert.True(LinearChoice.Of(problem, 1e7).StartsIterative);
    }

    [Fact]
    public void OtherSchemesRefuseItByName()
    {
        var refusal = Assert.Throws<InputException>(() =>
            Run(Duct + "method.scheme = \"mini\"\nmethod.linear_solver = \"multigrid\""));
        Assert.Contains("the multigrid solver needs scheme = \"taylor-hood\"", refusal.Message, StringComparison.Ordinal);
    }

    private static RunResult Run(string text) => AdaptiveLoop.Run(
        CaseFile.Parse(text, "case.toml").Problem, new RunOptions { Threads = 1, Cancellation = TestContext.Current.CancellationToken });

    private static GalerkinScheme Scheme(string name, int n, int degree, LinearSolverKind solver)
    {
        FlowProblem problem = SolverCases.Problem(name, n, solver);
        return GalerkinScheme.TaylorHood(problem, problem.Mesh, degree);
    }

    private static void AssertClose(GalerkinScheme scheme, double[] expected, double[] found, double tolerance)
    {
        double[] difference = LongVectors.Combine(found, -1, expected);
        Assert.InRange(scheme.Norm(difference) / scheme.Norm(expected), 0, tolerance);
        Assert.InRange(Vectors.Norm(scheme.Space.Pressure(difference)) / Vectors.Norm(scheme.Space.Pressure(expected)), 0, tolerance);
    }
}
