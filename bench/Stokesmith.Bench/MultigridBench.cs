using System.Diagnostics;
using System.Globalization;
using System.Numerics;
using System.Text.Json.Nodes;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Systems;
using Stokesmith.Flows.Settings;
using Stokesmith.Iterations;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Multigrid.Operators;
using Stokesmith.Schemes.Primal;
using Stokesmith.Tests.Algebra;

namespace Stokesmith.Bench;

/// <summary>The multigrid's iterations on easy and hard flows, the speed of its operator, and its time and memory by size.</summary>
internal static class MultigridBench
{
    public const string Usage =
        "[steps [FLOW:N:DEGREE ...] | operator | sizes [estimated] [N ...]]   from the repository's root; all by default";

    private const int Repeats = 5;

    public static void Run(string[] args)
    {
        if (args is [] or ["steps", ..])
            Steps(args.Length > 1 ? args[1..] : [.. UsualFlows()]);
        if (args is [] or ["operator"])
            Operator();
        if (args is [] or ["sizes", ..])
            Sizes(args.Contains("estimated"), [.. args.Where(arg => char.IsAsciiDigit(arg[0]))]);
    }

    private static IEnumerable<string> UsualFlows() =>
        from name in SolverCases.Texts.Keys
        from sizeAndDegree in name.StartsWith("cube", StringComparison.Ordinal) ? ["8:2", "16:2", "8:3", "6:4"] : (string[])["8:2", "6:3"]
        select $"{name}:{sizeAndDegree}";

    private static void Steps(string[] flows)
    {
        Console.WriteLine("| Flow | Degree | Unknowns | Newton steps | Most in one | To 1e-10 | Transposed | CPU s | Of one solve |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        foreach (string[] flow in flows.Select(flow => flow.Split(':')))
        {
            var problem = SolverCases.Problem(flow[0], int.Parse(flow[1], CultureInfo.InvariantCulture), LinearSolverKind.Multigrid);
            using var scheme = GalerkinScheme.TaylorHood(problem, problem.Mesh, int.Parse(flow[2], CultureInfo.InvariantCulture));
            Console.Write($"| {flow[0]} | {flow[2]} | {scheme.Unknowns:N0} | ");
            try
            {
                double start = CpuSeconds();
                var solver = new NonlinearSolver(scheme, problem.Nonlinear);
                double[] state = solver.Solve(null, StoppingRules.Relative(scheme, 1e-4)).State;
                double seconds = CpuSeconds() - start;
                Console.Write($"{solver.Steps} | {scheme.Jacobian.MostSteps} | ");
                scheme.Factorise(state, 1, Linearisation.Newton);
                double[] rightSide = LongVectors.Combine(scheme.Residual(scheme.Rest(), 1), problem.Fluid.Viscosity, scheme.Metric(state));
                start = CpuSeconds();
                foreach (bool transposed in (bool[])[false, true])
                {
                    scheme.Jacobian.Solve(rightSide, transposed, Accuracy.Full);
                    Console.Write($"{scheme.Jacobian.Multigrid.Steps} | ");
                }

                Console.WriteLine($"{seconds:0.00} | {(CpuSeconds() - start) / 2:0.00} |");
            }
            catch (SolverException failure)
            {
                Console.WriteLine($"{failure.Message.Split(". ")[0]} |");
            }
        }
    }

    private static void Operator()
    {
        using var scope = Workers.Use(1, CancellationToken.None);
        Console.WriteLine("| Degree | Precision | Points | ns per unknown | GFLOP/s on one thread | Of the matrix product |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var (degree, n) in ((int, int)[])[(2, 16), (3, 10), (4, 8)])
        {
            var problem = SolverCases.Problem("cube-100", n, LinearSolverKind.Multigrid);
            using var scheme = GalerkinScheme.TaylorHood(problem, problem.Mesh, degree);
            scheme.Factorise(scheme.Rest(), 1, Linearisation.Newton);
            scheme.Solve(new double[scheme.Unknowns], refine: false);
            Time(scheme, scheme.Jacobian.Multigrid.Cycle.Top.Operator, "single");
            Time(scheme, scheme.Jacobian.Multigrid.Jacobian, "double");
        }
    }

    private static unsafe void Time<T>(GalerkinScheme scheme, CellOperator<T> jacobian, string precision) where T : unmanaged, INumber<T>
    {
        const int N = 600;
        T[] Waves(int length) => [.. Enumerable.Range(0, length).Select(i => T.CreateTruncating(Math.Sin(i)))];
        T[] x = Waves(scheme.Space.Size), y = new T[x.Length];
        double seconds = LeastSeconds(() => jacobian.Multiply(x, y, transposed: false));
        double flops = scheme.Mesh.CellCount * new CellBatch<T>(jacobian.Coefficients, scheme.Space).FlopsPerCell;
        fixed (T* a = Waves(N * N), c = new T[N * N])
        {
            var product = new Product<T>(N, N, N, T.One, a, N, a, 1, N, c, N);
            Console.WriteLine(
                $"| {scheme.Degree} | {precision} | {jacobian.Coefficients.Rule.Count} | {1e9 * seconds / x.Length:0} "
                + $"| {1e-9 * flops / seconds:0} | {2e-9 * N * N * N / LeastSeconds(() => product.Run()):0} |");
        }
    }

    // Each size is a process of its own, so that its peak memory is known.
    private static void Sizes(bool estimated, string[] sizes)
    {
        string tool = Path.GetFullPath("src/Stokesmith.Tool/bin/Debug/net10.0/Stokesmith.Tool.dll");
        string cube = Path.GetFullPath("bench/cases/solid/cube-100.toml");
        Console.WriteLine("| Bricks | Unknowns | Seconds | MB | u at the centre |\n|---|---|---|---|---|");
        foreach (string n in sizes.Length > 0 ? sizes : ["16", "24", "35"])
        {
            var folder = Directory.CreateTempSubdirectory("stokesmith-bench");
            try
            {
                var run = new Command(
                    "dotnet", tool, "run", cube, "-o", "results", "--json", "--quiet", "--no-report", "--set", $"parameters.N={n}",
                    "--set", $"method.estimator={(estimated ? "auto" : "none")}").Run(folder.FullName);
                var result = JsonNode.Parse(run.Output);
                Console.WriteLine(
                    $"| {n}³ | {(int)result["unknowns"]:N0} | {run.Seconds:0.0} | {run.Megabytes:N0} "
                    + $"| {(double)result["quantities"]["u"]["value"]:0.0000000} |");
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        }
    }

    private static double CpuSeconds() => Environment.CpuUsage.TotalTime.TotalSeconds;

    private static double LeastSeconds(Action action) => Enumerable.Range(0, 4 * Repeats).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    });
}
