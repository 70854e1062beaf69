using Stokesmith.Tests.Files.Unsteady;
using Stokesmith.Tests.Tool;

namespace Stokesmith.Tests.Library;

public class TimeTests
{
    // Between walls without friction the fluid moves as one body, at the speed sin 2t, and the pressure falls by 2·cos 2t in each unit.
    [Fact]
    public void AFunctionOfTimeDrivesAFlowWhoseHistoryAndFramesAreKept()
    {
        var news = new News();
        var result = Simulation.InRectangle(0, 0, 1, 1).With("domain.divisions", "[2, 2]").WithViscosity(1).WithThreads(1)
            .WithSlip("top").WithSlip("bottom").WithOutlet("right")
            .WithVelocityInTime("left", (x, y, t) => (Math.Sin(2 * t), 0))
            .Until(2).With("time.frames", 4)
            .WithQuantity("mean", Measure.Flux("right").MeanOverTime().During(0, Math.PI / 2).Within(1e-4))
            .WithQuantity("least", Measure.MeanPressure("left").MinOverTime().Within(1e-3))
            .Run(news, TestContext.Current.CancellationToken);
        Assert.Equal(SimulationStatus.Converged, result.Status);
        Assert.Equal(2 / Math.PI, result.Quantities["mean"].Value, 1e-4);
        Assert.Equal(-2, result.Quantities["least"].Value, 1e-3);
        Assert.Equal(Math.PI / 2, result.Quantities["least"].Time!.Value, 1e-2);
        Assert.Equal(2, news.FindLast(step => step.Time is not null)!.Time);

        var history = result.History!;
        Assert.Equal(Math.Sin(2 * history.Times[^3]), history.Values["mean"][^3], 1e-6);
        Assert.Equal(history.Times.Count, history.EstimatedErrors["least"].Count);
        Assert.Equal(Math.Sin(2 * history.FrameTimes[1]), history.Sample(1, 0.3, 0.6)!.Velocity.X, 1e-3);

        using var workspace = new Workspace();
        result.Save(workspace["saved"]);
        var saved = TimeCases.Listed(workspace["saved"]).Where(frame => File.Exists(frame.File));
        Assert.Equal(history.FrameTimes, saved.Select(frame => frame.Time));
        Assert.Contains("data-u-2", File.ReadAllText(workspace["saved/report.html"]));
    }

    [Fact]
    public void AFunctionOfTimeIsRefusedWhereItHasNoMeaning()
    {
        var square = Simulation.InRectangle(0, 0, 1, 1).WithViscosity(1);
        static string Refusal(Simulation simulation) => Assert.Throws<InputException>(simulation.Validate).Message;
        Assert.Contains("call Until", Refusal(square.WithInTime("flow.force", (x, y, t) => (t, 0))));
        Assert.Contains("only a solid has a z", Refusal(square.Until(1).WithInTime("flow.force", (x, y, z, t) => (t, 0, 0))));
        Assert.Contains("flow.reaction", Refusal(square.Until(1).WithInTime("flow.reaction", (x, y, t) => t)));
    }

    private sealed class News : List<SimulationProgress>, IProgress<SimulationProgress>
    {
        public void Report(SimulationProgress value) => Add(value);
    }
}
