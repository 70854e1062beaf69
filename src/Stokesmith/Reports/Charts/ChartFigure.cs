using System.Runtime.InteropServices;
using Stokesmith.Geometry;
using Stokesmith.Reports.Drawing;
using static Stokesmith.Files.Results.ErrorText;

namespace Stokesmith.Reports.Charts;

/// <summary>Draws charts as SVG.</summary>
internal static class ChartFigure
{
    private const double Width = 480, PlotHeight = 240, Top = 34;

    private static readonly string[] Markers =
    [
        "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0", "m-2.8-2.8h5.6v5.6h-5.6z", "m0-3.8l3.6 6.4h-7.2z",
        "m0-4l4 4-4 4-4-4z", "m0 3.8l3.6-6.4h-7.2z",
    ];

    /// <summary>One figure with the charts in rows of two.</summary>
    public static Markup Of(params IReadOnlyList<Chart> charts)
    {
        var content = new Markup();
        double top = 0, bottom = 0;
        for (int i = 0; i < charts.Count; i++)
        {
            var panel = new Markup();
            top = i % 2 == 0 ? bottom : top;
            bottom = Math.Max(bottom, top + Draw(charts[i], panel));
            content.Add($"""<g transform="translate({i % 2 * Width} {top})">{panel}</g>""");
        }

        return Svg.Document(Math.Min(2, charts.Count) * Width, bottom, string.Join("; ", charts.Select(chart => chart.Title)), content);
    }

    // The result is the height that was used.
    private static double Draw(Chart chart, Markup svg)
    {
        var area = Layout(chart);
        var legend = new Legend(area.Left, area.Bottom + 42, area.Width);
        Markup window = $"""<rect x="{area.Left - 4}" y="{Top - 4}" width="{area.Width + 8}" height="{PlotHeight + 8}"/>""";
        string clip = Svg.Id(window);
        svg.Add($"""<text x="{area.Left}" y="20" font-weight="bold">{Svg.Fit(chart.Title, 0.95 * area.Width)}</text>""");
        svg.Add(area.Axes(Svg.Fit(chart.XLabel, area.Width), Svg.Fit(chart.YLabel, PlotHeight + 40)));
        svg.Add($"""<clipPath id="{clip}">{window}</clipPath><g clip-path="url(#{clip})">""");
        foreach (var curve in chart.Curves.Where(curve => curve.Points.Any(chart.Shows)))
        {
            if (curve.Style == CurveStyle.Band)
                svg.Add(Shade(chart, curve, area));
            svg.Add(Line(curve, Path(chart, curve, area)));
            var symbol = Line(curve, $"M-11 0h22");
            if (curve.Style is CurveStyle.MarkedLine or CurveStyle.Marks)
            {
                foreach (var point in curve.Points.Where(chart.Shows))
                    svg.Add(Mark(curve, point, area));
                symbol.Add(Marker(curve, default, hollow: false, hint: curve.Name));
            }

            if (curve.Name is not null)
                legend.Add(symbol, curve.Name);
        }

        svg.Add($"</g>{legend.Content}\n");
        double bottom = legend.Bottom;
        foreach (string note in chart.Notes)
            svg.Add($"""<text x="{area.Left}" y="{bottom += 15}" font-size="11" opacity=".7">{note}</text>""");
        return bottom + 10;
    }

    private static PlotArea Layout(Chart chart)
    {
        var box = Box.Empty;
        foreach (var point in chart.Curves.SelectMany(curve => curve.Points).Where(chart.Shows))
            box = box.With(new Point(point.X, point.Y + point.Error)).With(new Point(point.X, point.Y - (chart.LogY ? 0 : point.Error)));
        bool isFull = chart.Curves.All(curve => curve.Style == CurveStyle.Line)
            || chart.Curves.Any(curve => curve.Style == CurveStyle.Band);
        double margin = isFull ? 0 : 0.05;
        var x = chart.Categories is { } names
            ? new Axis(-0.5, names.Count - 0.5) { Names = names }
            : Axis.Around(box.Lower.X, box.Upper.X, chart.LogX, margin);
        var y = Axis.Around(chart.Range?.Low ?? box.Lower.Y, chart.Range?.High ?? box.Upper.Y, chart.LogY, 0.06);
        double left = Math.Max(60, PlotArea.Margin(y, PlotHeight));
        return new PlotArea(left, Top, Width - left - 22, PlotHeight, x, y);
    }

    private static Markup Path(Chart chart, ChartCurve curve, PlotArea area)
    {
        var path = new SvgPath();
        var stretch = new List<Point>();
        for (int i = 0; i <= curve.Points.Count; i++)
        {
            if (i < curve.Points.Count && chart.Shows(curve.Points[i]))
            {
                stretch.Add(area.Place(new Point(curve.Points[i].X, curve.Points[i].Y)));
                continue;
            }

            path.Add(CollectionsMarshal.AsSpan(stretch));
            stretch.Clear();
        }

        return path.Data;
    }

    // Each stretch of points that have errors is one polygon: along its upper ends, and back along its lower ones.
    private static Markup Shade(Chart chart, ChartCurve curve, PlotArea area)
    {
        var path = new SvgPath();
        List<Point> upper = [], lower = [];
        foreach (var point in curve.Points.Append(new ChartPoint(double.NaN, double.NaN)))
        {
            if (chart.Shows(point) && point.Error > 0)
            {
                upper.Add(area.Place(new Point(point.X, point.Y + point.Error)));
                lower.Add(area.Place(new Point(point.X, point.Y - point.Error)));
                continue;
            }

            lower.Reverse();
            path.Add([.. upper, .. lower]);
            upper.Clear();
            lower.Clear();
        }

        return $"""<path class="band" d="{path.Data}" fill="{Svg.Colour(curve.Colour)}" fill-opacity=".25"/>""";
    }

    private static Markup Line(ChartCurve curve, Markup path)
    {
        if (curve.Style == CurveStyle.Marks)
            return new Markup();
        var (width, dashes) = curve.Style == CurveStyle.Dashes ? (1, "5 4") : (1.6, "none");
        return $"""
            <path d="{path}" fill="none" stroke="{Svg.Colour(curve.Colour)}" stroke-width="{width}"
             stroke-dasharray="{dashes}" stroke-linejoin="round"/>

            """;
    }

    private static Markup Mark(ChartCurve curve, ChartPoint point, PlotArea area)
    {
        var at = area.Place(new Point(point.X, point.Y));
        var mark = new Markup();
        if (point.Error > 0)
        {
            double half = at.Y - area.Place(new Point(point.X, point.Y + point.Error)).Y;
            mark.Add($"""<path class="bar" d="M{at.X - 5} {at.Y - half}h10m-5 0v{2 * half}m-5 0h10" fill="none" stroke="currentColor"/>""");
        }

        mark.Add(Marker(curve, at, point.Hollow, point.Hint ?? $"{curve.Name} ({Short(point.X, 7)}, {Short(point.Y, 4)})".TrimStart()));
        return mark;
    }

    private static Markup Marker(ChartCurve curve, Point at, bool hollow, string? hint)
    {
        string colour = Svg.Colour(curve.Colour), shape = Markers[curve.Colour % Markers.Length];
        return $"""<path d="M{at.X} {at.Y}{shape}" fill="{(hollow ? "#fff" : colour)}" stroke="{colour}"><title>{hint}</title></path>""";
    }
}
