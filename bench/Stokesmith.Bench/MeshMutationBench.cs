using System.Diagnostics;
using System.Globalization;
using Stokesmith.Tests.Files.MeshFiles;

namespace Stokesmith.Bench;

/// <summary>Reads small mesh files that were damaged at random, and counts the crashes.</summary>
internal static class MeshMutationBench
{
    public const string Usage = "[FILES=100000]";

    public static void Run(string[] args)
    {
        int trials = args.Length > 0 ? int.Parse(args[0], CultureInfo.InvariantCulture) : 100_000;
        var folder = Directory.CreateTempSubdirectory("stokesmith");
        int accepted = 0, crashes = 0;
        double slowest = 0;
        for (int seed = 0; seed < trials; seed++)
        {
            long start = Stopwatch.GetTimestamp();
            try
            {
                accepted += MeshMutations.Try(seed, folder.FullName) ? 1 : 0;
            }
            catch (InvalidOperationException crash)
            {
                if (++crashes <= 10)
                    Console.WriteLine(crash);
            }

            slowest = Math.Max(slowest, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        folder.Delete(recursive: true);
        Console.WriteLine($"{trials} files: {accepted} read, {trials - accepted - crashes} refused, {crashes} crashes; "
            + $"the slowest took {slowest:0.00} s");
    }
}
