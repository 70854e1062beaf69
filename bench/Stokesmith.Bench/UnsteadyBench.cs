using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Tests.Honesty;

namespace Stokesmith.Bench;

/// <summary>Runs the flows in time that have known values on one thread, and prints their table of docs/validation.md.</summary>
internal static class UnsteadyBench
{
    public const string Usage = "[NAME,... [KEY=VALUE ...]]   from the repository's root: reported against true errors for the cases in "
        + "bench/cases/time whose name holds a NAME (all), or for a case file; each pass goes to standard error";

    public static void Run(string[] args)
    {
        string[] names = (args.FirstOrDefault() ?? "").Split(',');
        var paths = Directory.GetFiles("bench/cases/time", "*.toml").Order()
            .Where(path => names.Any(name => Path.GetFileName(path).Contains(name, StringComparison.Ordinal)))
            .Concat(names.Where(File.Exists));
        Console.WriteLine("| Flow | Quantity | Value | Reported error | True error | Passes | Unknowns | Steps | CPU s |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        foreach (string path in paths)
        {
            var known = ReferenceCase.Read(path);
            var start = Environment.CpuUsage.TotalTime;
            double Seconds() => (Environment.CpuUsage.TotalTime - start).TotalSeconds;
            var problem = CaseFile.Parse(known.Text, path, [.. args.Skip(1).Select(setting => Setting.Parse(setting))]).Problem;
            var run = AdaptiveLoop.Run(problem, new RunOptions { Threads = 1, OnLevel = soFar => Tell(soFar.Final, known, Seconds()) });
            Console.Error.WriteLine($"{run.Status} {run.Message} {string.Join("; ", run.Warnings)}");
            Console.Error.WriteLine(string.Join(", ", run.Phases.Where(phase => phase.Value > 0.02 * run.Phases.Values.Sum())
                .Select(phase => $"{phase.Key} {phase.Value / run.Phases.Values.Sum():0%}")));
            foreach (var result in run.Levels is [.., var last] ? last.Quantities : [])
            {
                Console.WriteLine($"| {Path.GetFileNameWithoutExtension(path)} | {result.Name} | {result.Value:G8} | {result.Error:0.0e0} "
                    + $"| {TrueError(result, known)} | {run.Levels.Count} | {run.Final.Unknowns:N0} "
                    + $"| {run.Final.TimeSteps} | {Seconds():0.0} |");
            }
        }
    }

    private static string TrueError(QuantityResult result, KnownCase known) => !known.Answers.TryGetValue(result.Name, out var answer) ? ""
        : Math.Abs(result.Value - answer.Value) is var error && error > answer.Uncertainty
            ? $"{error:0.0e0}"
            : $"< {2 * answer.Uncertainty:0e0}";

    private static void Tell(LevelResult level, KnownCase known, double seconds) => Console.Error.WriteLine(
        $"{seconds:0.0} s: {level.Cells} cells of degree {level.Degree}, {level.TimeSteps} steps, {level.Iterations} rounds; "
        + string.Join(", ", level.Quantities.Select(result => $"{result.Name} {result.Error:0.0e0} ({TrueError(result, known)})")));
}
