using Stokesmith.Geometry;
using Stokesmith.Reports.Charts;

namespace Stokesmith.Reports.Pictures;

/// <summary>
/// A scalar of the flow at the centres of the pixels that cover a plot area, row by row from the top; NaN outside the fluid.
/// </summary>
internal sealed class Raster
{
    private readonly PlotArea area;

    /// <param name="density">Pixels per unit of the figure.</param>
    public Raster(PlotArea area, double density)
    {
        this.area = area;
        Width = (int)Math.Ceiling(density * area.Width);
        Height = (int)Math.Ceiling(density * area.Height);
        Values = new float[Width * Height];
        Array.Fill(Values, float.NaN);
    }

    public int Width { get; }

    public int Height { get; }

    public float[] Values { get; }

    /// <summary>Coordinates in which the pixels' centres are whole numbers.</summary>
    public Point ToPixels(Point position) =>
        new(Width * area.X.Fraction(position.X) - 0.5, Height * (1 - area.Y.Fraction(position.Y)) - 0.5);

    /// <summary>A vector turned by a right angle, from the second axis towards the first.</summary>
    public static Point Turned(Point vector) => new(vector.Y, -vector.X);

    /// <summary>Paints triangles, each given by three indices of points in pixels, with the values taken as linear on them.</summary>
    public void Fill(int[] triangles, Point[] points, double[] values)
    {
        const double Overlap = 1e-3;
        for (int i = 0; i < triangles.Length; i += 3)
        {
            Point a = points[triangles[i]], b = points[triangles[i + 1]], c = points[triangles[i + 2]];
            double first = values[triangles[i]], toB = values[triangles[i + 1]] - first, toC = values[triangles[i + 2]] - first;
            double inverse = 1 / (b - a).Dot(Turned(c - a));
            Point alongB = inverse * Turned(c - a), alongC = -inverse * Turned(b - a);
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
