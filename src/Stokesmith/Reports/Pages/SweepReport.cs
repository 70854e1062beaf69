using System.Globalization;
using Stokesmith.Adaptivity;
using Stokesmith.Files.Results;
using Stokesmith.Flows.Settings;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;
using static Stokesmith.Files.Results.ErrorText;

namespace Stokesmith.Reports.Pages;

/// <summary>A sweep's chart of each quantity with its errors, and a page that leads to the runs' own reports.</summary>
internal static class SweepReport
{
    public static (string Name, Action<Stream, SweepResult> Write)[] Files =>
    [
        ("sweep.svg", (stream, sweep) => ChartFigure.Of(Charts(sweep)).WriteTo(stream)),
        (Page.FileName, (stream, sweep) => PageOf(sweep).ToMarkup().WriteTo(stream)),
    ];

    /// <summary>A sweep without quantities shows the velocity's seminorm, whose error is at most that of the velocity.</summary>
    public static List<Chart> Charts(SweepResult sweep)
    {
        double[] values = [.. sweep.Points.Select(point =>
            double.TryParse(point.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) ? x : double.NaN)];
        bool numeric = Array.TrueForAll(values, double.IsFinite);
        return Names(sweep).ConvertAll(name =>
        {
            List<ChartPoint> points =
                [.. sweep.Points.Select((point, i) => PointOf(point, numeric ? values[i] : i, name)).OrderBy(point => point.X)];
            var kinds = sweep.Points.Select(point => Find(point, name)?.ErrorKind).ToList();
            string bars = kinds.Contains(ErrorKind.Estimate) ? "Bars are estimated errors"
                : kinds.Contains(ErrorKind.Bound) ? "Bars are proven errors"
                : "No error is known";
            List<string> notes =
                [bars + (points.Exists(point => point.Error > 0) ? $"; the largest is {Up(points.Max(point => point.Error))}." : ".")];
            if (points.Exists(point => point.Hollow))
                notes.Add("Open marks: the run did not converge, or has no error.");
            return new Chart(name, sweep.Key, name, [new ChartCurve(null, 0, points, numeric ? CurveStyle.MarkedLine : CurveStyle.Marks)])
            {
                LogX = numeric && values.Min() > 0 && values.Max() >= 30 * values.Min(),
                Categories = numeric ? null : [.. sweep.Points.Select(point => point.Value)],
                Notes = notes,
            };
        });
    }

    private static List<string> Names(SweepResult sweep) =>
        [.. sweep.QuantityNames.DefaultIfEmpty("velocity H¹ seminorm"), .. sweep.StabilityNames];

    private static QuantityResult? Find(SweepPoint point, string name) =>
        point.Solved is { Quantities.Count: 0 } final && !SweepPoint.StabilityNames.Contains(name)
        ? new QuantityResult(name, final.VelocityNorm, final.Bound?.Velocity ?? Answers.EstimatedError(final), final.Bound is not null)
        : point.Quantity(name);

    private static ChartPoint PointOf(SweepPoint point, double x, string name) => Find(point, name) is { } quantity
        ? new ChartPoint(x, quantity.Value, quantity.ErrorKind == ErrorKind.Unknown ? 0 : quantity.Error!.Value)
        {
            Hollow = point.Status != RunStatus.Converged || quantity.ErrorKind == ErrorKind.Unknown,
            Hint = $"{point.Value}: {quantity.WithError()}",
        }
        : new ChartPoint(x, double.NaN);

    private static Page PageOf(SweepResult sweep)
    {
        var names = Names(sweep);
        static Markup? Proof(QuantityResult quantity) => quantity.ErrorKind == ErrorKind.Bound ? Page.Badge("proven", Tone.Good) : null;
        static Markup Cell(QuantityResult? quantity) =>
            quantity is null ? (Markup)$"<td></td>" : $"<td>{quantity.WithError()} {Proof(quantity)}</td>";
        static Markup Status(RunStatus status) => Page.Badge(status.Word(), status == RunStatus.Converged ? Tone.Good : Tone.Bad);
        Markup Row(SweepPoint point) => $"""
            <th><a href="{Uri.EscapeDataString(point.Folder)}/{Page.FileName}">{point.Value}</a></th>
            <td title="{point.Message}">{Status(point.Status)} {(point.IsUnstable ? Page.Badge("unstable", Tone.Bad) : null)}</td>
            <td>{(point.Final is { } final ? Page.Count(final.Unknowns) : "")}</td>{names.Select(name => Cell(Find(point, name)))}
            """;
        int converged = sweep.Points.Count(point => point.Status == RunStatus.Converged);
        string facts = $"{converged} of {sweep.Points.Count} runs converged · sweep of {sweep.Key}";
        var page = new Page(sweep.Title ?? "Sweep", $"""<p class="outcome">{Status(sweep.Status)} <span>{facts}</span></p>""");
        page.Add("answers", "Answers", $"""
            {Page.Table("numbers", [sweep.Key, "status", "unknowns", .. names], sweep.Points.Select(Row))}
            <p class="small">Errors are estimated unless they are marked as proven.
            Each value leads to its run's report, which gives the assumptions.</p>
            """);
        page.Add("charts", "Charts", Page.Figures(Charts(sweep)));
        return page;
    }
}
