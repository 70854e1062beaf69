using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Stokesmith.Tests.Algebra;

/// <summary>The tool with <c>linear_solver = "petsc"</c>, alone and on two ranks of this machine.</summary>
public sealed class PetscTests : IDisposable
{
    // No symmetry, so that rounding breaks no tie in the marking. The quantity's error takes transposed solves.
    private const string Case = """
        domain.polygon = [[0, 0], [1.3, 0.1], [1.1, 0.9], [0.6, 0.55], [0.1, 1]]
        fluid.viscosity = 0.02
        flow.force = ["y^2", "-x"]
        method.degree = 2
        adapt.max_levels = 4
        quantity.p = { pressure_difference = [[0.3, 0.3], [1, 0.4]] }
        """;

    private static readonly string[] Tool =
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Path.Combine(AppContext.BaseDirectory, "Stokesmith.Tool.dll")];

    private static readonly string[] Builtin = [.. Tool, "run", "case.toml", "--json", "--threads", "1", "--no-report"];
    private static readonly string[] Petsc = [.. Builtin, "--set", "method.linear_solver=petsc"];
    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public PetscTests() => File.WriteAllText(Path.Combine(folder, "case.toml"), Case);

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void AnAdaptiveRunGivesTheBuiltInAnswers()
    {
        // The output parses only if one rank alone prints.
        double[] expected = Answers(OnTwoRanks(Builtin, Builtin));
        Assert.Equal(4 * 3, expected.Length);
        Assert.Equal(expected, Answers(Run(Petsc)), Close);
        Assert.Equal(expected, Answers(OnTwoRanks(Petsc, Petsc, "-ksp_view :view.txt")), Close);
        string view = File.ReadAllText(Path.Combine(folder, "view.txt"));
        Assert.Contains("2 MPI processes", view);
        Assert.Contains("mumps", view);
    }

    [Fact]
    public void AMissingLibraryNamesThePackages()
    {
        var (exit, _, error) = Run(Petsc, ("PETSC_DIR", folder));
        Assert.Equal(2, exit);
        Assert.Contains("libpetsc-real3.18 and openmpi-bin", error);
        Assert.False(File.Exists(Path.Combine(folder, "case.results", "result.json")));
    }

    [Fact]
    public void AFaultOfTheSecondRankEndsBothWithItsMessage()
    {
        var (exit, _, error) = OnTwoRanks(Petsc, ["env", $"PETSC_DIR={folder}", .. Petsc]);
        Assert.Equal(2, exit);
        Assert.Contains("on rank 1: PETSc is not found", error);
    }

    [Fact]
    public void AnErrorOfPetscFailsTheRunWithOneMessage()
    {
        var (exit, _, error) = OnTwoRanks(Petsc, Petsc, "-pc_type nonsense");
        Assert.Equal(4, exit);
        Assert.Contains("PETSc failed", Assert.Single(error.Split('\n'), line => line.Contains("nonsense", StringComparison.Ordinal)));
    }

    private static bool Close(double a, double b) => Math.Abs(a - b) <= 1e-7 * Math.Abs(a);

    private static double[] Answers((int Exit, string Output, string Error) run)
    {
        Assert.True(run.Exit == 0, run.Error);
        using var result = JsonDocument.Parse(run.Output);
        return [.. result.RootElement.GetProperty("levels").EnumerateArray().SelectMany(level => new[]
        {
            level.GetProperty("unknowns").GetDouble(),
            level.GetProperty("estimate").GetProperty("value").GetDouble(),
            level.GetProperty("quantities").GetProperty("p").GetProperty("value").GetDouble(),
        })];
    }

    private (int Exit, string Output, string Error) OnTwoRanks(string[] first, string[] second, string options = "")
    {
        string[] path = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        Assert.SkipUnless(path.Any(place => File.Exists(Path.Combine(place, "mpirun"))), "mpirun is not installed (openmpi-bin)");
        Assert.SkipUnless(
            Enumerable.Range(18, 13).Any(version => NativeLibrary.TryLoad($"libpetsc_real.so.3.{version}", out _)),
            "PETSc is not installed (libpetsc-real3.18)");
        return Run(
            ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", "1", .. first, ":", "-n", "1", .. second],
            ("PETSC_OPTIONS", options), ("OMPI_MCA_btl", "self,vader"), ("OMPI_MCA_pml", "ob1"), ("OMPI_MCA_mpi_yield_when_idle", "1"));
    }

    private (int Exit, string Output, string Error) Run(string[] command, params (string Name, string Value)[] variables)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in variables)
            start.Environment[name] = value;
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
            process.Kill(entireProcessTree: true);
        process.WaitForExit();
        return (process.ExitCode, output.Result, error.Result);
    }
}
