using Stokesmith.Tests.Adaptivity;

namespace Stokesmith.Bench;

/// <summary>Runs the whole honesty suite and prints the table of docs/validation.md; each run's line goes to standard error.</summary>
internal static class HonestyBench
{
    public const string Usage =
        "[NAME]   reported against true errors at tolerances from 1e-2 to 1e-7, for the problems whose name holds NAME";

    public static void Run(string[] args)
    {
        var all = new List<Trial>();
        Console.WriteLine("| Problem | Runs | Tolerance met | Met falsely | Reported over true error: least | median | Most unknowns |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var known in HonestySuite.Cases.Where(known => known.Name.Contains(args.FirstOrDefault() ?? "", StringComparison.Ordinal)))
        {
            int first = all.Count;
            foreach (var trial in HonestySuite.Trials(known, [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7], threads: 1))
            {
                all.Add(trial);
                var last = trial.Run.Levels is [.., var level] ? level : null;
                Console.Error.WriteLine(
                    $"{trial.Case}, {trial.Asked} to {trial.Tolerance:0e0}: {trial.Reported:0.0e0} over {trial.True:0.0e0} is "
                    + $"{trial.Reported / trial.True:0.00}; {trial.Run.Levels.Count} levels, degree {last?.Degree}, {last?.Unknowns} unknowns, "
                    + $"{last?.Seconds:0.00} s {trial.Run.Message}");
            }

            Summarise(known.Name, all[first..]);
        }

        Summarise("all", all);
    }

    private static void Summarise(string name, List<Trial> trials)
    {
        double[] ratios =
            [.. trials.Where(trial => trial.Met).Select(trial => trial.Reported / trial.True).DefaultIfEmpty(double.NaN).Order()];
        int unknowns = trials.SelectMany(trial => trial.Run.Levels).Select(level => level.Unknowns).DefaultIfEmpty().Max();
        Console.WriteLine($"| {name} | {trials.Count} | {trials.Count(trial => trial.Met)} | {trials.Count(trial => !trial.IsHonest)} "
            + $"| {ratios[0]:0.00} | {ratios[ratios.Length / 2]:0.0} | {unknowns:N0} |");
    }
}
