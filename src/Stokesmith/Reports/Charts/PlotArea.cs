using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Reports.Drawing;

namespace Stokesmith.Reports.Charts;

/// <summary>A rectangle of a figure with its two axes. The figure's y runs downwards.</summary>
internal sealed record PlotArea(double Left, double Top, double Width, double Height, Axis X, Axis Y)
{
    private const double WidestDomain = 680, TallestDomain = 480, MostSlender = 25;

    public double Right => Left + Width;

    public double Bottom => Top + Height;

    /// <summary>The room that the labels of an upright axis take on its left.</summary>
    public static double Margin(Axis y, double height) =>
        32 + Svg.Width(y.Ticks(height, false).MaxBy(tick => tick.Label.Length)?.Label ?? "");

    /// <summary>The area for a domain, at its true aspect ratio unless that would leave only a line; the labels then say so.</summary>
    public static (PlotArea Area, string XLabel, string YLabel) OfDomain(Mesh mesh, double top)
    {
        var (lower, upper) = MeshMeasures.BoundingBox(mesh);
        return OfBox(lower, upper, top, "x", "y");
    }

    /// <summary>The same for any rectangle, with these names of its axes.</summary>
    public static (PlotArea Area, string XLabel, string YLabel) OfBox(Point lower, Point upper, double top, string xName, string yName)
    {
        static double Stretch(double ratio) => ratio <= MostSlender ? 1 : Math.Round(ratio / 8);
        static string Label(string name, double stretch) =>
            stretch == 1 ? name : FormattableString.Invariant($"{name} (stretched ×{stretch})");
        var extent = upper - lower;
        double alongX = Stretch(extent.Y / extent.X), alongY = Stretch(extent.X / extent.Y);
        double scale = Math.Min(WidestDomain / (alongX * extent.X), TallestDomain / (alongY * extent.Y));
        var y = new Axis(lower.Y, upper.Y);
        var height = scale * alongY * extent.Y;
        var area = new PlotArea(Margin(y, height), top, scale * alongX * extent.X, height, new Axis(lower.X, upper.X), y);
        return (area, Label(xName, alongX), Label(yName, alongY));
    }

    public Point Place(Point point) => new(Left + Width * X.Fraction(point.X), Bottom - Height * Y.Fraction(point.Y));

    /// <param name="gap">Sets the axes off from the area by this much; without a gap they frame it, over a grid.</param>
    public Markup Axes(string xLabel, string yLabel, double gap = 0)
    {
        var labels = new Markup();
        var marks = new Markup();
        var grid = new Markup();
        double left = Left - gap, bottom = Bottom + gap;
        foreach (var (value, label) in X.Ticks(Width, horizontal: true))
        {
            double x = Left + Width * X.Fraction(value);
            marks.Add($"M{x} {bottom}v{(label == "" ? 2.5 : 4.5)}");
            if (label == "")
                continue;
            grid.Add($"M{x} {Top}v{Height}");
            labels.Add($"""<text x="{x}" y="{bottom + 17}" text-anchor="middle">{label}</text>""");
        }

        foreach (var (value, label) in Y.Ticks(Height, horizontal: false))
        {
            double y = Bottom - Height * Y.Fraction(value);
            marks.Add($"M{left} {y}h{(label == "" ? -2.5 : -4.5)}");
            if (label == "")
                continue;
            grid.Add($"M{Left} {y}h{Width}");
            labels.Add($"""<text x="{left - 7}" y="{y + 4}" text-anchor="end">{label}</text>""");
        }

        if (gap == 0)
            labels.Add($"""<path d="{grid}M{Left} {Top}h{Width}v{Height}" fill="none" stroke="currentColor" stroke-opacity=".12"/>""");
        return $"""
            {labels}<path d="M{left} {Top}v{Height}M{Left} {bottom}h{Width}{marks}" fill="none" stroke="currentColor" stroke-width=".8"/>
            <text x="{Left + Width / 2}" y="{bottom + 35}" text-anchor="middle">{xLabel}</text>
            <text transform="translate(13 {Top + Height / 2}) rotate(-90)" text-anchor="middle">{yLabel}</text>

            """;
    }
}
