using System.Diagnostics;
using Stokesmith.Reproduction;
using Stokesmith.Tests.Files.Cases;
using Stokesmith.Tool;
using static Stokesmith.Tests.Tool.Workspace;

namespace Stokesmith.Tests.Tool;

public class CommandLineTests
{
    public static TheoryData<string> ExampleNames => [.. Examples.Names];

    [Theory]
    [MemberData(nameof(ExampleNames))]
    public void EveryExampleRuns(string name)
    {
        using var workspace = new Workspace();
        Assert.Matches($@"(?m)^{name} +\S", Command("new").Output);
        Command("new", name, workspace["study"]).Expect(ExitCode.Success);
        Command("new", name, workspace["study"]).Expect(ExitCode.BadInput);
        bool isLong = name.EndsWith("-3d", StringComparison.Ordinal)
            || name is "vortex-street" or "pulsatile-round" or "shedding-onset" or "step";
        if (isLong && Environment.GetEnvironmentVariable("STOKESMITH_LONG") != "1")
        {
            // These take from several seconds to a minute.
            Assert.Contains("the case is valid", Command("check", workspace[$"study/{name}.toml"]).Expect(ExitCode.Success).Output);
            return;
        }

        var run = Command("run", workspace[$"study/{name}.toml"], "--json", "--no-report").Expect(ExitCode.Success);
        Assert.Equal("converged", (string)run.Json["status"]);
    }

    [Fact]
    public void ResultsGoToStandardOutputAndProgressToStandardError()
    {
        using var workspace = With(SampleCases.Channel);
        var json = workspace.Run("--json").Expect(ExitCode.Success);
        Assert.Equal(File.ReadAllText(workspace.Result("result.json")), json.Output);
        Assert.Matches(@"^level  1: +105 unknowns[^\r\e\n]*\n$", json.Error);
        Assert.Equal(
            (1, 15, 16, 105), ((int)json.Json["format"], (int)json.Json["vertices"], (int)json.Json["cells"], (int)json.Json["unknowns"]));
        Assert.All(["iterations", "seconds", "estimate", "bound", "error", "quantities", "levels", "warnings"], key => Assert.True(
            json.Json.AsObject().ContainsKey(key)));

        var quiet = workspace.Run("--quiet").Expect(ExitCode.Success);
        Assert.Equal("", quiet.Error);
        Assert.Matches(@"drop +[78]\.\d+ ± .* estimated", quiet.Output);
        Assert.Contains("No error is proven: ", quiet.Output);
        Assert.Contains("Walls at rest, since no condition covers them: bottom, top.", quiet.Output);
    }

    [Fact]
    public void AScreenShowsTheIterationAndColoursOnlyIfAllowed()
    {
        using var workspace = With(SampleCases.Ellipse);
        Outcome Run(bool colours) =>
            Command(workspace.RunArguments("--set", "levels=1"), new MemoryStream(), CancellationToken.None, screen: true, colours);
        var plain = Run(colours: false);
        Assert.Matches(@"\rlevel  1: .* iteration \d", plain.Error);
        Assert.DoesNotMatch(@"\e\[\d+m", plain.Error + plain.Output);
        Assert.Matches(@"\e\[32m", Run(colours: true).Output);
    }

    [Fact]
    public void ABudgetAndAFailureHaveTheirExitCodes()
    {
        using var workspace = With(SampleCases.Ellipse);
        var budget = workspace.Run("--set", "levels=1", "--set", "quantity.drag.tolerance=1e-9").Expect(ExitCode.Budget);
        Assert.Contains("NOT within the tolerance", budget.Output);
        Assert.Contains("\"status\": \"budget\"", File.ReadAllText(workspace.Result("result.json")));

        string[] hopeless = ["--json", "--set", "nonlinear={ iteration = \"picard\", max_steps = 1, tolerance = 1e-12 }"];
        Assert.Equal("failed", (string)workspace.Run(hopeless).Expect(ExitCode.Failed).Json["status"]);
        Assert.False(File.Exists(workspace.Result("solution.vtu")));
    }

    [Fact]
    public void ASweepRunsEachValueIntoOneTable()
    {
        using var workspace = With(SampleCases.Channel);
        Assert.Contains("must be positive", workspace.Run("--sweep", "fluid.viscosity=1,-1").Expect(ExitCode.BadInput).Error);
        Assert.False(Path.Exists(workspace["case.results"]));
        var runs = workspace.Run("--sweep", "fluid.viscosity=1,max(0,0.25)", "--json").Expect(ExitCode.Success).Json["runs"].AsArray();
        Assert.Equal([16, 4], runs.Select(run => Math.Round((double)run["quantities"]["drop"]["value"], 8)));
        Assert.All(runs, run => Assert.True(File.Exists(workspace.Result($"{run["folder"]}/solution.vtu"))));
        Assert.Matches(
            "^fluid.viscosity,status,.*,drop,drop_error,drop_kind,stability.verdict.*\n"
            + "1,converged,.*\n\"max\\(0,0.25\\)\",converged,.*\n$",
            File.ReadAllText(workspace.Result("sweep.csv")));
    }

    [Fact]
    public void CheckAndMeshDescribeWithoutWriting()
    {
        using var workspace = With(SampleCases.Ellipse);
        string described = Command("check", workspace.Case).Expect(ExitCode.Success).Output;
        Assert.Matches("boundary right +outlet", described);
        Assert.Contains("velocity [4*y*(1 - y), 0]", described);
        var mesh = Command("mesh", workspace.Case, "--json").Expect(ExitCode.Success).Json;
        Assert.Equal(2 - 0.06 * Math.PI, (double)mesh["area"], 1e-9);
        Assert.Equal((int)mesh["boundary_edges"], mesh["boundaries"].AsObject().Sum(pair => (int)pair.Value));
        Assert.False(Path.Exists(workspace["case.results"]));
    }

    [Theory]
    [InlineData("rnu case.toml", "did you mean 'run'?")]
    [InlineData("run", "CASE.toml")]
    [InlineData("run --jsn case.toml", "did you mean '--json'?")]
    [InlineData("run a.toml b.toml", "one argument too many")]
    [InlineData("run a.toml --threads 0", "from 1 to")]
    [InlineData("run a.toml --set tolerance", "KEY=VALUE")]
    [InlineData("run a.toml -o --json", "-o needs a value")]
    [InlineData("run a.toml -o b --output=c", "--output is given twice")]
    [InlineData("run a.toml --json=no", "takes no value")]
    [InlineData("run -- --json", "does not exist")]
    [InlineData("run missing.toml", "does not exist")]
    [InlineData("mesh a.msh --set domain.size=1", "only a case file")]
    [InlineData("new cilinder", "did you mean 'cylinder'?")]
    [InlineData("reproduce newton", "no paper 'newton'")]
    public void BadUsageGetsOneLine(string line, string cause)
    {
        var outcome = Command(line.Split(' ')).Expect(ExitCode.BadInput);
        Assert.Contains(cause, Assert.Single(outcome.Error.TrimEnd().Split('\n')));
        Assert.Equal("", outcome.Output);
    }

    [Fact]
    public void HelpHasExamples()
    {
        Assert.Matches(@"^\d+\.\d+\.\d+\n$", Command("--version").Expect(ExitCode.Success).Output);
        foreach (string command in (string[])["run", "check", "mesh", "new", "reproduce", "schema"])
            Assert.Contains($"Examples:\n  stokesmith {command}", Command(command, "--help").Expect(ExitCode.Success).Output);
    }

    [Theory]
    [InlineData(1.05, 0)]
    [InlineData(1.2, 1)]
    public void AReproductionFailsIfAValueLeavesItsTolerance(double computed, int code)
    {
        var paper =
            new Paper("paper", "Citation", () => [new Table("Table 1", ["h", "error"], [new Row("1", new Entry(computed, 1, 0.1))])]);
        Assert.Equal(code, (int)Reproduce.Show([paper], new Terminal(Stream.Null, Stream.Null)));
    }

    [Theory]
    [InlineData("TERM", 130)]
    [InlineData("KILL", 137)]
    public void ASignalLeavesARunThatCanBeResumed(string signal, int code)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no such signals.");
        using var workspace = With(SampleCases.Ellipse);
        string[] arguments = [typeof(CommandLine).Assembly.Location, .. workspace.RunArguments("--set", "levels=99")];
        using var tool =
            Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardError = true, RedirectStandardOutput = true });
        Assert.StartsWith("level  1", tool.StandardError.ReadLine());
        using (var kill = Process.Start("sh", ["-c", $"kill -{signal} {tool.Id}"]))
            kill.WaitForExit();
        tool.WaitForExit();
        Assert.Equal(code, tool.ExitCode);
        Assert.Contains("\"status\": \"interrupted\"", File.ReadAllText(workspace.Result("result.json")));
        Assert.Contains("resuming at level", workspace.Run("--resume", "--set", "levels=1").Expect(ExitCode.Success).Error);
    }
}
