using System.Globalization;
using Stokesmith.Bounds;
using Stokesmith.Flows;
using Stokesmith.Meshes.Plane;
using Stokesmith.Methods;
using Stokesmith.Reproduction;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Tests.Bounds;

namespace Stokesmith.Bench;

/// <summary>
/// The guaranteed bounds on one thread: their cost beside the solve's, their sharpness, and their validity on random problems.
/// </summary>
internal static class BoundBench
{
    public const string Usage = "cost [UNKNOWNS=150000] [DEGREE=2] | sharpness | random [CASES=2000] [FIRST_SEED=0]";

    public static void Run(string[] args)
    {
        int Number(int at, int otherwise) => args.Length > at ? int.Parse(args[at], CultureInfo.InvariantCulture) : otherwise;
        using var scope = Workers.Use(1, CancellationToken.None);
        if (args.FirstOrDefault() == "random")
            Validity(Number(1, 2000), Number(2, 0));
        else if (args.FirstOrDefault() == "sharpness")
            Sharpness();
        else
            Cost(Number(1, 150_000), Number(2, 2));
    }

    // The solve is all from the mesh to the solution: numbering, ordering, assembly, factorisation and substitution.
    private static void Cost(int largest, int degree)
    {
        Console.WriteLine("unknowns  solve CPU s  bound CPU s  ratio  bound µs per unknown");
        for (int halvings = 3; halvings >= 0; halvings--)
        {
            int n = (int)Math.Round(Math.Sqrt((largest >> halvings) / (2.0 * degree * degree + (degree - 1) * (degree - 1))));
            var problem = Nakao.Example2(Nakao.Square(n, GridCells.Diagonal));
            var solve = double.PositiveInfinity;
            var bound = double.PositiveInfinity;
            var unknowns = 0;
            for (int repeat = 0; repeat < 3; repeat++)
            {
                GC.Collect();
                var start = Environment.CpuUsage.TotalTime;
                using var scheme = Method.Of(problem).Discretise(problem.Mesh, degree);
                var solution = Solution.Of(scheme);
                var solved = Environment.CpuUsage.TotalTime;
                _ = new Prover(problem, Singularities.Of(problem), new SchemeHolder()).Prove(solution).Proof
                    ?? throw new InvalidOperationException("There is no bound.");
                solve = Math.Min(solve, (solved - start).TotalSeconds);
                bound = Math.Min(bound, (Environment.CpuUsage.TotalTime - solved).TotalSeconds);
                unknowns = scheme.Unknowns;
            }

            Console.WriteLine($"{unknowns,8}{solve,13:0.000}{bound,13:0.000}{bound / solve,7:0.00}{1e6 * bound / unknowns,22:0.00}");
        }
    }

    private static void Sharpness()
    {
        Console.WriteLine("case                        cells  velocity  pressure");
        foreach (var (name, problem, _) in SharpnessCases.All())
        {
            var run = problem.Solve();
            var level = run.Final;
            var bound = run.Final.Bound!;
            double velocity = bound.Velocity / SharpnessCases.TrueError(run);
            Console.WriteLine($"{name,-27}{level.Cells,6}{velocity,10:0.000}{bound.Pressure / level.Error?.PressureL2,10:0.0}");
        }
    }

    // One case that cannot be solved must not end a long run.
    private static Ratios Measure(int seed)
    {
        try
        {
            return new RandomFlow(seed).Measure();
        }
        catch (SolverException exception)
        {
            return new Ratios("not solved", null, null, null, [], exception.Message);
        }
    }

    private static void Validity(int cases, int firstSeed)
    {
        var all = new List<Ratios>();
        for (int seed = firstSeed; seed < firstSeed + cases; seed++)
        {
            var ratios = Measure(seed);
            all.Add(ratios);
            if (!ratios.Hold)
                Console.WriteLine($"seed {seed}: {ratios} {string.Join(' ', ratios.Quantities)}");
        }

        Console.WriteLine($"{all.Count(ratios => !ratios.Hold)} of {cases} cases have no bound, or one below the error");
        static string Spread(IEnumerable<double?> ratios) => ratios.OfType<double>().Order().ToList() is { Count: > 0 } sorted
            ? $"{sorted.Count,5} {sorted[0],9:0.0000##} {sorted[sorted.Count / 2],8:G3}"
            : new string(' ', 24);
        Console.WriteLine("number, least and median of bound over error: velocity | pressure | quantities");
        foreach (var family in all.GroupBy(ratios => ratios.Family).OrderBy(family => family.Key, StringComparer.Ordinal))
        {
            Console.WriteLine(
                $"{family.Key,-30}{Spread(family.Select(ratios => ratios.Velocity))} |{Spread(family.Select(ratios => ratios.Pressure))} |"
                + Spread(family.SelectMany(ratios => ratios.Quantities).Cast<double?>()));
        }
    }
}
