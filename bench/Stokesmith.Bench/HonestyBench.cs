using System.Globalization;
using Stokesmith.Adaptivity;
using Stokesmith.Tests.Honesty;
using Stokesmith.Tests.Honesty.Generators;

namespace Stokesmith.Bench;

/// <summary>Runs random cases with known answers on one thread, and prints the table of docs/validation.md.</summary>
internal static class HonestyBench
{
    public const string Usage = "[RUNS [KIND,... [FIRST_SEED]]] [-v]   reported against true errors in RUNS (2000) random cases, shared "
        + "among the kinds whose name holds a KIND (all); offending runs, or with -v all, are listed on standard error";

    public const string CaseUsage = "KIND SEED   the text of one of those cases, with its answer";

    // A run that takes this long is stopped and counted as failed.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    public static void Run(string[] args)
    {
        bool listsAll = args.Contains("-v");
        args = Array.FindAll(args, arg => arg != "-v");
        int runs = args.Length > 0 ? Whole(args[0]) : 2000, firstSeed = args.Length > 2 ? Whole(args[2]) : 1;
        var kinds = Kinds(args.ElementAtOrDefault(1) ?? "all");
        Console.WriteLine("| Kind | Runs | False proofs | Met falsely | Estimates | below the true error | median ratio "
            + "| Proofs | median ratio | Ended at a budget | Failed | CPU s |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|---|---|---|");
        List<Outcome> all = [];
        for (int k = 0; k < kinds.Length; k++)
        {
            int first = all.Count;
            foreach (int seed in Enumerable.Range(firstSeed, (runs + kinds.Length - 1 - k) / kinds.Length))
                all.Add(Try(kinds[k], seed, listsAll));
            Summarise(kinds[k].Name, all[first..]);
        }

        Summarise("all", all);
    }

    public static void PrintCase(string[] args)
    {
        if (args.Length != 2 || Kinds(args[0]) is not [var kind])
        {
            Console.Error.WriteLine($"Usage: honesty-case {CaseUsage}");
            return;
        }

        var known = kind.Case(Whole(args[1]));
        foreach (var (name, answer) in known.Answers)
            Console.WriteLine($"# The true value of {name} is {answer.Value}.");
        Console.Write(known.Text);
    }

    private static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static CaseKind[] Kinds(string filter)
    {
        string[] parts = filter == "all" ? [""] : filter.Split(',');
        CaseKind[] kinds = [.. CaseKind.All.Where(kind => parts.Any(part => kind.Name.Contains(part, StringComparison.Ordinal)))];
        if (kinds.Length == 0)
            Console.Error.WriteLine($"The kinds are {string.Join(", ", CaseKind.All.Select(kind => kind.Name))}.");
        return kinds;
    }

    private static Outcome Try(CaseKind kind, int seed, bool listsAll)
    {
        var known = kind.Case(seed);
        var start = Environment.CpuUsage.TotalTime;
        double Seconds() => (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        using var patience = new CancellationTokenSource(Patience);
        try
        {
            var trial = Trial.Of(known, patience.Token);
            var outcome = new Outcome(trial.Run.Status, trial.Claims, trial.HasFalseProof, trial.IsFalselyMet, Seconds());
            string offence = trial.HasFalseProof ? "FALSE PROOF" : trial.IsFalselyMet ? "FALSELY MET" : trial.HasLowEstimate ? "LOW"
                : outcome.HasFailed ? "FAILED" : null;
            if (offence is not null || listsAll)
                Console.Error.WriteLine($"{offence ?? "ok"} {kind.Name} {seed} ({outcome.Seconds:0.0} s) {trial}");
            return outcome;
        }
        catch (Exception exception)
        {
            Console.Error.WriteLine($"FAILED {kind.Name} {seed} {(exception is InputException ? exception.Message : exception)}");
            return new Outcome(RunStatus.Failed, [], false, false, Seconds());
        }
    }

    private static void Summarise(string name, List<Outcome> runs)
    {
        var claims = runs.SelectMany(run => run.Claims).Where(claim => claim.Reported is not null).ToLookup(claim => claim.Proven);
        var estimates = claims[false];
        var proofs = claims[true];
        double low = 100.0 * estimates.Count(claim => claim.IsTooSmall) / Math.Max(1, estimates.Count());
        Console.WriteLine($"| {name} | {runs.Count} | {runs.Count(run => run.HasFalseProof)} | {runs.Count(run => run.IsFalselyMet)} "
            + $"| {estimates.Count()} | {low:0.0} % | {Median(estimates)} | {proofs.Count()} | {Median(proofs)} "
            + $"| {runs.Count(run => run.Status == RunStatus.Budget)} | {runs.Count(run => run.HasFailed)} "
            + $"| {runs.Sum(run => run.Seconds):0} |");
    }

    private static string Median(IEnumerable<Claim> claims)
    {
        double[] ratios = [.. claims.Select(claim => claim.Ratio).OfType<double>().Order()];
        return ratios.Length == 0 ? "" : $"{ratios[ratios.Length / 2]:0.0}";
    }

    /// <summary>What is kept of a trial, whose meshes and flows would fill the memory.</summary>
    private sealed record Outcome(RunStatus Status, IReadOnlyList<Claim> Claims, bool HasFalseProof, bool IsFalselyMet, double Seconds)
    {
        public bool HasFailed => Status is RunStatus.Failed or RunStatus.Interrupted;
    }
}
