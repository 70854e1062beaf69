using System.Xml.Linq;
using Stokesmith.Adaptivity;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows.Settings;
using Stokesmith.Reproduction;
using Stokesmith.Tests.Tool;
using Stokesmith.Tool;
using static Stokesmith.Tests.Reports.ReportCases;

namespace Stokesmith.Tests.Reports;

public class ReportTests
{
    private static string Answers(RunStatus status, Func<LevelResult, LevelResult> change, params string[] settings)
    {
        var (source, result) = Solve(Channel, settings);
        return Words(Write(source, result with { Status = status, Levels = [change(result.Final)] }));
    }

    private static Outcome Run(Workspace space, params string[] options) =>
        Workspace.Command(["run", space.Case, "--threads", "1", .. options]);

    private static string[] Figures(string folder) =>
        [.. Directory.GetFiles(folder, "*.svg").Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    [Fact]
    public void SaysWhatIsProvenAndUnderWhichAssumptions()
    {
        string words = Answers(RunStatus.Converged, level => level with
        {
            Bound = new Bound(0.01201, 0.3, ["the moon is round"]),
            Quantities = [new QuantityResult("drop", 32, 0.004, Proven: true)],
        });
        Assert.Matches("32.0000 ± 0.004 proven .* ≤ 0.013 proven .* ≤ 0.3 proven .* under these assumptions: the moon is round", words);
        Assert.DoesNotContain("Nothing here is proven", words);
    }

    [Theory]
    [InlineData("enriched", "≈ 0.5 estimated")]
    [InlineData("residual", "0.5 only indicated")]
    [InlineData("theta", "0.5 only indicated")]
    public void NeverPassesAnEstimateOffAsMore(string estimator, string expected)
    {
        var kind = Enum.Parse<EstimatorKind>(estimator, ignoreCase: true);
        string words =
            Answers(RunStatus.Converged, level => level with { Estimate = new Estimate(kind, 0.5, new Dictionary<string, double>()) });
        Assert.Contains(expected, words);
        Assert.Contains("Nothing here is proven", words);
        Assert.DoesNotContain("≤", words);
    }

    [Theory]
    [InlineData(true, 0.001, false, "estimated met")]
    [InlineData(false, 0.001, false, "estimated within, unconfirmed")]
    [InlineData(false, 0.001, true, "proven met")]
    [InlineData(false, 0.1, true, "proven not met")]
    [InlineData(false, null, false, "unknown not met")]
    public void JudgesEachTolerance(bool converged, double? error, bool proven, string expected) =>
        Assert.Contains($"{expected} 0.01", Answers(
        converged ? RunStatus.Converged : RunStatus.Budget,
        level => level with { Quantities = [new QuantityResult("drop", 32, error, proven)] },
        "quantity.drop.tolerance=0.01"));

    [Fact]
    public void WarnsOfAnUnfinishedContinuationAndOfAnInfiniteError()
    {
        Assert.Contains("NOT those of the case", Answers(RunStatus.Budget, level => level with { Continuation = 0.4 }));
        var (source, result) = Solve(Cavity, "quantity.f={ force = 'top', direction = [1, 0] }");
        Assert.Matches("no exact value: the velocity jumps.* infinite in the H¹ seminorm", Words(Write(source, result)));
    }

    [Fact]
    public void WritesSoundFiguresWhateverTheNamesAndLeavesNoStaleOnes()
    {
        using var space = Workspace.With($"""
            title = {QuotedName}
            {Couette.Replace("\"outer\"", QuotedName)}
            [quantity.{QuotedName}]
            torque = "inner"
            about = [0, 0]
            tolerance = 1e-12
            [line."a&b"]
            from = [-2, 0]
            to = [2, 0]
            """);
        Run(space, "--set", "adapt.max_levels=2").Expect(ExitCode.Budget);
        string folder = space["case.results"], page = File.ReadAllText(space.Result("report.html"));
        Assert.Equal(["convergence.svg", "line-a&b.svg", "mesh.svg", "pressure.svg", "speed.svg"], Figures(folder));
        Assert.All(Figures(folder), name =>
            Assert.DoesNotContain(XDocument.Load(space.Result(name)).Descendants(), node => node.Name.LocalName == "img"));
        Assert.DoesNotContain("<img", page);
        Assert.Matches("a tolerance is not met .* overrode the file with: adapt.max_levels = 2 .* tolerance = 1e-12", Words(page));

        Run(space, "--set", "adapt.max_levels=1").Expect(ExitCode.Budget);
        Assert.DoesNotContain("convergence.svg", Figures(folder));
        space.Run("--set", "adapt.max_levels=1").Expect(ExitCode.Budget);
        Assert.Empty(Figures(folder));
        Assert.False(File.Exists(space.Result("report.html")));
    }

    [Fact]
    public void ReportsARunThatEndsWithoutASolution()
    {
        using var space = Workspace.With(Cavity);
        Run(space, "--set", "nonlinear={ iteration = 'picard', max_steps = 1 }", "--set", "fluid.viscosity=1e-4").Expect(ExitCode.Failed);
        Assert.Matches("the solver failed .*there is no solution", Words(File.ReadAllText(space.Result("report.html"))));
        Workspace.Command(["run", space.Case], new MemoryStream(), new CancellationToken(canceled: true)).Expect(ExitCode.Interrupted);
        Assert.Contains("interrupted", Words(File.ReadAllText(space.Result("report.html"))));
        Assert.Empty(Figures(space["case.results"]));
    }

    [Fact]
    public void DrawsAFluidAtRest()
    {
        var (source, result) = Solve(Cavity, "boundary.top.velocity=[0, 0]", "line.wall.boundary=top");
        Assert.All(["speed.svg", "pressure.svg", "line-wall.svg"], name =>
            Assert.DoesNotMatch("NaN[ \"<]|Infinity", Write(source, result, name)));
        Assert.DoesNotMatch("\"(low|high)\": null", Write(source, result));
    }

    [Fact]
    public void ASweepGetsAChartAndAPageThatLeadsToItsRuns()
    {
        using var space = Workspace.With(Channel);
        Run(space, "--sweep", "fluid.viscosity=2,0.5").Expect(ExitCode.Success);
        string page = File.ReadAllText(space.Result("report.html"));
        Assert.Matches("2 converged \\S+ 6[34]\\.\\S+ ± .* 0.5 converged \\S+ 1[56]\\.\\S+ ± ", Words(page));
        Assert.Contains("href=\"02_0.5/report.html\"", page);
        Assert.Contains("fluid.viscosity = 0.5", File.ReadAllText(space.Result("02_0.5/report.html")));
        Assert.Contains("fluid.viscosity", XDocument.Load(space.Result("sweep.svg")).Root!.Value);
    }

    [Fact]
    public void DrawsAMeshAndReplacesOnlyItsOwnDrawing()
    {
        using var space = Workspace.With(Couette);
        Workspace.Command("mesh", space.Case, "--draw", space["a.svg"]).Expect(ExitCode.Success);
        Workspace.Command("mesh", space.Case, "--draw", space["a.svg"]).Expect(ExitCode.Success);
        var boundaries = XDocument.Load(space["a.svg"]).Descendants().Where(node => (string)node.Attribute("class") == "boundary");
        Assert.Equal(["inner", "outer"], boundaries.Select(node => node.Value));
        File.WriteAllText(space["mine.svg"], "<svg/>");
        Assert.Contains(
            "will not be overwritten", Workspace.Command("mesh", space.Case, "--draw", space["mine.svg"]).Expect(ExitCode.BadInput).Error);
        Assert.Equal("<svg/>", File.ReadAllText(space["mine.svg"]));
        Workspace.Command("mesh", space.Case, "--draw", space["a.png"]).Expect(ExitCode.BadInput);
    }

    [Fact]
    public void AReproductionKeepsItsExhibitsEvenIfItIsInterrupted()
    {
        static IEnumerable<Exhibit> Exhibits(bool interrupted)
        {
            yield return new Table(
                "Table <1>", ["n", "a", "b"], [new Row("first", new Entry(1.01, 1, 0.1), new Entry(2.5, 2, 0.1))], "A note.");
            yield return new Plot("Rates", "unknowns", "error", [new Series("error", [(10, 1), (100, 0.1), (1000, 0)])]);
            yield return interrupted ? throw new OperationCanceledException() : new FlowPicture("Cavity", Solve(Cavity).Result);
        }

        using var space = new Workspace();
        ExitCode Report(bool interrupted) =>
            Reproduce.Report(
                [new Paper("some", "A citation", () => Exhibits(interrupted))], space["out"], new Terminal(Stream.Null, Stream.Null));
        Assert.Throws<OperationCanceledException>(() => Report(interrupted: true));
        Assert.Matches("ended early.* Table <1>", Words(File.ReadAllText(space["out/report.html"])));
        Assert.Equal(ExitCode.Other, Report(interrupted: false));
        Assert.Matches(
            @"1 of 2 checked .* first ✓ 1.01 \[1\] ✗ 2.5 \[2\] Note: A note.", Words(File.ReadAllText(space["out/report.html"])));
        Assert.Equal(["some-01.svg", "some-02-mesh.svg", "some-02-speed.svg"], Figures(space["out"]));
    }
}
