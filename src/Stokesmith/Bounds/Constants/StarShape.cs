using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Bounds.Constants;

/// <summary>
/// Costabel and Dauge's lower bound of the inf-sup constant of a star-shaped polygon, whose corners run anticlockwise. Every centre and
/// every α gives a valid bound, so the searches need not be exact.
/// </summary>
internal static class StarShape
{
    /// <summary>
    /// β ≥ 1/√(1 + M) with M = min_α max_j (1 − αd_j²)/(αd_j²(1 − αr_j²)), where d_j is the centre's distance to the line of side j and
    /// r_j that to its farther end. Zero unless the centre sees all sides from within.
    /// </summary>
    public static double InfSup(Point[] polygon, Point centre)
    {
        var sides = new (double Near, double Far)[polygon.Length];
        double reach = 0;
        for (int j = 0; j < sides.Length; j++)
        {
            Point from = polygon[j] - centre, to = polygon[(j + 1) % sides.Length] - centre;
            double distance = from.Cross(to) / (to - from).Length;
            if (!(distance > 1e-9 * from.Length))
                return 0;
            sides[j] = (distance * distance, Math.Max(from.Dot(from), to.Dot(to)));
            reach = Math.Max(reach, sides[j].Far);
        }

        double Worst(double alpha)
        {
            double worst = 0;
            foreach (var (near, far) in sides)
                worst = Math.Max(worst, (1 - alpha * near) / (alpha * near * (1 - alpha * far)));
            return worst;
        }

        const double Golden = 0.6180339887498949;
        double end = 0, otherEnd = 1 / reach, best = Golden * otherEnd, least = Worst(best);
        for (int step = 0; step < 40; step++)
        {
            double trial = best + (1 - Golden) * (end - best), value = Worst(trial);
            (end, otherEnd, best, least) = value < least ? (end, best, trial, value) : (otherEnd, trial, best, least);
        }

        return 1 / Math.Sqrt(1 + least);
    }

    /// <summary>The same about the best centre found; zero if the polygon is not star-shaped.</summary>
    /// <param name="enough">The search may stop at this value.</param>
    public static double InfSup(Point[] polygon, double enough = 1)
    {
        if (Kernel(polygon) is not { Count: > 2 } kernel)
            return 0;
        var centre = kernel[0] + kernel.Aggregate(default(Point), (sum, point) => sum + (point - kernel[0])) / kernel.Count;
        double best = InfSup(polygon, centre), step = 0.25 * kernel.Max(point => (point - centre).Length);

        // The maximum has ridges, so the directions turn by the golden angle and never repeat.
        for (int trial = 0; trial < 250 && best < enough; trial++)
        {
            var candidate = centre + step * new Point(Math.Cos(2.399963229728653 * trial), Math.Sin(2.399963229728653 * trial));
            double value = InfSup(polygon, candidate);
            (centre, best, step) = value > best ? (candidate, value, 1.3 * step) : (centre, best, 0.95 * step);
        }

        return best;
    }

    // The kernel holds the points that see all sides. It is the bounding box, clipped by the line of each side.
    private static List<Point> Kernel(Point[] polygon)
    {
        var (lower, upper) = Box.Around(polygon);
        List<Point> kernel = [lower, new(upper.X, lower.Y), upper, new(lower.X, upper.Y)];
        for (int j = 0; j < polygon.Length && kernel.Count > 0; j++)
        {
            Point from = polygon[j], along = polygon[(j + 1) % polygon.Length] - from;
            List<Point> clipped = [];
            for (int i = 0; i < kernel.Count; i++)
            {
                Point a = kernel[i], b = kernel[(i + 1) % kernel.Count];
                double first = along.Cross(a - from), second = along.Cross(b - from);
                if (first >= 0)
                    clipped.Add(a);
                if (first * second < 0)
                    clipped.Add(a + first / (first - second) * (b - a));
            }

            kernel = clipped;
        }

        return kernel;
    }
}
