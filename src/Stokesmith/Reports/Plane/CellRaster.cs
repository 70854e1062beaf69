using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Pictures;

namespace Stokesmith.Reports.Plane;

/// <summary>Paints a scalar of a plane flow, cell by cell.</summary>
internal static class CellRaster
{
    // The flow is sampled at least this often, in the figure's units, and is linear in between.
    private const double Spacing = 6;
    private const int MostSteps = 32;

    /// <param name="density">Pixels per unit of the figure.</param>
    /// <param name="reader">Makes, for a probe, the function that gives the scalar at each of its points.</param>
    public static Raster Of(FlowField field, PlotArea area, double density, Func<FlowProbe, Func<int, double>> reader)
    {
        var raster = new Raster(area, density);
        var mesh = field.Mesh;
        var painters = new Action<int>?[MostSteps + 1];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            var box = Box.Empty;
            for (int corner = 0; corner < mesh.Reference.VertexCount; corner++)
                box = box.With(raster.ToPixels(mesh.Corner(cell, corner)));
            if (!mesh.IsCurved(cell) && (Math.Ceiling(box.Lower.X) > box.Upper.X || Math.Ceiling(box.Lower.Y) > box.Upper.Y))
                continue;
            int steps = 1;
            while (steps < MostSteps && steps * Spacing * density < Math.Max(box.Extent.X, box.Extent.Y))
                steps *= 2;
            (painters[steps] ??= Painter(raster, field, Lattice.Of(mesh.Reference, steps), reader))(cell);
        }

        return raster;
    }

    private static Action<int> Painter(Raster raster, FlowField field, Lattice lattice, Func<FlowProbe, Func<int, double>> reader)
    {
        var probe = field.Probe(lattice.Rule);
        var read = reader(probe);
        var points = new Point[probe.Count];
        var values = new double[probe.Count];
        return cell =>
        {
            probe.MoveTo(cell);
            for (int q = 0; q < points.Length; q++)
            {
                points[q] = raster.ToPixels(probe.Map.Positions[q]);
                values[q] = read(q);
            }

            raster.Fill(lattice.Simplices, points, values);
        };
    }
}
