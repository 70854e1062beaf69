using Stokesmith.Files.Cases;
using Stokesmith.Files.Checkpoints;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Files.Checkpoints;

/// <summary>The first release wrote the files under Format1. They are never written anew: every release has to read them.</summary>
public class StoredCheckpointTests
{
    [Theory]
    [InlineData("curves")]
    [InlineData("mesh-file")]
    [InlineData("quadrilaterals")]
    [InlineData("mini")]
    [InlineData("stabilized")]
    [InlineData("dual-mixed")]
    public void ACheckpointOfFormat1Resumes(string name)
    {
        string stored = Workspace.Source($"tests/Stokesmith.Tests/Files/Checkpoints/Format1/{name}");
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
}
