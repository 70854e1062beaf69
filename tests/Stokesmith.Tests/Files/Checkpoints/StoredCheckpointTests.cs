using Stokesmith.Files.Cases;
using Stokesmith.Files.Checkpoints;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Files.Checkpoints;

/// <summary>The stored files are never written anew: every release has to read them.</summary>
public class StoredCheckpointTests
{
    [Theory]
    [InlineData("Format1/curves")]
    [InlineData("Format1/mesh-file")]
    [InlineData("Format1/quadrilaterals")]
    [InlineData("Format1/mini")]
    [InlineData("Format1/stabilized")]
    [InlineData("Format1/dual-mixed")]
    [InlineData("Format1/round")]
    [InlineData("Format1/periodic")]
    [InlineData("Format1/flow-rate")]
    [InlineData("Format2/box")]
    [InlineData("Format2/extruded")]
    [InlineData("Format2/second-order")]
    [InlineData("Format2/sphere")]
    [InlineData("Format2/cylinder")]
    public void AStoredCheckpointResumes(string name)
    {
        string stored = Workspace.Source($"tests/Stokesmith.Tests/Files/Checkpoints/{name}");
        using var workspace = Workspace.With(File.ReadAllText(Path.Join(stored, "case.toml")));
        Directory.CreateDirectory(workspace["case.results"]);
        File.Copy(Path.Join(stored, CheckpointFile.Name), workspace.Result(CheckpointFile.Name));
        foreach (string mesh in Directory.GetFiles(stored, "*.msh"))
            File.Copy(mesh, workspace[Path.GetFileName(mesh)]);
        var last = CheckpointFile.Read(workspace.Result(CheckpointFile.Name), CaseFile.Read(workspace.Case)).Levels[^1];

        // The second level is evaluated anew from the stored unknowns, which shows that they still mean the same.
        var levels = workspace.Run("--json", "--resume", "--set", "adapt.max_levels=3").Expect(ExitCode.Success).Json["levels"].AsArray();
        Assert.Equal((3, last.Vertices), (levels.Count, (int)levels[1]["vertices"]));
        Assert.Equal(last.VelocityNorm, (double)levels[1]["velocity_norm"], 1e-6 * last.VelocityNorm);
        var quantity = last.Quantities[0];
        Assert.Equal(quantity.Value, (double)levels[1]["quantities"][quantity.Name]["value"], quantity.Error!.Value);
    }

    // The mean needs all that the pass had summed up, and the frames before the checkpoint were not copied with it.
    [Fact]
    public void AStoredPassInTimeGoesOn()
    {
        string stored = Workspace.Source("tests/Stokesmith.Tests/Files/Checkpoints/Format2/in-time");
        using var workspace = Workspace.With(File.ReadAllText(Path.Join(stored, "case.toml")));
        Directory.CreateDirectory(workspace["case.results"]);
        File.Copy(Path.Join(stored, CheckpointFile.Name), workspace.Result(CheckpointFile.Name));
        var outcome = workspace.Run("--json", "--resume").Expect(ExitCode.Success);
        Assert.Matches(@"(?s)resuming within level 1.*solution.pvd lacks \d frames", outcome.Error);
        Assert.Equal((1 - Math.Cos(4)) / 4, (double)outcome.Json["quantities"]["mean"]["value"], 1e-6);
    }
}
