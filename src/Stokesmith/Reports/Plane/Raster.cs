using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Reports.Charts;

namespace Stokesmith.Reports.Plane;

/// <summary>
/// A scalar of the flow at the centres of the pixels that cover a plot area, row by row from the top; NaN outside the fluid.
/// </summary>
internal sealed class Raster
{
    // The flow is sampled at least this often, in the figure's units, and is linear in between.
    private const double Spacing = 6;
    private const int MostSteps = 32;

    private readonly PlotArea area;

    /// <param name="density">Pixels per unit of the figure.</param>
    /// <param name="reader">Makes, for a probe, the function that gives the scalar at each of its points.</param>
    public Raster(FlowField field, PlotArea area, double density, Func<FlowProbe, Func<int, double>> reader)
    {
        this.area = area;
        Width = (int)Math.Ceiling(density * area.Width);
        Height = (int)Math.Ceiling(density * area.Height);
        Values = new float[Width * Height];
        Array.Fill(Values, float.NaN);
        var mesh = field.Mesh;
        var painters = new Action<int>?[MostSteps + 1];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            var box = Box.Empty;
            for (int corner = 0; corner < mesh.Reference.VertexCount; corner++)
                box = box.With(ToPixels(mesh.Corner(cell, corner)));
            if (!mesh.IsCurved(cell) && (Math.Ceiling(box.Lower.X) > box.Upper.X || Math.Ceiling(box.Lower.Y) > box.Upper.Y))
                continue;
            int steps = 1;
            while (steps < MostSteps && steps * Spacing * density < Math.Max(box.Extent.X, box.Extent.Y))
                steps *= 2;
            (painters[steps] ??= Painter(field, Lattice.Of(mesh.Reference, steps), reader))(cell);
        }
    }

    public int Width { get; }

    public int Height { get; }

    public float[] Values { get; }

    /// <summary>Coordinates in which the pixels' centres are whole numbers.</summary>
    private Point ToPixels(Point position) =>
        new(Width * area.X.Fraction(position.X) - 0.5, Height * (1 - area.Y.Fraction(position.Y)) - 0.5);

    private Action<int> Painter(FlowField field, Lattice lattice, Func<FlowProbe, Func<int, double>> reader)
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
                points[q] = ToPixels(probe.Map.Positions[q]);
                values[q] = read(q);
            }
            Fill(lattice.Triangles, points, values);
        };
    }

    private void Fill(int[] triangles, Point[] points, double[] values)
    {
        const double Overlap = 1e-3;
        for (int i = 0; i < triangles.Length; i += 3)
        {
            Point a = points[triangles[i]], b = points[triangles[i + 1]], c = points[triangles[i + 2]];
            double first = values[triangles[i]], toB = values[triangles[i + 1]] - first, toC = values[triangles[i + 2]] - first;
            double inverse = 1 / (b - a).Cross(c - a);
            Point alongB = inverse * (c - a).Clockwise, alongC = -inverse * (b - a).Clockwise;
            int left = Math.Max(0, (int)Math.Ceiling(Math.Min(a.X, Math.Min(b.X, c.X)))),
                right = Math.Min(Width - 1, (int)Math.Max(a.X, Math.Max(b.X, c.X)));
            int top = Math.Max(0, (int)Math.Ceiling(Math.Min(a.Y, Math.Min(b.Y, c.Y)))),
                bottom = Math.Min(Height - 1, (int)Math.Max(a.Y, Math.Max(b.Y, c.Y)));
            for (int y = top; y <= bottom; y++)
            {
                var offset = new Point(left, y) - a;
                double s = alongB.Dot(offset), t = alongC.Dot(offset);
                for (int x = left; x <= right; x++, s += alongB.X, t += alongC.X)
                {
                    if (s >= -Overlap && t >= -Overlap && s + t <= 1 + Overlap)
                        Values[y * Width + x] = (float)(first + s * toB + t * toC);
                }
            }
        }
    }
}
