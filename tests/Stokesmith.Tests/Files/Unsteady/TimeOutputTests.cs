using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Files;
using Stokesmith.Files.Cases;
using Stokesmith.Reports.Pages;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;
using static Stokesmith.Tests.Files.Unsteady.TimeCases;

namespace Stokesmith.Tests.Files.Unsteady;

public class TimeOutputTests
{
    private const string Folder = "case.results";

    private static readonly Lazy<SortedDictionary<string, string>> Unbroken = new(() =>
    {
        using var workspace = Workspace.With(Channel);
        Solve(workspace, resume: false, new RunOptions());
        return Results(workspace);
    });

    [Fact]
    public void TheFilesHoldTheFlowInTime()
    {
        using var workspace = Workspace.With(Channel);
        var outcome = Workspace.Command(workspace.RunArguments(), new MemoryStream(), CancellationToken.None, screen: true)
            .Expect(ExitCode.Success);
        Assert.Matches(@"\rlevel  1: +\d+ unknowns, t = \S+ of 1, ", outcome.Error);
        Assert.Contains("maximum from t = 0.25 to 1, reached at t = 0.785", outcome.Output);

        string[] rows = File.ReadAllLines(workspace.Result("history.csv"));
        Assert.Equal("time,flux,flux_error,quantity.time,quantity.time_error", rows[0]);
        Assert.StartsWith("1,", rows[^1]);
        static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
        foreach (double[] row in rows.Skip(1).Select(row => Array.ConvertAll(row.Split(','), Number)))
        {
            Assert.Equal(2000 * Math.Sin(2 * row[0]) / 3, row[1], row[2] + 1e-9);
            Assert.Equal(Math.Sin(2 * row[0]), row[3], 2 * row[4] + 1e-9);
        }

        var frames = Listed(workspace[Folder]);
        Assert.Equal((5, 1), (frames.Count, frames[^1].Time));
        Assert.Equal(frames.Select(frame => Path.GetFullPath(frame.File)), Directory.GetFiles(workspace.Result("frames"), "*.vtu").Order());
        foreach (var (time, file) in frames)
        {
            var heights = Numbers(file, "position").Chunk(3).Select(point => point[1]);
            Assert.All(heights.Zip(Numbers(file, "velocity").Chunk(3)), node =>
                Assert.Equal(4 * node.First * (1 - node.First) * Math.Sin(2 * time), node.Second[0], 1e-4));
        }

        var json = JsonNode.Parse(File.ReadAllText(workspace.Result("result.json")))!;
        var flux = json["quantities"]!["flux"]!;
        Assert.Equal(("max", 0.25, 1), ((string)flux["over_time"]!, (double)flux["during"]![0]!, (double)json["time"]!["end"]!));
        Assert.Equal(Math.PI / 4, (double)flux["time"]!, 1e-3);
        Assert.InRange((int)json["time_steps"]!, rows.Length - 1, rows.Length + 3);
        Assert.Matches("time_steps,.*,flux_kind,flux_time,time,", File.ReadLines(workspace.Result("levels.csv")).First());
    }

    [Fact]
    public void ALaterRunRemovesTheFramesOfAnEarlierOneAndNothingElse()
    {
        using var workspace = Workspace.With(Channel);
        workspace.Run().Expect(ExitCode.Success);
        File.WriteAllText(workspace.Result("frames/mine.vtu"), "");
        workspace.Run("--set", "time.frames=2", "--set", "adapt.max_levels=1").Expect(ExitCode.Success);
        Assert.Equal(2, Listed(workspace[Folder]).Count);
        Assert.Equal(3, Directory.GetFiles(workspace.Result("frames"), "*.vtu").Length);

        File.Delete(workspace.Result("frames/mine.vtu"));
        File.WriteAllText(workspace.Case, Reports.ReportCases.Channel);
        workspace.Run().Expect(ExitCode.Success);
        var left = Directory.GetFileSystemEntries(workspace[Folder]).Select(Path.GetFileName);
        Assert.DoesNotMatch("frames|pvd|history", string.Join(' ', left));
    }

    [Fact]
    public void CheckSaysWhatIsAskedAndALineMayNotTakeTheHistorysName()
    {
        using var workspace = Workspace.With(Channel);
        string said = Workspace.Command("check", workspace.Case).Expect(ExitCode.Success).Output;
        Assert.Matches(@"(?s)from rest to t = 1; 5 frames.*right; maximum from t = 0.25 to 1, in L/s/m.*; at t = 1", said);
        Assert.Contains("called history.csv", workspace.Run("--set", "line.history.boundary=top").Expect(ExitCode.BadInput).Error);
    }

    [Fact]
    public void TheTimeLeftIsRounded() => Assert.Equal(
        "level  2:       900 unknowns, t = 3.20 of 8, 4 min left on this mesh, step 120",
        Progress.Describe(new TimeProgress(2, 900, 120, 3.2, 8, 250)));

    // A copy of the folder is what a kill at that moment would leave. Without Ctrl-C's checkpoint, it has frames beyond its last one.
    [Theory]
    [InlineData(1, true, 60)]
    [InlineData(2, true, 60)]
    [InlineData(1, false, 0)]
    [InlineData(2, false, 60)]
    public void ARunThatEndsWithinAPassResumesToTheSameFiles(int level, bool isInterrupted, int interval)
    {
        using var workspace = Workspace.With(Channel);
        using var killed = Workspace.With(Channel);
        using var interruption = new CancellationTokenSource();
        void Step(TimeProgress step)
        {
            if (step.Level != level || step.Time < 0.65 || interruption.IsCancellationRequested)
                return;
            Directory.CreateDirectory(killed.Result("frames"));
            foreach (string file in Files(workspace).Where(file => Path.GetExtension(file) != ".lock"))
                File.Copy(file, killed.Result(Path.GetRelativePath(workspace[Folder], file)));
            interruption.Cancel();
        }

        var often = TimeSpan.FromSeconds(interval);
        var options = new RunOptions { OnTime = Step, Cancellation = interruption.Token, CheckpointInterval = often };
        Assert.Equal(RunStatus.Interrupted, Solve(workspace, resume: false, options));
        var stopped = isInterrupted ? workspace : killed;
        var listed = Listed(stopped[Folder]);
        Assert.InRange(listed.Count, level == 1 ? 2 : 5, level == 1 ? 4 : 5);
        Assert.All(listed, frame => Assert.True(File.Exists(frame.File) && frame.File.Contains("level1_", StringComparison.Ordinal)));

        double first = double.NaN;
        void Note(TimeProgress step) => first = double.IsNaN(first) ? step.Time : first;
        Assert.Equal(RunStatus.Converged, Solve(stopped, resume: true, new RunOptions { OnTime = Note }));
        Assert.Equal(isInterrupted || interval == 0, first > 0.5);
        Assert.Equal(Unbroken.Value, Results(stopped));
    }

    [Fact]
    public void AKilledProcessResumesToTheSameFiles()
    {
        using var workspace = Workspace.With(Channel.Replace("frames = 5", "frames = 200"));
        string[] arguments = [typeof(ExitCode).Assembly.Location, .. workspace.RunArguments("-q")];
        using (var process = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!)
        {
            while (!File.Exists(workspace.Result("frames/level2_00003.vtu")) && !process.WaitForExit(2))
                TestContext.Current.CancellationToken.ThrowIfCancellationRequested();
            process.Kill();
            process.WaitForExit();
        }

        Assert.Equal(200, Listed(workspace[Folder]).Count(frame => File.Exists(frame.File)));
        Assert.Contains("resuming ", workspace.Run("--resume").Expect(ExitCode.Success).Error);
        var resumed = Results(workspace);
        workspace.Run().Expect(ExitCode.Success);
        Assert.Equal(Results(workspace), resumed);
    }

    private static RunStatus Solve(Workspace workspace, bool resume, RunOptions options)
    {
        var source = CaseFile.Read(workspace.Case);
        using var run = new CaseRun(source, workspace[Folder], resume, new RunReport(source).Files);
        return run.Solve(options with { Threads = 1 }).Status;
    }

    private static string[] Files(Workspace workspace) => Directory.GetFiles(workspace[Folder], "*", SearchOption.AllDirectories);

    // All files that hold no wall time, and of the report its data.
    private static SortedDictionary<string, string> Results(Workspace workspace) => new(
        Files(workspace).Where(file => Regex.IsMatch(file, @"(\.vtu|\.pvd|history\.\w+|\.html)$"))
            .ToDictionary(file => Path.GetRelativePath(workspace[Folder], file), file => File.ReadAllText(file).Split("</footer>")[^1]),
        StringComparer.Ordinal);
}
