using System.Text.Json.Nodes;
using Stokesmith.Files.Checkpoints;
using Stokesmith.Tests.Files.Cases;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;

namespace Stokesmith.Tests.Files.Checkpoints;

public class ResumeTests
{
    private static readonly Lazy<string> Unbroken = new(() =>
    {
        using var workspace = Workspace.With(SampleCases.Ellipse);
        return WithoutTimes(workspace.Run("--json").Expect(ExitCode.Success).Json);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void AnInterruptedRunResumesToTheSameDigits(int levels)
    {
        using var workspace = Workspace.With(SampleCases.Ellipse);
        using var log = new InterruptingLog(levels);
        var stopped = Workspace.Command(workspace.RunArguments("--json"), log, log.Source.Token).Expect(ExitCode.Interrupted);
        Assert.Equal(("interrupted", levels), ((string)stopped.Json["status"], stopped.Json["levels"].AsArray().Count));
        Assert.Equal(stopped.Output, File.ReadAllText(workspace.Result("result.json")));
        Assert.True(File.Exists(workspace.Result("solution.vtu")));
        Assert.Equal(Unbroken.Value, WithoutTimes(workspace.Run("--json", "--resume").Expect(ExitCode.Success).Json));
    }

    [Theory]
    [InlineData("box = [0, 0, 0, 2, 1, 1], divisions = [3, 2, 2]", "right = { periodic = 'left', flow_rate = 1 }", "direct")]
    [InlineData("circle = { center = [0, 0], radius = 1 }, size = 1.5, extrude = [0, 1]", "front.velocity = ['-y*s', 'x*s', 0]",
        "multigrid")]
    public void ASolidResumesToTheSameDigits(string domain, string boundary, string solver)
    {
        using var workspace = Workspace.With($$"""
            domain = { {{domain}} }
            parameters.s = "1 - x^2 - y^2"
            boundary.{{boundary}}
            fluid.viscosity = 0.5
            method = { degree = 2, estimator = "residual", linear_solver = "{{solver}}" }
            adapt = { max_levels = 3, theta = 0.2 }
            """);
        string unbroken = WithoutTimes(workspace.Run("--json").Expect(ExitCode.Success).Json);
        byte[] solution = File.ReadAllBytes(workspace.Result("solution.vtu"));
        using var log = new InterruptingLog(2);
        Workspace.Command(workspace.RunArguments(), log, log.Source.Token).Expect(ExitCode.Interrupted);
        var resumed = workspace.Run("--json", "--resume").Expect(ExitCode.Success);
        Assert.Contains("resuming at level 2", resumed.Error);
        Assert.Equal(unbroken, WithoutTimes(resumed.Json));
        Assert.Equal(solution, File.ReadAllBytes(workspace.Result("solution.vtu")));
    }

    [Fact]
    public void AFinishedRunGoesOnToATighterTolerance()
    {
        using var workspace = Workspace.With(SampleCases.Ellipse);
        var first = workspace.Run("--json", "--resume", "--set", "levels=2").Expect(ExitCode.Success).Json;
        double tolerance = (double)first["quantities"]["drag"]["error"] / 2;
        string tighter = FormattableString.Invariant($"quantity.drag.tolerance={tolerance}");
        var second = workspace.Run("--json", "--resume", "--set", "levels=20", "--set", tighter).Expect(ExitCode.Success).Json;
        Assert.InRange((double)second["quantities"]["drag"]["error"], 0, tolerance);
        Assert.True(JsonNode.DeepEquals(first["levels"][0], second["levels"][0]));
    }

    [Fact]
    public void AChangedProblemAndABadCheckpointAreRefusedAndNothingIsLost()
    {
        using var workspace = Workspace.With(SampleCases.Ellipse.Replace("levels = 4", "levels = 1"));
        workspace.Run().Expect(ExitCode.Success);
        var before = workspace.Snapshot();
        Assert.Matches("parameters.a: the problem has changed.* was 0.3", workspace.Run("--resume", "--set", "a=0.31")
            .Expect(ExitCode.BadInput).Error);
        Assert.Contains("was not given", workspace.Run("--resume", "--set", "boundary.top.type=slip").Expect(ExitCode.BadInput).Error);
        Workspace.Command(workspace.RunArguments(), new MemoryStream(), new CancellationToken(canceled: true)).Expect(ExitCode.Interrupted);
        Assert.Equal(before, workspace.Snapshot());

        string Refusal(byte[] content)
        {
            File.WriteAllBytes(workspace.Result(CheckpointFile.Name), content);
            return workspace.Run("--resume").Expect(ExitCode.BadInput).Error;
        }

        byte[] whole = before[CheckpointFile.Name];
        Assert.Contains("damaged", Refusal([]));
        Assert.Contains("damaged", Refusal(whole[..^100]));
        Assert.Contains("damaged", Refusal([.. whole[..^100], (byte)~whole[^100], .. whole[^99..]]));
        Assert.Contains("has format 99", Refusal([.. whole[..22], 99, .. whole[23..]]));
        workspace.Run().Expect(ExitCode.Success);
    }

    [Fact]
    public void AStoredRunWithAMisplacedEndStartsAfreshAndKeepsItsCheckpoint()
    {
        string stored = Workspace.Source("tests/Stokesmith.Tests/Files/Checkpoints/MisplacedEnd");
        using var workspace = Workspace.With(File.ReadAllText(Path.Join(stored, "case.toml")));
        Directory.CreateDirectory(workspace["case.results"]);
        File.Copy(Path.Join(stored, CheckpointFile.Name), workspace.Result(CheckpointFile.Name));
        var result = workspace.Run("--json", "--resume").Expect(ExitCode.Success).Json;
        Assert.Equal(0.784, (double)result["quantities"]["flux"]["value"], 1e-12);
        Assert.Matches("the end of 'part' at .* has moved by 0.2.* starts afresh", (string)Assert.Single(result["warnings"].AsArray()));

        Assert.Contains("resuming at level 1", workspace.Run("--resume").Expect(ExitCode.Success).Error);
        workspace.Run().Expect(ExitCode.Success);
        Assert.Equal(File.ReadAllBytes(Path.Join(stored, CheckpointFile.Name)), File.ReadAllBytes(workspace.Result("checkpoint.old1.bin")));
    }

    private static string WithoutTimes(JsonNode result)
    {
        result.AsObject().Remove("phases");
        foreach (var level in result["levels"].AsArray().Append(result))
            level.AsObject().Remove("seconds");
        return result.ToString();
    }

    /// <summary>Presses Ctrl-C when so many lines of progress have been printed.</summary>
    private sealed class InterruptingLog(int lines) : MemoryStream
    {
        public CancellationTokenSource Source { get; } = new();

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            base.Write(buffer);
            if (buffer.StartsWith("level"u8) && --lines == 0)
                Source.Cancel();
        }
    }
}
