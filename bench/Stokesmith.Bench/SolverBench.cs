using System.Diagnostics;
using System.Globalization;
using Stokesmith.Algebra.Distributed;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Ordering;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Runtime;
using Stokesmith.Tests.Algebra;

namespace Stokesmith.Bench;

/// <summary>Times each phase of the sparse solver on a Navier–Stokes Jacobian, beside the matrix-product kernel.</summary>
internal static class SolverBench
{
    public const string Usage = "[square|graded] [CELLS_ACROSS=128] [THREADS] [DEGREE=2] [REYNOLDS=1000] [single|double|petsc]";
    private const int Repeats = 5;

    public static void Run(string[] args)
    {
        int Argument(int index, int fallback) => index < args.Length ? int.Parse(args[index], CultureInfo.InvariantCulture) : fallback;
        using var scope = Workers.Use(Argument(2, Workers.Count), CancellationToken.None);
        var mesh = args.FirstOrDefault() == "graded" ? FlowMatrices.Graded(Argument(1, 8)) : FlowMatrices.Square(Argument(1, 128));
        bool symmetric = args.Contains("symmetric");
        var matrix = FlowMatrices.Jacobian(mesh, Argument(3, 2), 1.0 / Argument(4, 1000), speed: symmetric ? 0 : 1);
        if (args.Contains("complex"))
            matrix = Turned(matrix);
        var pattern = matrix.Pattern;
        Console.WriteLine($"{Workers.Count} threads; wall and CPU seconds, the least of {Repeats} runs unless marked first");

        _ = pattern.Tree;
        bool petsc = args.Contains("petsc");
        using var solver = petsc ? (DirectSolver)Ranks.ConnectPetsc()(matrix, false) : new DirectSolver(matrix, symmetric);
        if (args.Length > 5 && !petsc)
            solver.Level = Enum.Parse<DirectSolver.Care>(args[5], ignoreCase: true);
        Report("factorisation, first", Time(solver.Factorise, 1));
        var seconds = Time(solver.Factorise, Repeats);
        Report("factorisation", seconds, petsc ? "by PETSc" : $"{solver.Flops / seconds.Wall / 1e9:0.0} GFLOP/s, {solver.Level}");

        double[] rhs = new double[matrix.Parts * pattern.Size], x = new double[rhs.Length];
        Vectors.FillWithNoise(x);
        Report("matrix times vector", Time(() => matrix.Multiply(x, rhs), Repeats));
        Report("substitution", Time(() => solver.Apply(rhs, x), Repeats));
        Report("refined solve", Time(() => solver.Solve(rhs, x), Repeats), $"{solver.Passes} passes to {solver.BackwardError:0.0e0}");
        Console.WriteLine($"{pattern.Size} unknowns, peak memory {Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB");
        if (petsc)
            return;
        Console.WriteLine(
            $"{solver.FactorEntries / 1e6:0.0} M entries, {solver.Flops / 1e9:0.00} GFLOP " +
            $"({pattern.Tree.Flops / 1e9:0.00} without delays)");
        solver.Dispose();

        SparsePattern CreatePattern() => new(pattern.NodeStarts, pattern.CellStarts, pattern.CellNodes, pattern.NodeCoordinates);
        Report("pattern", Time(() => CreatePattern(), Repeats));
        Report("ordering", Time(() => _ = new AssemblyTree(pattern, new Dissection(pattern, pattern.SizeOf).Root), Repeats));
        ReportKernel<float>("single");
        ReportKernel<double>("double");
    }

    // This is (1 + i) times the matrix.
    private static SparseMatrix Turned(SparseMatrix real)
    {
        var matrix = new SparseMatrix(real.Pattern, complex: true);
        real.Values.CopyTo(matrix.Values, 0);
        real.Values.CopyTo(matrix.Imaginary!.Values, 0);
        return matrix;
    }

    private static unsafe void ReportKernel<T>(string precision) where T : unmanaged, System.Numerics.INumberBase<T>
    {
        const int N = 600;
        fixed (T* a = Enumerable.Range(0, N * N).Select(i => T.CreateTruncating(Math.Sin(i))).ToArray(), c = new T[N * N])
        {
            var product = new Product<T>(N, N, N, T.One, a, N, a, 1, N, c, N);
            var seconds = Time(() => product.Run(Workers.Count), Repeats);
            Report("matrix product", seconds, $"{2e-9 * N * N * N / seconds.Wall:0.0} GFLOP/s in {precision} precision");
        }
    }

    private static (double Wall, double Cpu) Time(Action action, int repeats)
    {
        double wall = double.MaxValue, cpu = double.MaxValue;
        for (int i = 0; i < repeats; i++)
        {
            var start = Stopwatch.GetTimestamp();
            var cpuStart = Environment.CpuUsage.TotalTime;
            action();
            wall = Math.Min(wall, Stopwatch.GetElapsedTime(start).TotalSeconds);
            cpu = Math.Min(cpu, (Environment.CpuUsage.TotalTime - cpuStart).TotalSeconds);
        }
        return (wall, cpu);
    }

    private static void Report(string phase, (double Wall, double Cpu) seconds, string note = "") =>
        Console.WriteLine($"{phase,-22}{seconds.Wall,8:0.0000}{seconds.Cpu,8:0.0000}  {note}");
}
