using System.Text.Json.Nodes;

namespace Stokesmith.Bench;

/// <summary>Runs the tool under Open MPI's mpirun on this machine, and prints the tables of docs/cluster.md.</summary>
internal static class RanksBench
{
    public const string Usage = "[agree] [plane:RANKS,...] [DIVISIONS:RANKS,...]...   from the repository's root, after dotnet build: "
        + "whether ranks agree, and the fullest rank's memory for a plane cavity and for the cube";

    private const string Heading = "| Case | Unknowns | Ranks | MB | Of one rank's | Model | CPU s | Model |";

    // The share by which answers on different numbers of ranks may differ. Errors come from solves that are stopped early.
    private const double ValueSlack = 1e-7, ErrorSlack = 1e-2;

    private static readonly int[] UsualRanks = [1, 2, 4];

    public static void Run(string[] args)
    {
        args = args.Length > 0 ? args : ["agree", "16:1,2,4", "28:1,4", "plane:1,4"];
        string folder = Directory.CreateTempSubdirectory("stokesmith-ranks-").FullName;
        try
        {
            if (args.Contains("agree"))
                CompareAnswers(folder);
            if (args.Any(arg => arg != "agree"))
                Console.WriteLine($"{Heading}\n|---|---|---|---|---|---|---|---|");
            foreach (string[] parts in args.Where(arg => arg != "agree").Select(arg => arg.Split(':')))
            {
                int[] ranks = parts.Length > 1 ? Array.ConvertAll(parts[1].Split(','), int.Parse) : UsualRanks;
                if (parts[0] == "plane")
                    Measure(folder, "cavity 256²", "bench/cases/cavity.toml", ranks, "N=256", "flow.equations=stokes", "quantity={}");
                else
                    Measure(folder, $"cube {parts[0]}³", "bench/cases/solid/cube-100.toml", ranks, $"N={parts[0]}");
            }
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static void CompareAnswers(string folder)
    {
        Console.WriteLine("| Ranks | Unknowns of the levels | Velocity | Its estimated error |\n|---|---|---|---|");
        (string Levels, double Value, double Error)? first = null;
        foreach (int ranks in UsualRanks)
        {
            var result = Solve(folder, "bench/cases/solid/stirred-box.toml", ranks).Result;
            string levels = string.Join(", ", result["levels"]!.AsArray().Select(level => $"{(int)level!["unknowns"]!:N0}"));
            double value = (double)result["quantities"]!["u"]!["value"]!, error = (double)result["quantities"]!["u"]!["error"]!;
            Console.WriteLine($"| {ranks} | {levels} | {value:0.000000000000} | {error:0.00000e0} |");
            var one = first ??= (levels, value, error);
            if (levels != one.Levels || !(Math.Abs(value / one.Value - 1) <= ValueSlack && Math.Abs(error / one.Error - 1) <= ErrorSlack))
                throw new InvalidOperationException($"{ranks} ranks do not agree with one");
        }

        Console.WriteLine();
    }

    private static void Measure(string folder, string name, string caseFile, int[] rankCounts, params string[] settings)
    {
        double? alone = null;
        foreach (int ranks in rankCounts)
        {
            var (result, megabytes, seconds) = Solve(folder, caseFile, ranks, [.. settings, "method.estimator=none"]);
            int unknowns = (int)result["unknowns"]!;
            alone = ranks == 1 ? megabytes : alone;
            bool isCube = name.StartsWith("cube", StringComparison.Ordinal);
            Console.WriteLine($"| {name} | {unknowns:N0} | {ranks} | {megabytes:N0} | {megabytes / alone:0.00} "
                + $"| {(isCube ? $"{CubeModel.Megabytes(unknowns, ranks):N0}" : "")} | {seconds:0.0} "
                + $"| {(isCube ? $"{CubeModel.Seconds(unknowns, ranks):0.0}" : "")} |");
        }
    }

    // Each rank runs under GNU time. The system's CPU time is left out, because most of it is spent in waiting for other ranks.
    private static (JsonNode Result, double Megabytes, double Seconds) Solve(
        string folder, string caseFile, int ranks, params string[] settings)
    {
        string build = Path.GetRelativePath(Path.GetFullPath("bench/Stokesmith.Bench"), AppContext.BaseDirectory);
        string tool = Path.GetFullPath(Path.Combine("src/Stokesmith.Tool", build, "Stokesmith.Tool.dll"));
        const string Timed = "/usr/bin/time -q -f '%M %U' -o rank$OMPI_COMM_WORLD_RANK.txt \"$@\" || test $? = 3";
        var run = new Command("mpirun",
        [
            "--oversubscribe", "--bind-to", "none", "--mca", "mpi_yield_when_idle", "1", "--timeout", "3600", "-n", $"{ranks}",
            "sh", "-c", Timed, "sh", "dotnet", tool, "run", Path.GetFullPath(caseFile), "-o", "results", "--json", "--quiet", "--no-report",
            "--threads", "1", .. settings.Append("method.linear_solver=petsc").SelectMany(setting => new[] { "--set", setting }),
        ]).Run(folder);
        double[][] figures = [.. Enumerable.Range(0, ranks).Select(rank => Array.ConvertAll(
            File.ReadAllText(Path.Combine(folder, $"rank{rank}.txt")).Split(' '), text => double.Parse(text, null)))];
        return (JsonNode.Parse(run.Output)!, figures.Max(rank => rank[0]) / 1024, figures.Max(rank => rank[1]));
    }

    /// <summary>The model of docs/cluster.md, for N unknowns on P ranks.</summary>
    private static class CubeModel
    {
        public static double Megabytes(double unknowns, int ranks) =>
            125 + (300 * unknowns + Part(ranks) * (1700 * unknowns + 35 * Math.Pow(unknowns, 4.0 / 3))) / (1 << 20);

        public static double Seconds(double unknowns, int ranks) =>
            2.5 + 5e-6 * unknowns + Part(ranks) * (26e-6 * unknowns + 3e-11 * unknowns * unknowns);

        private static double Part(int ranks) => ranks == 1 ? 1 : 1.3 / ranks;
    }
}
