using Stokesmith.Files.Results;
using Stokesmith.Tests.Files.Cases;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Files.Results;

public class OutputFolderTests
{
    [Fact]
    public void AFileThatNoRunWroteIsNeitherReplacedNorDeleted()
    {
        using var workspace = Workspace.With(SampleCases.Channel);
        workspace.Run("--set", "line.a.boundary=top", "--set", "line.b.boundary=top").Expect(ExitCode.Success);
        File.WriteAllText(workspace.Result("notes.csv"), "mine");
        File.AppendAllText(workspace.Result("a.csv"), "edited");
        var before = workspace.Snapshot();

        Assert.Contains("no run wrote this file", workspace.Run("--set", "line.notes.boundary=top").Expect(ExitCode.BadInput).Error);
        Assert.Contains("was changed", workspace.Run("--set", "line.a.boundary=top").Expect(ExitCode.BadInput).Error);
        workspace.Run("--set", "fluid.viscosity=0").Expect(ExitCode.BadInput);
        Assert.Equal(before, workspace.Snapshot());

        workspace.Run().Expect(ExitCode.Success);
        var after = workspace.Snapshot();
        Assert.Equal(["b.csv"], before.Keys.Except(after.Keys));
        Assert.Equal(before["a.csv"], after["a.csv"]);
    }

    [Fact]
    public void AWriteThatFailsLeavesTheEarlierFile()
    {
        using var workspace = new Workspace();
        using (var folder = OutputFolder.Claim(workspace["case.results"], ["a.csv"]))
        {
            folder.Write("a.csv", stream => stream.Write("whole"u8));
            var failure = Assert.Throws<IOException>(() => folder.Write("a.csv", stream =>
            {
                stream.Write("ha"u8);
                throw new IOException("No space left on device");
            }));
            Assert.Contains("a.csv: No space left", failure.Message);
        }

        Assert.Equal([".stokesmith", "a.csv"], workspace.Snapshot().Keys);
        Assert.Equal("whole", File.ReadAllText(workspace.Result("a.csv")));
    }

    [Fact]
    public void TwoRunsCannotShareAFolder()
    {
        using var workspace = Workspace.With(SampleCases.Channel);
        using var taken = OutputFolder.Claim(workspace["case.results"], []);
        Assert.Contains("another run", workspace.Run().Expect(ExitCode.BadInput).Error);
    }
}
