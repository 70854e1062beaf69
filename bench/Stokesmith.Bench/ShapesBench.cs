using System.Globalization;
using Stokesmith.Files.Cases;
using Stokesmith.Files.Cases.Plane;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Composition;
using Stokesmith.Meshes.Plane;
using Stokesmith.Runtime;
using Stokesmith.Tests.Drawing;

namespace Stokesmith.Bench;

/// <summary>The long checks of domains that are drawn with shapes.</summary>
internal static class ShapesBench
{
    public const string Usage = "[COUNT=10000] [FIRST=0]   composes random shapes, and compares the meshed areas; COUNT 1 prints the case";
    public const string PointsUsage = "[COUNT=100000]   reads mutated files of points";
    public const string RepeatsUsage = "  meshes 100 and 1,000 repeated holes";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public static void Run(string[] args)
    {
        int count = Argument(args, 0, 10_000), first = Argument(args, 1, 0);
        if (count == 1)
            Console.WriteLine(new RandomDrawing(first).Text);
        Tally(first, count, seed => new RandomDrawing(seed).Try());
    }

    // Every file that is read becomes a spline, and every hundredth is meshed.
    public static void RunPoints(string[] args)
    {
        string[] forms = PointFiles.Forms(PointFiles.Naca(12));
        string Try(int seed)
        {
            try
            {
                var points = new PointFile("foil.dat").Parse(PointFiles.Mutated(forms[seed % forms.Length], new Random(seed)));
                var outline = Splines.Through(points, "foil").Outline;
                if (seed % 101 != 0)
                    return "read";
                DomainMesher.Generate(Outline.Rectangle(new(-1, -1), new(2, 1)), [outline], 1);
                return "read and meshed";
            }
            catch (InputException)
            {
                return "refused";
            }
        }

        Tally(0, Argument(args, 0, 100_000), Try);
    }

    public static void RunRepeats(string[] _)
    {
        foreach (var (kind, offset) in new[] { ("apart", "0.5"), ("cut by the walls", "0.1") })
        {
            double Seconds(int columns, int rows) => Enumerable.Range(0, 3).Min(_ =>
            {
                var start = Environment.CpuUsage.TotalTime;
                CaseFile.Parse($$"""
                    fluid.viscosity = 1
                    [domain]
                    rectangle = [0, 0, {{columns}}, {{rows}}]
                    size = 0.5
                    [[domain.holes]]
                    name = "pillars"
                    circle = { center = [0.5, {{offset}}], radius = 0.3 }
                    repeat = { count = [{{columns}}, {{rows}}], pitch = [1, 1] }
                    """, "case.toml");
                return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
            });
            double many = Seconds(40, 25), few = Seconds(10, 10);
            Console.WriteLine(
                $"{kind}: 100 holes take {few:0.000} CPU s, and 1,000 take {many:0.000}, which is {many / few:0.0} times as long");
        }
    }

    private static int Argument(string[] args, int index, int otherwise) =>
        args.Length > index ? int.Parse(args[index], CultureInfo.InvariantCulture) : otherwise;

    private static void Tally(int first, int count, Func<int, string> attempt)
    {
        var outcomes = new SortedDictionary<string, int>(StringComparer.Ordinal);
        (double Seconds, int Seed) slowest = default;
        for (int seed = first; seed < first + count; seed++)
        {
            using var limit = new CancellationTokenSource(Patience);
            using var workers = Workers.Use(1, limit.Token);
            var start = Environment.CpuUsage.TotalTime;
            string outcome;
            try
            {
                outcome = attempt(seed);
            }
            catch (Exception exception)
            {
                outcome = exception is OperationCanceledException ? "wrong: it hangs" : $"wrong: {exception}";
            }

            double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;
            slowest = seconds > slowest.Seconds ? (seconds, seed) : slowest;
            bool isWrong = outcome.StartsWith("wrong", StringComparison.Ordinal);
            if (isWrong)
                Console.WriteLine($"seed {seed}: {outcome}");
            outcomes[isWrong ? "wrong" : outcome] = outcomes.GetValueOrDefault(isWrong ? "wrong" : outcome) + 1;
        }

        Console.WriteLine(string.Join(", ", outcomes.Select(pair => $"{pair.Value} {pair.Key}")));
        Console.WriteLine($"The slowest was seed {slowest.Seed}, with {slowest.Seconds:0.00} CPU s.");
    }
}
