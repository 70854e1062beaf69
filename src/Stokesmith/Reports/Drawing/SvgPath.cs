using System.Text;
using Stokesmith.Geometry;

namespace Stokesmith.Reports.Drawing;

/// <summary>The data of an SVG path, kept short by relative steps on a grid of a tenth of a unit.</summary>
internal sealed class SvgPath
{
    // This coordinate is far outside every figure, and small enough for any renderer.
    private const double Reach = 1e5;

    private readonly StringBuilder text = new();
    private long x, y;

    public Markup Data => Markup.Verbatim(text.ToString());

    public void MoveTo(Point point) => Step('m', point);

    public void LineTo(Point point) => Step('l', point);

    /// <summary>A line through the points, without those that it passes within a tenth of a unit anyway.</summary>
    public void Add(ReadOnlySpan<Point> points)
    {
        if (points.Length < 2)
            return;
        MoveTo(points[0]);
        for (int from = 0, to = 2; to <= points.Length; to++)
        {
            if (to == points.Length || to - from > 32 || !IsStraight(points[from..(to + 1)]))
                LineTo(points[from = to - 1]);
        }
    }

    private static bool IsStraight(ReadOnlySpan<Point> points)
    {
        var chord = points[^1] - points[0];
        for (int i = 1; i < points.Length - 1; i++)
        {
            var offset = points[i] - points[0];
            if (Point.VectorProduct(chord, offset).Length > 0.1 * chord.Length || offset.Dot(chord - offset) < -0.01)
                return false;
        }

        return true;
    }

    private void Step(char command, Point point)
    {
        long toX = (long)Math.Round(10 * Math.Clamp(point.X, -Reach, Reach)),
            toY = (long)Math.Round(10 * Math.Clamp(point.Y, -Reach, Reach));
        if (toX == x && toY == y && text.Length > 0)
            return;
        text.Append(command);
        Tenths(toX - x);
        text.Append(toY < y ? "" : " ");
        Tenths(toY - y);
        x = toX;
        y = toY;
    }

    private void Tenths(long tenths)
    {
        long size = Math.Abs(tenths);
        text.Append(tenths < 0 ? "-" : "").Append(size / 10);
        if (size % 10 != 0)
            text.Append('.').Append(size % 10);
    }
}
