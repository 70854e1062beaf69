using System.Diagnostics;
using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Tests;

namespace Stokesmith.Bench;

/// <summary>Runs the cases of <c>bench/cases/solid</c>, and prints their tables of docs/validation.md.</summary>
internal static class SolidsBench
{
    public const string Usage = "[NAME...] [KEY=VALUE...]   from the repository's root: the three-dimensional cases beside their "
        + "reference values, or with the name 'rates' the rates of all schemes; each level's line goes to standard error";

    private const string Folder = "bench/cases/solid";

    private static readonly Reference[] References =
    [
        new("duct", "flux", 0.00714630241, 1e-11),
        new("duct", "fastest", 0.028467958032, 1e-12),
        new("spheres", "drag", 68.745439243, 1e-9),
        new("bubble", "drag", 67 * Math.PI / 9, 0),
        new("sphere-array", "mobility", 1 / 4.29159, 1e-6),
        new("cylinder", "drag", 6.185333, 1e-5),
        new("cylinder", "lift", 0.009401, 1e-6),
        new("cylinder", "pressure_difference", 0.171007, 1e-4),
        new("square-cylinder", "drag", 7.767, 3e-3),
        new("square-cylinder", "lift", 0.0689, 5e-4),
        new("square-cylinder", "pressure_difference", 0.1757, 5e-4),
        new("cube", "least_u", -0.2803833, 1e-5),
        new("cube", "largest_w", 0.2466511, 1e-5),
        new("cube", "least_w", -0.4350186, 1e-5),
    ];

    // These cases have a mesh that Gmsh makes from the named geometry.
    private static readonly Dictionary<string, string> Geometries =
        new() { ["spheres"] = "spheres", ["bubble"] = "spheres", ["sphere-array"] = "sphere-array" };

    // Each scheme is run on so many meshes of the cube, each with edges half as long as the one before.
    private static readonly (string Scheme, int Degree, int Levels)[] Ladders =
    [
        ("mini", 1, 3), ("stabilized", 1, 3), ("stabilized", 2, 3), ("stabilized", 3, 2),
        ("taylor-hood", 2, 3), ("taylor-hood", 3, 3), ("taylor-hood", 4, 2), ("taylor-hood", 5, 2),
    ];

    public static void Run(string[] args)
    {
        string[] settings = Array.FindAll(args, arg => arg.Contains('=')), names = [.. args.Except(settings)];
        if (names.Length == 0)
            names = [.. References.Select(reference => reference.Case).Distinct(), "rates"];
        if (names.Any(name => name != "rates"))
            Console.WriteLine("| Case | Quantity | Value | Stated error | Reference | Difference | Degree | Unknowns | Seconds |\n"
                + "|---|---|---|---|---|---|---|---|---|");
        foreach (string name in names.Where(name => name != "rates"))
            Compare(name, settings);
        if (names.Contains("rates"))
            Rates(settings);
    }

    private static RunResult Solve(string name, string[] settings, Action<RunResult> onLevel = null)
    {
        if (Geometries.TryGetValue(name, out string geometry))
        {
            string mesh = Path.Combine(Path.GetTempPath(), $"stokesmith-{geometry}.msh");
            using var gmsh = Process.Start("gmsh", [Path.Combine(Folder, $"{geometry}.geo"), "-3", "-v", "1", "-o", mesh]);
            gmsh.WaitForExit();
            settings = [$"domain.mesh={mesh}", .. settings];
        }

        var problem = CaseFile.Read(Path.Combine(Folder, $"{name}.toml"), [.. settings.Select(text => Setting.Parse(text))]).Problem;
        return AdaptiveLoop.Run(problem, new RunOptions { OnLevel = onLevel });
    }

    private static void Compare(string name, string[] settings)
    {
        var clock = Stopwatch.StartNew();
        var run = Solve(name, settings, sofar => Console.Error.WriteLine($"{name}: {Describe(sofar.Final)}"));
        Console.Error.WriteLine($"{name}: {run.Status} {run.Message} {string.Join("; ", run.Warnings)}".TrimEnd());
        Console.Error.WriteLine($"{name}: {string.Join(", ", run.Phases.Select(phase => $"{phase.Key} {phase.Value:0.0} s"))}");
        foreach (var reference in References.Where(reference => reference.Case == name && run.Levels.Count > 0))
        {
            var found = run.Quantity(reference.Quantity);
            double difference = found.Value - reference.Value;
            string verdict = Math.Abs(difference) <= found.Error + reference.Uncertainty ? "" : " (beyond the error)";
            Console.WriteLine($"| {name} | {reference.Quantity} | {found.Value:G7} | {found.Error:0.0e0} "
                + $"| {reference.Value:G7} ± {reference.Uncertainty:0e0} | {difference:0.0e0}{verdict} "
                + $"| {run.Final.Degree} | {run.Final.Unknowns:N0} | {clock.Elapsed.TotalSeconds:0.0} |");
        }
    }

    private static string Describe(LevelResult level) =>
        $"{level.Cells} cells, degree {level.Degree}, {level.Unknowns} unknowns, {level.Iterations} steps, {level.Seconds:0.0} s, "
        + $"{Environment.CpuUsage.TotalTime.TotalSeconds:0.0} CPU s, {Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB"
        + string.Concat(level.Quantities.Select(quantity => $", {quantity.Name} {quantity.Value:G7} ± {quantity.Error:0.0e0}"));

    private static void Rates(string[] settings)
    {
        Console.WriteLine("\n| Scheme | Degree | Unknowns | Velocity in H¹ | rate | in L² | rate | Pressure | rate "
            + "| Estimate over error |\n|---|---|---|---|---|---|---|---|---|---|");
        foreach (var (scheme, degree, count) in Ladders)
        {
            string[] ladder = ["parameters.n=2", "adapt.marking=uniform", $"adapt.max_levels={count}"];
            var levels = Solve("ethier-steinman", [$"method.scheme={scheme}", $"method.degree={degree}", .. ladder, .. settings]).Levels;
            LevelResult first = levels[^2], second = levels[^1];
            string Norm(Func<LevelResult, double> of) => $"{of(second):0.0e0} | {Math.Log2(of(first) / of(second)):0.00}";
            Console.WriteLine($"| {scheme} | {degree} | {second.Unknowns:N0} | {Norm(level => level.Error.VelocityH1)} "
                + $"| {Norm(level => level.Error.VelocityL2)} | {Norm(level => level.Error.PressureL2.Value)} "
                + $"| {second.Estimate.Name} {second.Estimate.Value / second.Error.VelocityH1:0.0} |");
        }
    }

    /// <param name="Uncertainty">How far the published or computed value may itself be off.</param>
    private sealed record Reference(string Case, string Quantity, double Value, double Uncertainty);
}
