using Stokesmith.Geometry;

namespace Stokesmith.Reports.Pictures;

/// <summary>
/// Evenly spaced streamlines after Jobard and Lefer: each starts one spacing beside an earlier one, and ends at the boundary, on itself,
/// or when it crowds another. The first go round the eddies' centres, so that small eddies show. The viewer's streamlines.js does the same.
/// </summary>
/// <remarks>All lengths are in pixels of the two rasters, which hold the direction's components.</remarks>
internal sealed class Streamlines(Raster alongX, Raster alongY, double spacing)
{
    // In units of the spacing, these say how near a line may come to another, how near if it closes, and how far from all it starts.
    private const double Crowding = 0.3, LoopCrowding = 0.07, SeedClearance = 0.9;

    private readonly int width = alongX.Width, height = alongX.Height;
    private readonly float[] u = alongX.Values, v = alongY.Values;
    private readonly List<Point[]> lines = [];

    // This holds, for each pixel, the squared distance to the nearest line, if that is under the spacing.
    private readonly float[] nearest = new float[alongX.Values.Length];

    /// <summary>Each line runs with the flow.</summary>
    public List<Point[]> Trace()
    {
        Array.Fill(nearest, float.PositiveInfinity);
        for (int at = 0; at < width * (height - 1) - 1; at++)
        {
            if (IsCentre(at))
                Circle(new Point(at % width + 0.5, at / width + 0.5));
        }

        int done = lines.Count;
        Seed(new Point(width - 1, height - 1) / 2);
        for (double y = 0; y < height; y += spacing / 4)
        {
            for (double x = 0; x < width; x += spacing / 2)
            {
                Spread(ref done);
                Seed(new Point(x, y));
            }
        }

        return lines;
    }

    // Whether both components change sign between four pixels, and the flow turns about the point rather than leaving it.
    private bool IsCentre(int at)
    {
        int b = at + 1, c = at + width, d = c + 1;
        if (u[at] > 0 == u[b] > 0 && u[at] > 0 == u[c] > 0 && u[at] > 0 == u[d] > 0)
            return false;
        return (v[at] > 0 != v[b] > 0 || v[at] > 0 != v[c] > 0 || v[at] > 0 != v[d] > 0) && b % width != 0
            && (double)(u[b] - u[at]) * (v[d] - v[b]) > (double)(u[d] - u[b]) * (v[b] - v[at]) && !float.IsNaN(u[c]);
    }

    // Of the small loops around the point, the widest one that closes is drawn.
    private void Circle(Point centre)
    {
        for (double radius = 0.45 * spacing; radius > 1 && IsClear(centre, 0.5 * spacing); radius *= 0.65)
        {
            if (Follow(centre + new Point(radius, 0), 1, LoopCrowding) is { Count: > 8 } loop && loop[0] == loop[^1])
                Keep(loop);
        }
    }

    private void Spread(ref int done)
    {
        for (; done < lines.Count; done++)
        {
            var line = lines[done];
            for (int i = 1; i < line.Length; i += 3)
            {
                var aside = spacing * Raster.Turned(line[i] - line[i - 1]);
                Seed(line[i] + aside);
                Seed(line[i] - aside);
            }
        }
    }

    private void Seed(Point seed)
    {
        if (!IsClear(seed, SeedClearance * spacing))
            return;
        var aside = 0.25 * spacing * Raster.Turned(Direction(seed));
        if (!IsClear(seed + aside, 0) || !IsClear(seed - aside, 0))
            return;
        var line = Follow(seed, 1, LoopCrowding);
        if (line.Count == 1 || line[0] != line[^1])
        {
            line = Follow(seed, -1, Crowding);
            line.Reverse();
            line.AddRange(Follow(seed, 1, Crowding)[1..]);
        }

        if (line.Count > 2 * spacing)
            Keep(line);
    }

    // The line advances by steps of one pixel, by the midpoint rule. A line that comes back near its start is closed, or else ends after
    // one turn.
    private List<Point> Follow(Point start, int sign, double crowding)
    {
        List<Point> line = [start];
        Point at = start, first = sign * Direction(start), last = first;
        while (line.Count < 8 * (width + height))
        {
            var step = sign * Direction(at + 0.5 * last);
            if (!(step.Dot(last) > 0) || !IsClear(at + step, crowding * spacing))
                break;
            bool passes = (at - start).Dot(first) < 0 && (at + step - start).Dot(first) >= 0;
            if (passes && (at - start).Length < spacing)
            {
                line.Add((at - start).Length < 2 ? start : at + step);
                break;
            }

            line.Add(at += step);
            last = sign * Direction(at);
        }

        return line;
    }

    private void Keep(List<Point> line)
    {
        lines.Add([.. line]);
        for (int i = 0, reach = (int)spacing; i < line.Count; i += 2)
        {
            double x = line[i].X, y = line[i].Y;
            for (int row = Math.Max(0, (int)y - reach); row <= Math.Min(height - 1, (int)y + reach + 1); row++)
            {
                for (int column = Math.Max(0, (int)x - reach); column <= Math.Min(width - 1, (int)x + reach + 1); column++)
                {
                    float distance = (float)((column - x) * (column - x) + (row - y) * (row - y));
                    if (distance < nearest[row * width + column])
                        nearest[row * width + column] = distance;
                }
            }
        }
    }

    // Whether the point is in the fluid and this far from all lines.
    private bool IsClear(Point point, double distance) =>
        point.X > -0.5 && point.Y > -0.5 && point.X < width - 0.5 && point.Y < height - 0.5
        && (int)(point.Y + 0.5) * width + (int)(point.X + 0.5) is var at && !float.IsNaN(u[at]) && nearest[at] >= distance * distance;

    // The direction is interpolated between those of the four nearest pixels in the fluid. It is not a number where the fluid rests.
    private Point Direction(Point point)
    {
        Point sum = default;
        for (int corner = 0; corner < 4; corner++)
        {
            int x = (int)Math.Floor(point.X) + corner % 2, y = (int)Math.Floor(point.Y) + corner / 2;
            if (x >= 0 && y >= 0 && x < width && y < height && !float.IsNaN(u[y * width + x]))
                sum += (1 - Math.Abs(point.X - x)) * (1 - Math.Abs(point.Y - y)) * new Point(u[y * width + x], v[y * width + x]);
        }

        return sum / sum.Length;
    }
}
