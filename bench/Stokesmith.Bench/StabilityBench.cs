using System.Numerics;
using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Stability;
using Stokesmith.Files.Cases;
using Stokesmith.Files.Results;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Bench;

/// <summary>Prints the tables of docs/stability.md. Times are CPU seconds on one thread.</summary>
internal static class StabilityBench
{
    public const string Usage =
        "[modes|critical|verdicts|cost] [NAME...]   from the repository's root: published modes and onsets, and the default verdicts";

    private static readonly (string Name, Complex Rate, double Tolerance)[] Modes =
    [
        ("stokes-square", -52.344691168, 1e-6),
        ("stokes-disc", -14.681970642, 1e-6),
        ("orr-sommerfeld", new(0.0037396706, 0.2375264888), 1e-4),
        ("channel", new(0.08920, 16.87955), 1e-2),
    ];

    // The doubt is that of the reference, which is known to a few units of its last digit.
    private static readonly Onset[] Onsets =
    [
        new("channel", 48.974, 0.002, 16.8548, [40, 60], 1e-2),
        new("free-cylinder", 46.623, 0.002, 0.73574, [40, 55], 0.1),
        new("confined-cylinder", 123.64, 0.02, 2.13650, [100, 150], 0.3),
        new("expansion", 40.557, 0.002, 0, [30, 50], 0.1),
        new("taylor-couette", 68.186268, 2e-6, 0, [50, 90], 1e-2),
        new("cavity", 8020, 10, 2.829, [7500, 8500], 100),
    ];

    public static void Run(string[] args)
    {
        bool Wants(string part) => args is [] || args[0] == part;
        bool Has(string name) => args.Length < 2 || args.AsSpan(1).Contains(name);

        // This compiles the code, which no row should pay for.
        Examine(Read("taylor-couette", "domain.size = 0.3"));
        if (Wants("modes"))
            Table("Flow | Reference | Found | Error | True error | Unknowns | Seconds", Modes.Where(mode => Has(mode.Name)).Select(Mode));
        if (Wants("critical"))
            Table("Flow | Onset | Found | Frequency | Found | Covered | Seconds", Onsets.Where(at => Has(at.Name)).Select(Critical));
        if (Wants("verdicts"))
            Table("Flow | 5 % below | Seconds | 5 % above | Seconds", Onsets.Where(at => Has(at.Name)).Select(Verdicts));
        if (Wants("cost"))
        {
            var examples = Directory.GetFiles("examples", "*.toml").Order().Where(path => Has(Path.GetFileNameWithoutExtension(path)));
            Table("Example | Verdict | Seconds of the run | Added", examples.Select(Cost).OfType<string>());
        }
    }

    private static void Table(string headings, IEnumerable<string> rows)
    {
        Console.WriteLine($"\n| {headings} |\n|{string.Concat(headings.Split('|').Select(_ => "---|"))}");
        foreach (string row in rows)
            Console.WriteLine($"| {row} |");
    }

    private static string Mode((string Name, Complex Rate, double Tolerance) known)
    {
        var (run, seconds) = Solve(known.Name, Invariant($"stability = {{ modes = 1, tolerance = {known.Tolerance} }}"));
        if (run is not { Status: RunStatus.Converged, Final.Stability: { Modes: [var mode, ..] } stability })
            return $"{known.Name} | {run.Message}";
        static string Show(Complex rate) =>
            Invariant($"{rate.Real:G11}") + (rate.Imaginary == 0 ? "" : Invariant($" ± {rate.Imaginary:G10}i"));
        return Invariant($"{known.Name} | {Show(known.Rate)} | {Show(mode.Rate)} | {ErrorText.Up(mode.Error)} | ")
            + Invariant($"{ErrorText.Up((mode.Rate - known.Rate).Magnitude)} | {stability.Unknowns:N0} | {seconds:0.0}");
    }

    private static string Critical(Onset known)
    {
        // The case's own value is made a slow flow, so that the time is that of the search.
        var (run, seconds) = Solve(known.Name, Invariant($"Re = {known.Range[0] / 1000}"), Invariant(
            $"stability.critical = {{ parameter = 'Re', between = [{known.Range[0]}, {known.Range[1]}], tolerance = {known.Tolerance} }}"));
        if (run is not { Status: RunStatus.Converged, Final.Stability.Critical: { Value: { } value, AngularFrequency: { } turning } found })
            return $"{known.Name} | {run.Message}";
        bool isCovered = Math.Abs(value - known.Value) <= found.Error + known.Doubt
            && Math.Abs(turning.Value - known.Frequency) <= turning.Error + known.Frequency * known.Doubt / known.Value;
        return Invariant($"{known.Name} | {known.Value} | {ErrorText.WithError(value, found.Error)} | {known.Frequency} | ")
            + Invariant($"{ErrorText.WithError(turning.Value, turning.Error)} | {(isCovered ? "yes" : "NO")} | {seconds:0.0}");
    }

    private static string Verdicts(Onset known)
    {
        string At(double share)
        {
            var (verdict, _, added) = Examine(Read(known.Name, Invariant($"Re = {share * known.Value}")));
            return Invariant($"{verdict} | {added:0.0}");
        }

        return $"{known.Name} | {At(0.95)} | {At(1.05)}";
    }

    private static string? Cost(string path)
    {
        var problem = CaseFile.Read(path).Problem;
        if (problem.Stability != new StabilitySettings())
            return null;
        var (verdict, seconds, added) = Examine(problem);
        return Invariant($"{Path.GetFileNameWithoutExtension(path)} | {verdict} | {seconds:0.00} | {added:0.00}");
    }

    private static (string? Verdict, double Seconds, double Added) Examine(FlowProblem problem)
    {
        var (run, seconds) = Timed(() => AdaptiveLoop.Run(problem with { Stability = null }, new() { Threads = 1 }));
        var (examined, added) = Timed(() => Examination.Complete(run with { Problem = run.Problem with { Stability = new() } }, new()));
        return (examined.Levels is [.., { Stability: { } found }] ? found.Verdict.Word() : run.Message, seconds, added);
    }

    private static FlowProblem Read(string name, params string[] settings) =>
        CaseFile.Read($"bench/cases/stability/{name}.toml", [.. settings.Select(setting => Setting.Parse(setting))]).Problem;

    private static (RunResult Run, double Seconds) Solve(string name, params string[] settings) =>
        Timed(() => AdaptiveLoop.Run(Read(name, settings), new() { Threads = 1 }));

    private static (RunResult Run, double Seconds) Timed(Func<RunResult> solve)
    {
        using var workers = Workers.Use(1, CancellationToken.None);
        var before = Environment.CpuUsage.TotalTime;
        return (solve(), (Environment.CpuUsage.TotalTime - before).TotalSeconds);
    }

    private sealed record Onset(string Name, double Value, double Doubt, double Frequency, double[] Range, double Tolerance);
}
