using Stokesmith.Tests.Tool;
using Stokesmith.Tool;
using static Stokesmith.Tests.Distributed.Launch;

namespace Stokesmith.Tests.Distributed;

/// <summary>The tool with <c>linear_solver = "petsc"</c> on several ranks of this machine.</summary>
public sealed class PetscTests
{
    // No symmetry, so that rounding breaks no tie in the marking. The quantity's error takes transposed solves.
    private const string Plane = """
        domain.polygon = [[0, 0], [1.3, 0.1], [1.1, 0.9], [0.6, 0.55], [0.1, 1]]
        domain.size = 0.3
        fluid.viscosity = 0.02
        flow.force = ["y^2", "-x"]
        method.degree = 2
        adapt.max_levels = 3
        quantity.p = { pressure_difference = [[0.3, 0.3], [1, 0.4]] }
        """;

    private const string Solid = """
        domain.box = [0, 0, 0, 1.3, 1, 0.8]
        domain.divisions = [5, 4, 3]
        fluid.viscosity = 0.1
        flow.force = ["y^2 + z/3", "-x*z", "x*y"]
        method.degree = 2
        adapt.max_levels = 2
        quantity.p = { pressure_difference = [[0.3, 0.3, 0.2], [1, 0.4, 0.5]] }
        """;

    [Fact]
    public void AnAdaptiveRunGivesTheBuiltInAnswers()
    {
        using var workspace = Workspace.With(Plane + "\nmethod.linear_solver = \"petsc\"");

        // The second rank has no case file, and the output parses only if one rank alone prints.
        string elsewhere = Directory.CreateDirectory(workspace["elsewhere"]).FullName;
        var shared = Run(workspace, Pair(Builtin, ["-wdir", elsewhere, .. Builtin]), ("PETSC_OPTIONS", "-ksp_view :view.txt"));
        Assert.Equal(Answers(workspace.Run("--json", "--set", "method.linear_solver=builtin"), levels: 3), Answers(shared, 3), Close);
        Assert.Empty(Directory.GetFileSystemEntries(elsewhere));
        string view = File.ReadAllText(workspace["view.txt"]);
        Assert.Contains("2 MPI processes", view);
        Assert.Contains("mumps", view);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void ASolidRunOfOneProcessGoesOnWithSeveralRanks(int ranks)
    {
        if (ranks > 2)
            RequireLongTests();
        using var workspace = Workspace.With(Solid);
        string[] resumed = Mpirun(["-n", $"{ranks}", .. Petsc, "--resume"]);
        double[] expected = Answers(workspace.Run("--json"), levels: 2);
        workspace.Run("--set", "adapt.max_levels=1").Expect(ExitCode.Success);
        var shared = Run(workspace, resumed, ("PETSC_OPTIONS", "-multigrid_ksp_view :view.txt"));
        Assert.Contains("resuming at level 1", shared.Error);
        double[] found = Answers(shared, 2);
        Assert.Equal(expected[1..], found[1..], Close);

        // The error comes from the multigrid, which is stopped early, and whose lowest level differs under PETSc.
        Assert.InRange(found[0] / expected[0], 0.98, 1.02);
        Assert.Matches($"{ranks} MPI processes\\s+type: fgmres", File.ReadAllText(workspace["view.txt"]));
    }

    [Fact]
    public void EverySchemeOfASweepGivesTheBuiltInAnswers()
    {
        RequireLongTests();
        using var workspace = Workspace.With(Plane.Replace("method.degree = 2", "flow.equations = \"stokes\"")
            + "\ndomain.holes = [{ name = \"post\", polygon = [[0.5, 0.2], [0.7, 0.22], [0.6, 0.35]] }]");
        string[] sweep = ["--sweep", "method.scheme=mini,stabilized,dual-mixed,taylor-hood"];
        var shared = Run(workspace, Mpirun(["-n", "3", .. Petsc, .. sweep]));
        static double[] Values(Outcome outcome) =>
            [.. outcome.Expect(ExitCode.Success).Json["runs"]!.AsArray().Select(run => (double)run!["quantities"]!["p"]!["value"]!)];
        Assert.Equal(4, Values(shared).Length);
        Assert.Equal(Values(workspace.Run(["--json", .. sweep])), Values(shared), Close);
    }

    [Fact]
    public void AFaultOfTheSecondRankEndsBothWithItsMessage()
    {
        using var workspace = Workspace.With(Plane);
        var outcome = Run(workspace, Pair(Petsc, ["env", $"PETSC_DIR={workspace[""]}", .. Petsc])).Expect(ExitCode.BadInput);
        Assert.Contains("on rank 1: PETSc is not found", OnlyError(outcome));
        Assert.False(File.Exists(workspace.Result("result.json")));
    }

    [Fact]
    public void AnErrorOfPetscFailsTheRunWithOneMessage()
    {
        using var workspace = Workspace.With(Plane);
        var outcome = Run(workspace, Mpirun(["-n", "2", .. Petsc]), ("PETSC_OPTIONS", "-pc_type nonsense")).Expect(ExitCode.Failed);
        Assert.Matches("PETSc failed .* nonsense", OnlyError(outcome));
    }

    [Fact]
    public void RanksWithDifferentCasesAreRefused()
    {
        RequireLongTests();
        using var workspace = Workspace.With(Plane);
        var outcome = Run(workspace, Pair(Petsc, [.. Petsc, "--set", "fluid.viscosity=1"])).Expect(ExitCode.BadInput);
        Assert.Contains("different cases", OnlyError(outcome));
    }

    [Fact]
    public void TheMemoryOfOneRankEndsTheRunOfAll()
    {
        RequireLongTests();
        using var workspace = Workspace.With(Plane.Replace("max_levels = 3", "max_levels = 40"));
        var outcome = Run(workspace, Pair(Petsc, ["env", "DOTNET_GCHeapHardLimit=0x4000000", .. Petsc])).Expect(ExitCode.Budget);
        Assert.Contains("on rank 1", (string)outcome.Json["message"]!);
        Assert.NotEmpty(outcome.Json["levels"]!.AsArray());
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("KILL")]
    public void ASignalToTheSecondRankEndsTheJobAndLeavesItsLastLevel(string signal)
    {
        RequireLongTests();
        using var workspace = Workspace.With(Plane.Replace("max_levels = 3", "max_levels = 40"));
        using var job = new Launch(workspace, Pair(Petsc, ["sh", "-c", "echo $$ > pid; exec \"$@\"", "sh", .. Petsc]));
        SpinWait.SpinUntil(() => job.HasEnded || File.Exists(workspace.Result("result.json")));
        Run(workspace, ["sh", "-c", $"kill -{signal} $(cat pid)"]).Expect(ExitCode.Success);
        var outcome = job.Finish();
        Assert.NotEqual(ExitCode.Success, outcome.Code);
        if (signal == "INT")
            Assert.Equal("interrupted", (string)outcome.Expect(ExitCode.Interrupted).Json["status"]!);
        Assert.Contains("resuming at level", workspace.Run("--resume", "--set", "adapt.max_levels=3").Expect(ExitCode.Success).Error);
    }

    // Each rank compiles the whole tool anew, which takes seconds.
    private static void RequireLongTests() =>
        Assert.SkipUnless(Environment.GetEnvironmentVariable("STOKESMITH_LONG") == "1", "it is slow; set STOKESMITH_LONG=1");

    private static bool Close(double a, double b) => Math.Abs(a - b) <= 1e-7 * Math.Abs(a);

    private static string OnlyError(Outcome outcome) =>
        Assert.Single(outcome.Error.Split('\n'), line => line.StartsWith("error:", StringComparison.Ordinal));

    // The quantity's error, and then the figures of each level.
    private static double[] Answers(Outcome outcome, int levels)
    {
        var result = outcome.Expect(ExitCode.Success).Json;
        Assert.Equal(levels, result["levels"]!.AsArray().Count);
        return
        [
            (double)result["quantities"]!["p"]!["error"]!,
            .. result["levels"]!.AsArray().SelectMany(level => new[]
            {
                (double)level!["unknowns"]!, (double)level["estimate"]!["value"]!, (double)level["quantities"]!["p"]!["value"]!,
            }),
        ];
    }
}
