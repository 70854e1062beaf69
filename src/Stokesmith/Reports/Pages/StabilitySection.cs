using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Stability;
using Stokesmith.Files.Stability;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;
using static Stokesmith.Files.Results.ErrorText;

namespace Stokesmith.Reports.Pages;

/// <summary>The part of a run's report on its stability: the verdict, the modes with their pictures, and the spectrum.</summary>
internal static class StabilitySection
{
    private const int MostPictures = 3;

    public static Markup Of(RunResult result, StabilityResult stability, IFlowPictures pictures)
    {
        var tone = stability.Verdict switch { StabilityKind.Unstable => Tone.Bad, StabilityKind.Stable => Tone.Plain, _ => Tone.Notice };
        var content = Page.Note(StabilityText.Verdict(result.Problem, stability), tone);
        if (stability.Critical is { Value: { } value } critical)
        {
            content.Add($"""
                <p>The critical value is <b>{critical.Parameter} = {WithError(value, critical.Error)}</b> (estimated): the flow is
                {StabilityText.Onset(critical)}.</p>
                """);
        }

        if (stability.Modes.Count == 0)
            return content;
        static Markup Row(ModeResult mode, int index) => $"""
            <th>{index + 1}</th><td>{WithError(mode.Growth, mode.Error)}</td>
            <td>{(mode.Oscillates ? WithError(mode.AngularFrequency, mode.Error) : "0")}</td>
            <td>{(mode.Oscillates ? Short(Math.Tau / mode.AngularFrequency, 4) : "–")}</td>
            """;
        var shown = result.Flow!.Modes;
        return $"""
            {content}{Page.Table("numbers", ["mode", "growth rate", "angular frequency", "period"], stability.Modes.Select(Row))}
            <p class="small">A mode goes like exp(growth rate × t). Errors are estimated, from a comparison of two degrees.</p>
            {Page.Figures([Spectrum(stability, shown)])}
            {shown.Shapes.Take(MostPictures).Select((mode, i) => Page.Figure(pictures.Mode(mode.Real, i + 1)))}
            """;
    }

    private static Chart Spectrum(StabilityResult stability, ModePictures shown)
    {
        List<ChartPoint> listed = [.. stability.Modes.Select(mode =>
            new ChartPoint(mode.AngularFrequency, mode.Growth, mode.Error) { Hint = StabilityText.Describe(mode) })];
        List<ChartPoint> others = [.. shown.Rates
            .Where(rate => !stability.Modes.Any(mode => (mode.Rate - rate).Magnitude <= mode.Error + 0.1 * Math.Abs(mode.Growth)))
            .Select(rate => new ChartPoint(rate.Imaginary, rate.Real) { Hollow = true })];
        double reach = listed.Concat(others).Max(point => Math.Max(point.X, Math.Abs(point.Y)));
        return new Chart("Spectrum", "angular frequency", "growth rate",
        [
            new ChartCurve(null, 7, [new(0, 0), new(reach, 0)], CurveStyle.Dashes),
            new ChartCurve("further modes, without errors", 1, others, CurveStyle.Marks),
            new ChartCurve("modes of the table", 0, listed, CurveStyle.Marks),
        ])
        {
            Notes = ["Modes above the dashed line grow. Most of those that decay are left out."],
        };
    }
}
