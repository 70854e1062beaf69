using Stokesmith.Geometry;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;

namespace Stokesmith.Reports.Pictures;

/// <summary>The parts of a field's figure. The colours are an image; the outline, streamlines, axes and colour bar are vectors.</summary>
internal static class ColourFigure
{
    public const double PixelsPerUnit = 2, TracingPixelsPerUnit = 0.75;

    private const double BarWidth = 12;

    /// <summary>The whole figure: the content, and a colour bar for it.</summary>
    public static Markup Of(string? title, ShownField shown, PlotArea area, Markup content)
    {
        var (bar, width, height) = ColourBar(shown, area);
        return Svg.Document(width, height, title is null ? shown.Label : $"{title}: {shown.Label}", $"{content}{bar}");
    }

    public static Markup Image(Raster raster, ShownField shown, PlotArea area, bool isClipped)
    {
        string image = Convert.ToBase64String(Png.Of(raster, shown.Range, shown.Colours, isClipped));
        return $"""
            <image x="{area.Left}" y="{area.Top}" width="{area.Width}" height="{area.Height}" preserveAspectRatio="none"
             xlink:href="data:image/png;base64,{Markup.Verbatim(image)}"/>
            """;
    }

    public static Markup Outline(Markup path) =>
        $"""<path d="{path}" fill="none" stroke="currentColor" stroke-linejoin="round" stroke-linecap="round"/>""";

    /// <summary>The streamlines of a direction, whose components are in the rasters' own pixels.</summary>
    public static Markup Lines(PlotArea area, Raster alongX, Raster alongY)
    {
        double spacing = Math.Clamp(Math.Min(area.Width, area.Height) / 13, 8, 20);
        var lines = new SvgPath();
        var heads = new SvgPath();
        var count = 0;
        foreach (var line in new Streamlines(alongX, alongY, TracingPixelsPerUnit * spacing).Trace())
        {
            for (int i = 0; i < line.Length; i++)
                line[i] = new Point(
                    area.Left + (line[i].X + 0.5) * area.Width / alongX.Width, area.Top + (line[i].Y + 0.5) * area.Height / alongX.Height);
            lines.Add(line);

            // The golden ratio staggers the arrows of neighbouring lines.
            for (int i = 1 + (int)((0.1 + 0.8 * (0.618 * ++count % 1)) * Math.Min(line.Length, 300)); i < line.Length && line.Length > 30;
                i += 300)
            {
                var along = (line[i] - line[i - 1]) / (line[i] - line[i - 1]).Length;
                var aside = 1.9 * Raster.Turned(along);
                heads.Add([line[i] - 2.5 * along + aside, line[i] + 2.5 * along, line[i] - 2.5 * along - aside]);
            }
        }

        return $"""
            <g class="streamlines" fill="none" stroke-linejoin="round">
            <path d="{lines.Data}" stroke="#0b1530" stroke-opacity=".2" stroke-width="1.7"/>
            <path d="{lines.Data}" stroke="#fff" stroke-opacity=".85" stroke-width=".7"/>
            <path d="{heads.Data}" fill="#fff" stroke="#0b1530" stroke-opacity=".25" stroke-width=".5"/></g>
            """;
    }

    // The bar stands beside the field, or under a flat one. An end is pointed if values lie beyond it. The result has the figure's size.
    private static (Markup Bar, double Width, double Height) ColourBar(ShownField shown, PlotArea area)
    {
        bool below = area.Width > 1.8 * area.Height;
        double length = below ? 320 : area.Height - 20;
        var origin = below
            ? new Point(area.Left + (area.Width - length) / 2, area.Bottom + 54)
            : new Point(area.Right + 24, area.Bottom - 10);
        var axis = new Axis(shown.Range.Low, shown.Range.High);
        var stops = new Markup();
        var labels = new Markup();
        var marks = new Markup();
        for (int i = 0; i <= 20; i++)
            stops.Add($"""<stop offset="{i / 20.0}" stop-color="{shown.Colours.Hex((ColourMap.Count - 1) * i / 20)}"/>""");
        double widest = 0;
        foreach (var (value, label) in axis.Ticks(length, below))
        {
            double along = length * axis.Fraction(value);
            var at = origin + (below ? new Point(along, BarWidth + 17) : new Point(BarWidth + 7, 4 - along));
            marks.Add($"M{along} {BarWidth}v4");
            labels.Add($"""<text x="{at.X}" y="{at.Y}" text-anchor="{(below ? "middle" : "start")}">{label}</text>""");
            widest = Math.Max(widest, Svg.Width(label));
        }

        var caption = origin + (below ? new Point(-18, BarWidth - 2) : new Point(BarWidth + widest + 26, -length / 2));
        double before = shown.Range.CutsLow ? 10 : 0, after = shown.Range.CutsHigh ? 10 : 0, half = BarWidth / 2, turn = below ? 0 : -90;
        string id = Svg.Id($"{stops}{length}");
        Markup bar = $"""
            <linearGradient id="{id}" gradientUnits="userSpaceOnUse" x1="0" x2="{length}" y1="0" y2="0">{stops}</linearGradient>
            <g transform="translate({origin.X} {origin.Y}) rotate({turn})" stroke="currentColor" stroke-width=".6">
            <path d="M0 0h{length}l{after} {half}l{-after} {half}H0l{-before} {-half}z" fill="url(#{id})"/><path d="{marks}"/></g>{labels}
            <text transform="translate({caption.X} {caption.Y}) rotate({turn})"
             text-anchor="{(below ? "end" : "middle")}">{shown.Label}</text>

            """;
        return below ? (bar, area.Right + 20, origin.Y + BarWidth + 28) : (bar, caption.X + 12, area.Bottom + 50);
    }
}
