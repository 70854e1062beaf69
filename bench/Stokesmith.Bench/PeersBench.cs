using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Stokesmith.Tests;
using static System.FormattableString;

namespace Stokesmith.Bench;

/// <summary>
/// Packs and installs the tool, then times whole processes in turns beside DOLFINx and FreeFEM, and checks their answers.
/// </summary>
internal sealed partial class PeersBench(string root, string folder, int turns)
{
    public const string Usage =
        "[TURNS]   from the repository's root: the installed tool beside DOLFINx and FreeFEM; medians of 3 turns by default";

    public const string DragsUsage = "[TURNS]   likewise: round and periodic Stokes drags to seven digits, beside DOLFINx's plane cylinder";

    public const string SolidUsage = "[TURNS]   likewise: the drag of benchmark 3D-1Z to 1e-3 and to 1e-4, beside DOLFINx";

    public const string CubeUsage = "[TURNS]   likewise: the lid-driven cube, beside DOLFINx, and at ten times its size";

    public const string UnsteadyUsage = "[TURNS]   likewise: the benchmarks in time 2D-3 and 2D-2 to 1e-4, beside DOLFINx's 2D-3";

    private const string Python = "/usr/bin/python3";

    public static void Run(string[] args) => InFolder(args, bench => bench.Compare());

    public static void RunDrags(string[] args) => InFolder(args, bench => bench.CompareDrags());

    public static void RunSolid(string[] args) => InFolder(args, bench => bench.CompareSolid());

    public static void RunCube(string[] args) => InFolder(args, bench => bench.CompareCube());

    public static void RunUnsteady(string[] args) => InFolder(args, bench => bench.CompareUnsteady());

    private static void InFolder(string[] args, Action<PeersBench> compare)
    {
        var folder = Directory.CreateTempSubdirectory("stokesmith-bench");
        try
        {
            compare(new(Environment.CurrentDirectory, folder.FullName, args is [var turns] ? int.Parse(turns, null) : 3));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [GeneratedRegex(@"solves (\d+)")]
    private static partial Regex Solves();

    private static JsonNode Result(Measurement run) => JsonNode.Parse(run.Output)!;

    private static double Quantity(Measurement run, string name) => (double)Result(run)["quantities"]![name]!["value"]!;

    private static void Require(bool holds, string what)
    {
        if (!holds)
            throw new InvalidOperationException($"wrong answer: {what}");
    }

    private static string Figure(double value) => value >= 100 ? $"{value:N0}" : $"{value:G3}";

    private static void Row(string job, double ours, double theirs, string unit, string ratio) =>
        Console.WriteLine($"| {job} | {Figure(ours)} {unit} | {Figure(theirs)} {unit} | {ratio} |");

    private static void Faster(string job, double ours, double theirs) =>
        Row(job, ours, theirs, "s", $"{theirs / ours:0.0#}× faster");

    private static void Within(string job, double ours, double theirs, string unit) =>
        Row(job, ours, theirs, unit, $"{ours / theirs:0.0#}× as much");

    private void Compare()
    {
        var empty = Prepare();
        string cavityScript = Peer("cavity.py");
        const string Cavity = "bench/cases/cavity.toml";
        var cavity = InTurns(turns, Tool(Cavity), Tool(Cavity, "--set", "nonlinear.iteration=newton"), Tool("bench/cases/dual-mixed.toml"),
            new("mpirun", "-n", "2", Python, cavityScript), new(Python, cavityScript));
        var ours = cavity[0];
        var newton = cavity[1];
        var mixed = cavity[2];
        var twoRanks = cavity[3];
        var oneRank = cavity[4];
        var threads = InTurns(3 * turns, Tool(Cavity), Tool(Cavity, "--threads", "1"));
        var large = InTurns(turns, Tool(Cavity, "--set", "parameters.N=405"))[0];
        var cylinder = InTurns(turns, Tool("examples/cylinder.toml"), new(Python, Peer("cylinder.py")),
            Examining("examples/shedding-onset.toml", "--set", "stability.critical.tolerance=1e-2"));
        var vortex = InTurns(turns, Tool("bench/cases/vortex.toml"), new("FreeFem++-nw", "-v", "0", Peer("vortex.edp")));
        var small = InTurns(7 * turns, Tool(Cavity, "--set", "parameters.N=8", "--set", "fluid.viscosity=0.01"), empty);

        Require(cavity[..2].Concat(threads).All(run => Math.Abs(Quantity(run, "psi") + 0.1189365) < 1e-7), "the cavity's stream function");
        Require(Math.Abs(Quantity(cylinder[0], "drag") - KnownFlows.CylinderDrag) < 1e-6, "the drag");
        Require(Math.Abs(Quantity(cylinder[0], "lift") - KnownFlows.CylinderLift) < 1e-7, "the lift");
        Require(Math.Abs((double)Result(cylinder[2])["stability"]!["critical"]!["value"]! - 48.974) < 1e-2, "the onset of shedding");
        Require((double)Result(vortex[0])["error"]!["velocity_h1"]! < 0.01 * Math.Sqrt(120 * Math.PI), "the vortex's error");

        Console.WriteLine("| Job | Stokesmith | Compared with | Ratio |\n|---|---|---|---|");
        Faster("cavity 128², DOLFINx on two ranks", ours.Seconds, twoRanks.Seconds);
        Within("its memory, DOLFINx in one process", ours.Megabytes, oneRank.Megabytes, "MB");
        double steps = (int)Result(newton)["iterations"]! + 1, solves = int.Parse(Solves().Match(twoRanks.Output).Groups[1].Value, null);
        Faster("per Newton step with new factors, DOLFINx on two ranks", newton.Seconds / steps, twoRanks.Seconds / solves);
        Faster("cylinder to 1e-6, the tuned DOLFINx run", cylinder[0].Seconds, cylinder[1].Seconds);
        Within("its onset of shedding to 1e-2, that one steady run", cylinder[2].Seconds, cylinder[1].Seconds, "s");
        Faster("vortex to 1 %, FreeFEM", vortex[0].Seconds, vortex[1].Seconds);
        Faster("dual-mixed at 1,000,000 unknowns, the cavity in DOLFINx on two ranks", mixed.Seconds, twoRanks.Seconds);
        Within("cavity 405², our 128²", large.Seconds, ours.Seconds, "s");
        Within("its memory", large.Megabytes, ours.Megabytes, "MB");
        Faster("cavity 128² on two threads, on one", threads[0].Seconds, threads[1].Seconds);
        Within("cavity 8², an empty .NET program", small[0].Seconds, small[1].Seconds, "s");
        Phases([("cavity 128²", ours), ("one thread", threads[1]), ("cavity 405²", large), ("cylinder", cylinder[0]), ("vortex", vortex[0]),
            ("dual-mixed", mixed)]);
    }

    private void CompareDrags()
    {
        Prepare();
        (string Job, Command Run, string Quantity, double Reference)[] jobs =
        [
            ("concentric spheres", Tool("bench/cases/round/concentric-spheres.toml"), "drag", 68.745439243),
            ("sphere moving in a tube", Tool("bench/cases/round/sphere-moving-in-tube.toml"), "drag", 5.947374246),
            ("sphere held in a tube", Tool("bench/cases/round/sphere-held-in-tube.toml"), "drag", 4.995338624),
            Hexagonal(0.1, 25.13202511), Hexagonal(0.5, 382.2227083), Hexagonal(0.7, 2769.911313),
        ];
        var runs = InTurns(turns, [.. jobs.Select(job => job.Run), new(Python, Peer("cylinder.py"))]);
        Console.WriteLine("| Job | Stokesmith | Compared with | Ratio |\n|---|---|---|---|");
        foreach (var (job, run) in jobs.Zip(runs))
        {
            Require(Math.Abs(Quantity(run, job.Quantity) / job.Reference - 1) < 1e-7, job.Job);
            Faster(job.Job, run.Seconds, runs[^1].Seconds);
        }

        // The permeability is the area per cylinder over its drag F/μU.
        (string, Command, string, double) Hexagonal(double solid, double drag)
        {
            double permeability = Math.Sqrt(3) / 2 / drag;
            var run = Tool("examples/permeability.toml", "--set", Invariant($"solid={solid}"),
                "--set", Invariant($"quantity.permeability.tolerance={1e-7 * permeability}"));
            return (Invariant($"hexagonal array, solid fraction {solid}"), run, "permeability", permeability);
        }
    }

    private void CompareSolid()
    {
        const string Cylinder = "bench/cases/solid/cylinder.toml";
        const double Drag = 6.185333;
        Prepare();
        var runs = InTurns(
            turns, Tool(Cylinder), Tool(Cylinder, "--set", "quantity.drag.tolerance=1e-4"), new(Python, Peer("cylinder3d.py")));
        Require(Math.Abs(Quantity(runs[0], "drag") - Drag) < 1e-3 && Math.Abs(Quantity(runs[1], "drag") - Drag) < 1e-4, "the drag");
        Console.WriteLine("| Job | Stokesmith | Compared with | Ratio |\n|---|---|---|---|");
        Faster("3D-1Z to 1e-3 with its estimate, the tuned DOLFINx run", runs[0].Seconds, runs[2].Seconds);
        Within("to 1e-4, the same run", runs[1].Seconds, runs[2].Seconds, "s");
        Within("its memory", runs[1].Megabytes, runs[2].Megabytes, "MB");
        Phases([("to 1e-3", runs[0]), ("to 1e-4", runs[1])]);
    }

    private void CompareUnsteady()
    {
        const double Drag = 2.950918, Lift = 0.477888, Drop = -0.111616, Strouhal = 0.30184;
        Prepare();
        var runs = InTurns(turns, Tool("bench/cases/time/cylinder-2d3.toml"), Tool("bench/cases/time/cylinder-2d2.toml"),
            new(Python, Peer("cylinder_unsteady.py")));
        Require(Math.Abs(Quantity(runs[0], "drag") - Drag) < 1e-4, "the largest drag");
        Require(Math.Abs(Quantity(runs[0], "lift") - Lift) < 1e-4, "the largest lift");
        Require(Math.Abs(Quantity(runs[0], "dp") - Drop) < 1e-4, "the last pressure drop");
        Require(Math.Abs(Quantity(runs[1], "strouhal") - Strouhal) < 1e-4, "the Strouhal number");
        Console.WriteLine("| Job | Stokesmith | Compared with | Ratio |\n|---|---|---|---|");
        Faster("2D-3 to 1e-4 with its estimates, the tuned DOLFINx run", runs[0].Seconds, runs[2].Seconds);
        Within("the Strouhal number of 2D-2 to 1e-4, the same run", runs[1].Seconds, runs[2].Seconds, "s");
        Phases([("2D-3", runs[0]), ("2D-2", runs[1])]);
    }

    private void CompareCube()
    {
        const string Cube = "bench/cases/solid/cube-100.toml", NoEstimate = "method.estimator=none";
        Prepare();
        var runs = InTurns(turns, Tool(Cube), Tool(Cube, "--set", NoEstimate), new("mpirun", "-n", "2", Python, Peer("cavity3d.py")));
        var large = InTurns(Math.Min(1, turns), Tool(Cube, "--set", NoEstimate, "--set", "parameters.N=35"))[0];
        Require(runs[..2].All(run => Math.Abs(Quantity(run, "u") + 0.2135586) < 1e-7), "the velocity at the cube's centre");
        Console.WriteLine("| Job | Stokesmith | Compared with | Ratio |\n|---|---|---|---|");
        Faster("cube 16³ with its estimate, DOLFINx on two ranks", runs[0].Seconds, runs[2].Seconds);
        Within("its memory, the fuller of those ranks", runs[0].Megabytes, runs[2].Megabytes, "MB");
        Faster("without the estimate", runs[1].Seconds, runs[2].Seconds);
        Within("cube 35³, our 16³, both without", large.Seconds, runs[1].Seconds, "s");
        Within("its memory", large.Megabytes, runs[1].Megabytes, "MB");
        Phases([("cube 16³", runs[0]), ("without the estimate", runs[1]), ("cube 35³", large)]);
    }

    private static void Phases((string Name, Measurement Run)[] jobs)
    {
        var phases = Array.ConvertAll(jobs, job =>
            Result(job.Run)["phases"]!.AsObject().ToDictionary(pair => pair.Key, pair => (double)pair.Value!));
        foreach (var (job, times) in jobs.Zip(phases))
            times["start, input and output"] = job.Run.Seconds - times.Values.Sum();
        Console.WriteLine(
            $"\n| Seconds | {string.Join(" | ", jobs.Select(job => job.Name))} |\n|---|{string.Concat(jobs.Select(_ => "---|"))}");
        foreach (string phase in phases.SelectMany(times => times.Keys).Distinct())
        {
            var cells = phases.Select(times => times.TryGetValue(phase, out double seconds) ? $"{seconds:0.00}" : "");
            Console.WriteLine($"| {phase} | {string.Join(" | ", cells)} |");
        }
    }

    // Installs the tool, and builds the empty program that its start is compared with.
    private Command Prepare()
    {
        new Command("dotnet", "pack", root, "-c", "Release", "-o", "packages").Run(folder);
        new Command("dotnet", "tool", "install", "Stokesmith.Tool", "--tool-path", "tool", "--source", "packages").Run(folder);
        new Command("dotnet", "new", "console", "-o", "empty").Run(folder);
        File.WriteAllText(Path.Combine(folder, "empty", "Program.cs"), "return 0;");
        new Command("dotnet", "build", "empty", "-c", "Release", "-o", "empty/out").Run(folder);
        return new Command(Path.Combine(folder, "empty", "out", "empty"));
    }

    private string Peer(string script) => Path.Combine(root, "bench", "peers", script);

    // The peers do not ask whether their flows are stable.
    private Command Tool(string caseFile, params string[] more) => Examining(caseFile, ["--set", "stability.modes=0", .. more]);

    private Command Examining(string caseFile, params string[] more) =>
        new(Path.Combine(folder, "tool", "stokesmith"),
            ["run", Path.Combine(root, caseFile), "-o", "results", "--json", "--quiet", "--no-report", .. more]);

    // The first turn is not counted: DOLFINx compiles its forms in it. With a count of 0 it is the only one, and counts.
    private Measurement[] InTurns(int count, params Command[] commands)
    {
        var rounds = Enumerable.Range(0, count + 1).Select(_ => Array.ConvertAll(commands, RunAfresh))
            .ToList().TakeLast(Math.Max(1, count));
        return [.. commands.Select((_, i) => rounds.Select(round => round[i]).OrderBy(run => run.Seconds).ElementAt(count / 2))];
    }

    private Measurement RunAfresh(Command command)
    {
        if (new DirectoryInfo(Path.Combine(folder, "results")) is { Exists: true } results)
            results.Delete(recursive: true);
        return command.Run(folder);
    }
}
