using System.Diagnostics;
using System.Runtime.InteropServices;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Distributed;

/// <summary>A command in a process of its own, mostly the tool on several ranks of this machine.</summary>
internal sealed class Launch : IDisposable
{
    public static readonly string[] Tool =
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Path.Combine(AppContext.BaseDirectory, "Stokesmith.Tool.dll")];

    public static readonly string[] Builtin = [.. Tool, "run", "case.toml", "--json", "--threads", "1", "--no-report"];
    public static readonly string[] Petsc = [.. Builtin, "--set", "method.linear_solver=petsc"];

    private readonly Process process;
    private readonly Task<string> output, error;

    public Launch(Workspace workspace, string[] command, params (string Name, string Value)[] variables)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = workspace[""],
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["OMPI_MCA_btl"] = "self,vader";
        start.Environment["OMPI_MCA_pml"] = "ob1";
        start.Environment["OMPI_MCA_mpi_yield_when_idle"] = "1";
        foreach (var (name, value) in variables)
            start.Environment[name] = value;
        process = Process.Start(start)!;
        output = process.StandardOutput.ReadToEndAsync();
        error = process.StandardError.ReadToEndAsync();
    }

    public bool HasEnded => process.HasExited;

    /// <summary>The name of the installed PETSc. Without one, the test is skipped.</summary>
    public static string RequirePetsc()
    {
        string? name = Enumerable.Range(18, 13).Select(version => $"libpetsc_real.so.3.{version}")
            .FirstOrDefault(candidate => NativeLibrary.TryLoad(candidate, out _));
        Assert.SkipWhen(name is null, "PETSc is not installed (libpetsc-real3.18)");
        return name!;
    }

    /// <summary>Open MPI's launcher with these arguments. Without it or without PETSc, the test is skipped.</summary>
    public static string[] Mpirun(params string[] arguments)
    {
        string[] path = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        Assert.SkipUnless(path.Any(place => File.Exists(Path.Combine(place, "mpirun"))), "mpirun is not installed (openmpi-bin)");
        RequirePetsc();
        return ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", .. arguments];
    }

    /// <summary>Two ranks, each with its own command.</summary>
    public static string[] Pair(string[] first, string[] second) => Mpirun(["-n", "1", .. first, ":", "-n", "1", .. second]);

    public static Outcome Run(Workspace workspace, string[] command, params (string Name, string Value)[] variables)
    {
        using var launch = new Launch(workspace, command, variables);
        return launch.Finish();
    }

    public Outcome Finish()
    {
        Assert.True(process.WaitForExit(TimeSpan.FromMinutes(5)), "the job hangs");
        return new Outcome((ExitCode)process.ExitCode, output.Result, error.Result);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }
}
