using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Files;
using Stokesmith.Files.Cases;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Pages;
using Stokesmith.Reports.Plane;
using Stokesmith.Tests.Files.Unsteady;
using Stokesmith.Tests.Tool;

namespace Stokesmith.Tests.Reports;

public class FilmTests
{
    private static readonly Lazy<(CaseFile Source, RunResult Result)> Run = new(() =>
    {
        using var workspace = Workspace.With(TimeCases.Channel.Replace("frames = 5", "frames = 130").Replace("levels = 2", "levels = 1"));
        var source = CaseFile.Read(workspace.Case);
        using var run = new CaseRun(source, workspace["results"], resume: false, []);
        return (source, run.Solve(new RunOptions { Threads = 1 }));
    });

    [Fact]
    public void PlaysEachFrameOnOneScaleInANarrowWindow()
    {
        Browser.SkipIfMissing();
        var seen = Browser.Run(ReportCases.Write(Run.Value.Source, Run.Value.Result), """
            const { slider, button, times } = viewer.player, seen = { frames: [], played: [] };
            seen.overflow = document.documentElement.scrollWidth - innerWidth;
            document.querySelector("[data-toggle=streamlines]").click();
            for (const frame of [2, 40, times.length - 1]) {
              slider.value = frame;
              slider.dispatchEvent(new Event("input"));
              await drawn();
              const { canvas, field } = viewer.sharp;
              const green = canvas.getContext("2d").getImageData(canvas.width >> 1, canvas.height >> 1, 1, 1).data[1];
              const values = viewer.flow.valuesAt(viewer.window, 1, 0.5);
              const index = Math.min(255, Math.floor(256 * values.speed / field.high));
              seen.frames.push({ time: times[frame], high: field.high, miss: green - field.colours[3 * index + 1], ...values });
            }
            const wait = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));
            button.click();
            for (seen.first = slider.valueAsNumber; slider.valueAsNumber < 3;) await wait(5);
            button.click();
            seen.paused = slider.valueAsNumber;
            await wait(1000);
            return { ...seen, later: slider.valueAsNumber, word: button.textContent };
            """, width: 500);
        Assert.InRange((int)seen["overflow"]!, -20, 0);
        Assert.Equal((0, 3, 3, "play"), ((int)seen["first"]!, (int)seen["paused"]!, (int)seen["later"]!, (string)seen["word"]!));
        foreach (var frame in seen["frames"]!.AsArray())
        {
            Assert.Equal(Math.Sin(2 * (double)frame!["time"]!), (double)frame["speed"]!, 3e-3);
            Assert.Equal(Math.Sin(2 * (double)frame["time"]!), (double)frame["pressure"]!, 1e-2);
            Assert.Equal(1, (double)frame["high"]!, 1e-2);
            Assert.InRange((int)frame["miss"]!, -2, 2);
        }
    }

    [Fact]
    public void ThePageKeepsToItsBudgetAndHasAPictureWithoutScripts()
    {
        var (source, result) = Run.Value;
        string page = ReportCases.Write(source, result);
        Assert.Contains("This page shows 65 frames", page);
        Assert.Matches("(?s)<noscript>.*<svg.*</noscript>", page);
        Assert.DoesNotContain("steady", ReportCases.Words(page));

        var film = Film.Of(result)!;
        Assert.InRange(film.Pack(new ViewerData(result), budget: 3000).ToString().Length, 1000, 9000);
        Assert.DoesNotContain("65 frames", film.Remark.ToString());
    }

    [Fact]
    public void ALongHistoryKeepsItsPeakAndItsLargestError()
    {
        double[] times = [.. Enumerable.Range(0, 200_001).Select(step => step / 2e5)];
        double[] values = [.. times.Select(time => Math.Sin(40 * time))], errors = [.. times.Select(_ => 0.01)];
        values[77_777] = 2;
        errors[1234] = 0.5;
        var chart = HistoryCharts.Of(Run.Value.Result with { History = new TimeHistory(times, [new("time", values, errors)]) })[0];
        var points = chart.Curves[0].Points;
        Assert.Equal((2, 0.5), (points.Max(point => point.Y), points.Max(point => point.Error)));
        string figure = ChartFigure.Of(chart).ToString();
        Assert.Matches("class=\"band\" d=\"m", figure);
        Assert.InRange(figure.Length, 0, 30_000);
    }
}
