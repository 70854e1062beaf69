using System.Diagnostics;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Distributed;
using Stokesmith.Runtime;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;
using static Stokesmith.Tests.Distributed.Launch;

namespace Stokesmith.Tests.Distributed;

/// <summary>When MPI starts, which launchers are known, and where PETSc is found.</summary>
public sealed class LauncherTests
{
    private const string Case = """
        domain.rectangle = [0, 0, 1, 1]
        domain.divisions = [2, 2]
        fluid.viscosity = 1
        flow.force = ["y", 0]
        method.estimator = "none"
        """;

    [Theory]
    [InlineData("OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=4 SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=2", 2, 4)]
    [InlineData("PMI_RANK=1 PMI_SIZE=3", 1, 3)]
    [InlineData("SLURM_PROCID=5 SLURM_NTASKS=64 SLURM_STEP_NUM_TASKS=8", 5, 8)]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=64", null, null)]
    [InlineData("PMI_RANK=-1 PMI_SIZE=two", null, null)]
    public void TheLauncherIsKnownByItsVariables(string variables, int? rank, int? size)
    {
        var environment = variables.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        var launcher = Launcher.Find(environment.GetValueOrDefault);
        Assert.Equal((rank, size), (launcher?.Rank, launcher?.Size));
    }

    // MPI can start only once in a rank. So the commands before the run with PETSc must not start it, and those after it stand for
    // the children of a program that has.
    [Fact]
    public void OnlyARunWithPetscStartsMpi()
    {
        using var workspace = Workspace.With(Case);
        const string Script = """
            set -e
            "$@" check case.toml
            "$@" run case.toml --threads 1 --no-report --set method.linear_solver=petsc -o petsc
            "$@" run case.toml --threads 1 --no-report -o builtin
            "$@" --version
            """;
        var outcome = Run(workspace, Mpirun(["-n", "1", "sh", "-c", Script, "sh", .. Launch.Tool])).Expect(ExitCode.Success);
        Assert.EndsWith(Workspace.Command("--version").Output, outcome.Output.ReplaceLineEndings("\n"));
        Assert.True(File.Exists(workspace["petsc/result.json"]) && File.Exists(workspace["builtin/result.json"]));
    }

    [Fact]
    public void WithoutPetscEachRankRunsItsOwnCase()
    {
        using var workspace = Workspace.With(Case);
        Run(workspace, Pair(Builtin, [.. Builtin, "-o", "second"])).Expect(ExitCode.Success);
        Assert.True(File.Exists(workspace.Result("result.json")) && File.Exists(workspace["second/result.json"]));
    }

    [Fact]
    public void WithoutPetscTheSameCaseIsRunOnceAndTheIdleRanksAreNamed()
    {
        using var workspace = Workspace.With(Case);
        var outcome = Run(workspace, Mpirun(["-n", "2", .. Builtin])).Expect(ExitCode.Success);
        Assert.Equal("converged", (string)outcome.Json["status"]!);
        Assert.Single(outcome.Error.Split('\n'), line => line.Contains("all but the first are idle", StringComparison.Ordinal));
    }

    [Fact]
    public void ARankOfAnotherLauncherThatFindsItsFolderTakenIsIdle()
    {
        using var workspace = Workspace.With(Case);
        using var taken = Stokesmith.Files.Results.OutputFolder.Claim(workspace["case.results"], []);
        var outcome = Run(workspace, Builtin, ("SLURM_PROCID", "1"), ("SLURM_STEP_NUM_TASKS", "2")).Expect(ExitCode.Success);
        Assert.Contains("rank 1 of 2 is idle", outcome.Error);
    }

    [Fact]
    public void TheLauncherOfAnotherMpiIsRefused()
    {
        RequirePetsc();
        using var workspace = Workspace.With(Case);
        var outcome = Run(workspace, Launch.Petsc, ("PMI_RANK", "0"), ("PMI_SIZE", "2")).Expect(ExitCode.BadInput);
        Assert.Contains("MPICH's mpiexec started 2 ranks, but PETSc's MPI finds 1", outcome.Error);
    }

    [Theory]
    [InlineData("", "lib/libpetsc.so.3.18")]
    [InlineData("", "lib64/libpetsc.so")]
    [InlineData("arch-opt", "arch-opt/lib/libpetsc_real.so")]
    public void PetscIsFoundUnderItsUsualNames(string architecture, string place)
    {
        string name = RequirePetsc();
        using var workspace = new Workspace();
        using var process = Process.GetCurrentProcess();
        string installed = process.Modules.Cast<ProcessModule>().First(module => module.FileName.Contains(name)).FileName;
        Directory.CreateDirectory(Path.GetDirectoryName(workspace[place])!);
        File.CreateSymbolicLink(workspace[place], installed);
        Assert.True(NativeLibrary.TryGetExport(PetscLoader.Load(workspace[""], architecture), "PetscFinalize", out _));
    }

    [Fact]
    public void AMissingLibraryNamesThePackages()
    {
        using var workspace = new Workspace();
        string message = Assert.Throws<SolverException>(() => PetscLoader.Load(workspace[""], "")).Message;
        Assert.Contains("libpetsc-real3.18 and openmpi-bin", message);
    }

    [Fact]
    public void ALibraryThatLacksAnotherIsRefusedInTheLoadersWords()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "the library is one of Linux");
        using var workspace = new Workspace();

        // One of the runtime's own libraries stands in for PETSc, with the name of the C library changed.
        byte[] library = File.ReadAllBytes(Path.Join(RuntimeEnvironment.GetRuntimeDirectory(), "libSystem.Native.so"));
        "libq"u8.CopyTo(library.AsSpan(library.AsSpan().IndexOf("libc.so"u8)));
        Directory.CreateDirectory(workspace["lib"]);
        File.WriteAllBytes(workspace["lib/libpetsc.so"], library);
        string message = Assert.Throws<SolverException>(() => PetscLoader.Load(workspace[""], "")).Message;
        Assert.Contains("libpetsc.so cannot be loaded: libq.so", message);
    }
}
