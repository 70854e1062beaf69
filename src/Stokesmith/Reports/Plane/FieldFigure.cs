using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Pictures;
using Stokesmith.Schemes.Plane.StreamFunctions;

namespace Stokesmith.Reports.Plane;

/// <summary>A field of a plane flow in colour, as SVG.</summary>
internal static class FieldFigure
{
    /// <param name="shown">A field with a linear scale.</param>
    public static Markup Of(FlowProblem problem, FlowField field, ShownField shown, bool streamlines)
    {
        var (area, xLabel, yLabel) = PlotArea.OfDomain(field.Mesh, top: 16);
        var raster = CellRaster.Of(field, area, ColourFigure.PixelsPerUnit, probe => q => shown.Value(probe.Map.Cell, probe[q]));
        var outline = MeshFigure.Outline(field.Mesh, area);
        string clip = Svg.Id(outline);
        return ColourFigure.Of(problem.Title, shown, area, $"""
            <clipPath id="{clip}"><path d="{outline}" clip-rule="evenodd"/></clipPath><g clip-path="url(#{clip})">
            {ColourFigure.Image(raster, shown, area, isClipped: true)}
            {(streamlines ? Lines(problem, field, area) : null)}</g>
            {ColourFigure.Outline(outline)}
            {area.Axes(xLabel, yLabel, gap: 6)}
            """);
    }

    private static Markup Lines(FlowProblem problem, FlowField field, PlotArea area)
    {
        var stream = StreamFunction.Of(problem, field);
        Raster Component(int axis, double scale) => CellRaster.Of(field, area, ColourFigure.TracingPixelsPerUnit, probe =>
        {
            var psi = stream is null ? null : new StreamProbe(stream, probe.Map);
            return q => scale * (psi?.Curl(q) ?? probe[q].Velocity)[axis];
        });
        var alongX = Component(0, Math.Ceiling(ColourFigure.TracingPixelsPerUnit * area.Width) / (area.X.High - area.X.Low));
        var alongY = Component(1, -alongX.Height / (area.Y.High - area.Y.Low));
        return ColourFigure.Lines(area, alongX, alongY);
    }
}
