using Stokesmith.Files.Results;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Pictures;

namespace Stokesmith.Reports.Solid;

/// <summary>The speed or the pressure on a cut through a solid, as SVG.</summary>
internal static class CutFigure
{
    /// <summary>Where less than this share of the velocity lies in the cut, its direction is mostly error, and gets no line.</summary>
    public const double LeastShareInPlane = 0.01;

    public static Markup Of(string? title, Mesh mesh, CutPlane cut, Section section, ShownField shown, bool streamlines)
    {
        var (area, xLabel, yLabel) = cut.Area(mesh, top: 28);
        Raster Paint(double density, Func<SectionPoint, double> value)
        {
            var raster = new Raster(area, density);
            int[] triangle = [0, 1, 2];
            var points = new Point[3];
            var values = new double[3];
            for (int i = 0; i < section.Corners.Count; i++)
            {
                points[i % 3] = raster.ToPixels(cut.Flatten(section.Corners[i].Position));
                values[i % 3] = value(section.Corners[i]);
                if (i % 3 == 2)
                    raster.Fill(triangle, points, values);
            }

            return raster;
        }

        Raster Component(int axis) => Paint(ColourFigure.TracingPixelsPerUnit, point => point.Velocity[axis]);
        double Shown(SectionPoint point) => shown.Value(0, new FlowSample(point.Position, point.Velocity, default, point.Pressure));
        var colours = Paint(ColourFigure.PixelsPerUnit, Shown);
        var outline = new SvgPath();
        for (int i = 0; i < section.Outline.Count; i += 2)
            outline.Add([area.Place(cut.Flatten(section.Outline[i])), area.Place(cut.Flatten(section.Outline[i + 1]))]);
        return ColourFigure.Of(title, shown, area, $"""
            {ColourFigure.Image(colours, shown, area, isClipped: false)}
            {(streamlines ? Lines(area, Component(cut.Right), Component(cut.Up), Component(cut.Axis)) : null)}
            {ColourFigure.Outline(outline.Data)}
            <text x="{area.Left}" y="18">{CutPlane.Name(cut.Axis)} = {ErrorText.Short(cut.Position, 6)}</text>
            {area.Axes(xLabel, yLabel, gap: 6)}
            """);
    }

    private static Markup Lines(PlotArea area, Raster right, Raster up, Raster through)
    {
        double perX = right.Width / (area.X.High - area.X.Low), perY = -up.Height / (area.Y.High - area.Y.Low);
        for (int i = 0; i < right.Values.Length; i++)
        {
            bool shows = double.Hypot(right.Values[i], up.Values[i]) >= LeastShareInPlane * Math.Abs(through.Values[i]);
            right.Values[i] = shows ? (float)(perX * right.Values[i]) : float.NaN;
            up.Values[i] = (float)(perY * up.Values[i]);
        }

        return ColourFigure.Lines(area, right, up);
    }
}
