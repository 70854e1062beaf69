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
    public void FilesThatAnotherProgramHoldsOpenCostNoRun()
    {
        using var workspace = Workspace.With(SampleCases.Channel);
        workspace.Run("--set", "line.a.boundary=top").Expect(ExitCode.Success);
        var before = workspace.Snapshot();
        FileStream Hold(string name) => new(workspace.Result(name), FileMode.Open, FileAccess.Read, FileShare.None);
        using (Hold("levels.csv"))
        using (Hold("a.csv"))
        {
            var run = workspace.Run("--json", "--set", "U=2").Expect(ExitCode.Success);
            Assert.Matches("levels.csv is out of date.* levels.new1.csv", run.Error);
            Assert.Contains("a.csv is out of date", run.Error);
            Assert.Equal(run.Output, File.ReadAllText(workspace.Result("result.json")));
        }

        var after = workspace.Snapshot();
        Assert.Equal(["levels.new1.csv"], after.Keys.Except(before.Keys));
        Assert.Equal(before["levels.csv"], after["levels.csv"]);
        Assert.Empty(workspace.Run("--json").Expect(ExitCode.Success).Json["warnings"].AsArray());
        Assert.Equal(before.Keys.Except(["a.csv"]), workspace.Snapshot().Keys);
    }

    [Fact]
    public void AFileThatIsEditedDuringARunIsKeptBesideTheNewOne()
    {
        using var workspace = new Workspace();
        using var folder = OutputFolder.Claim(workspace["case.results"], ["a.csv"]);
        folder.MayDivert = true;
        folder.Write("a.csv", stream => stream.Write("first"u8));
        File.WriteAllText(workspace.Result("a.csv"), "mine");
        folder.Write("a.csv", stream => stream.Write("second"u8));
        folder.Write("a.csv", stream => stream.Write("third"u8));
        Assert.Equal("mine", File.ReadAllText(workspace.Result("a.csv")));
        Assert.Equal("third", File.ReadAllText(workspace.Result("a.new1.csv")));
        Assert.Contains("a.new1.csv", Assert.Single(folder.Warnings));
    }

    [Fact]
    public void NamesThatDifferOnlyInCaseCostNoRun()
    {
        using var workspace = Workspace.With(SampleCases.Channel);
        workspace.Run("--set", "line.Wall.boundary=top").Expect(ExitCode.Success);

        // This is how a disk that ignores letter case shows that file to the next run.
        File.Move(workspace.Result("Wall.csv"), workspace.Result("wall.csv"));
        workspace.Run("--set", "line.wall.boundary=bottom").Expect(ExitCode.Success);
        workspace.Run("--sweep", "title=a,A", "-o", workspace["sweep"]).Expect(ExitCode.Success);
        Assert.Equal(2, Directory.GetDirectories(workspace["sweep"]).Distinct(StringComparer.OrdinalIgnoreCase).Count());
        string[] faults = SampleCases.Faults(SampleCases.Channel + "[line.a]\nboundary = 'top'\n[line.A]\nboundary = 'top'");
        Assert.Contains("choose another", Assert.Single(faults));
    }

    [Fact]
    public void TwoRunsCannotShareAFolder()
    {
        using var workspace = Workspace.With(SampleCases.Channel);
        using var taken = OutputFolder.Claim(workspace["case.results"], []);
        Assert.Contains("another run", workspace.Run().Expect(ExitCode.BadInput).Error);
    }
}
