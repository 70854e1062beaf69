using Stokesmith.Tests.Honesty;

namespace Stokesmith.Bench;

/// <summary>Runs the classic problems and prints their table of docs/validation.md; each run's line goes to standard error.</summary>
internal static class ClassicsBench
{
    public const string Usage =
        "[NAME]   reported against true errors at tolerances from 1e-2 to 1e-7, for the classic problems whose name holds NAME";

    private static readonly double[] Tolerances = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];

    public static void Run(string[] args)
    {
        var all = new List<Trial>();
        Console.WriteLine("| Problem | Runs | Tolerance met | Met falsely | Reported over true error: least | median | Most unknowns |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var problem in ClassicProblems.All.Where(p => p.Name.Contains(args.FirstOrDefault() ?? "", StringComparison.Ordinal)))
        {
            int first = all.Count;
            foreach (var known in Tolerances.Where(tolerance => tolerance >= problem.Tightest).SelectMany(problem.Cases))
            {
                all.Add(Trial.Of(known));
                Console.Error.WriteLine($"{problem.Name}, {all[^1]}");
            }

            Summarise(problem.Name, all[first..]);
        }

        Summarise("all", all);
    }

    private static void Summarise(string name, List<Trial> trials)
    {
        var met = trials.FindAll(trial => trial.IsMet);
        double[] ratios =
            [.. met.SelectMany(trial => trial.Claims).Select(claim => claim.Ratio).OfType<double>().DefaultIfEmpty(double.NaN).Order()];
        int unknowns = trials.SelectMany(trial => trial.Run.Levels).Select(level => level.Unknowns).DefaultIfEmpty().Max();
        Console.WriteLine($"| {name} | {trials.Count} | {met.Count} | {trials.Count(trial => trial.IsFalselyMet)} "
            + $"| {ratios[0]:0.00} | {ratios[ratios.Length / 2]:0.0} | {unknowns:N0} |");
    }
}
