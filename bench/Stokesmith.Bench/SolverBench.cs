using System.Diagnostics;
using System.Globalization;
using Stokesmith.Algebra;
using Stokesmith.Runtime;
using Stokesmith.Tests.Algebra;

namespace Stokesmith.Bench;

/// <summary>Times each phase of the sparse solver on a Taylor-Hood Jacobian, beside the matrix-product kernel.</summary>
internal static class SolverBench
{
    public const string Usage = "[square|graded] [CELLS_ACROSS=128] [THREADS] [REYNOLDS=1000]";
    private const int Repeats = 5;

    public static void Run(string[] args)
    {
        int Argument(int index, int fallback) => index < args.Length ? int.Parse(args[index], CultureInfo.InvariantCulture) : fallback;
        using var scope = Workers.Use(Argument(2, Workers.Count), CancellationToken.None);
        var system = args.FirstOrDefault() == "graded" ? OseenSystem.Graded(Argument(1, 128), 1e-8) : OseenSystem.Square(Argument(1, 128));
        Console.WriteLine($"{Workers.Count} threads; wall and CPU seconds, the least of {Repeats} runs unless marked first");

        SparsePattern pattern = null!;
        Report("pattern, first", Time(() => pattern = system.CreatePattern(), 1));
        Report("ordering, first", Time(() => _ = pattern.Tree, 1));
        var matrix = system.Assemble(new SparseMatrix(pattern), 1.0 / Argument(3, 1000), speed: 1);
        using var solver = new MultifrontalSolver(matrix);
        Report("factorisation, first", Time(solver.Factorise, 1));
        var seconds = Time(solver.Factorise, Repeats);
        Report("factorisation", seconds, $"{solver.Flops / seconds.Wall / 1e9:0.0} GFLOP/s");

        double[] rhs = new double[pattern.Size], x = [.. Enumerable.Range(0, pattern.Size).Select(i => Math.Sin(i))];
        Report("matrix times vector", Time(() => matrix.Multiply(x, rhs), Repeats));
        Report("substitution", Time(() => solver.Apply(rhs, x), Repeats));
        Report("refined solve", Time(() => solver.Solve(rhs, x), Repeats), $"{solver.Passes} passes to {solver.BackwardError:0.0e0}");
        Console.WriteLine($"{pattern.Size} unknowns, {solver.FactorEntries / 1e6:0.0} M entries, {solver.Flops / 1e9:0.00} GFLOP " +
            $"({pattern.Tree.Flops / 1e9:0.00} without delays), peak memory {Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB");
        ReportKernel();
    }

    private static void ReportKernel()
    {
        const int N = 600;
        double[] a = [.. Enumerable.Range(0, N * N).Select(i => Math.Sin(i))], c = new double[N * N];
        var seconds = Time(() => Dense.MultiplyAdd(N, N, N, 1, a, N, a, N, c, N), Repeats);
        Report("matrix product", seconds, $"{2e-9 * N * N * N / seconds.Wall:0.0} GFLOP/s on one thread in double precision");
    }

    private static (double Wall, double Cpu) Time(Action action, int repeats)
    {
        double wall = double.MaxValue, cpu = double.MaxValue;
        for (int i = 0; i < repeats; i++)
        {
            var (start, cpuStart) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
            action();
            wall = Math.Min(wall, Stopwatch.GetElapsedTime(start).TotalSeconds);
            cpu = Math.Min(cpu, (Environment.CpuUsage.TotalTime - cpuStart).TotalSeconds);
        }
        return (wall, cpu);
    }

    private static void Report(string phase, (double Wall, double Cpu) seconds, string note = "") =>
        Console.WriteLine($"{phase,-22}{seconds.Wall,8:0.000}{seconds.Cpu,8:0.000}  {note}");
}
