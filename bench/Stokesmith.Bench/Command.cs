using System.Diagnostics;

namespace Stokesmith.Bench;

/// <summary>What one whole process took, and what it printed.</summary>
internal sealed record Measurement(double Seconds, double Megabytes, string Output);

internal sealed record Command(string Program, params string[] Arguments)
{
    /// <summary>Runs it under GNU time, which knows the peak memory, with the settings that serve the peers best.</summary>
    public Measurement Run(string folder)
    {
        string memory = Path.Combine(folder, "memory.txt");
        var start = new ProcessStartInfo("/usr/bin/time", ["-f", "%M", "-o", memory, Program, .. Arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
        };
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        start.Environment["OMP_NUM_THREADS"] = start.Environment["OMPI_ALLOW_RUN_AS_ROOT"] =
            start.Environment["OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"] = "1";
        start.Environment.TryAdd("FF_LOADPATH", "/usr/lib/freefem++");
        start.Environment.TryAdd(
            "DOTNET_ROOT", Path.GetFullPath("../../..", System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory()));

        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        double seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? new Measurement(seconds, double.Parse(File.ReadAllText(memory), null) / 1024, output)
            : throw new InvalidOperationException($"{Program} {string.Join(' ', Arguments)} ended with {process.ExitCode}:\n{output}");
    }
}
