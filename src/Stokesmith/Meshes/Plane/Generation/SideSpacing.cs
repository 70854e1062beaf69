using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>Divides a side into edges that are no longer than a size, turn by little, and change their length gradually.</summary>
internal static class SideSpacing
{
    private const double LargestTurn = Math.PI / 8, Growth = 0.3;
    private const int TableSteps = 1024;

    public static IEnumerable<OutlineSide> Divide(OutlineSide side, double size, double diameter)
    {
        var parameters = side.Arc switch
        {
            null => Even(side, side.ChordLength / size),
            { Curve: Circle circle } => Even(side, Math.Abs(side.End - side.Start) / Math.Min(LargestTurn, size / circle.Radius)),
            { Curve: PolynomialCurve } when TotalTurn(side) <= LargestTurn => Even(side, side.ChordLength / size),
            var arc => Graded(arc, size),
        };
        var edges = side.Cut(parameters.Select(t => (t, side.At(t))));
        IEnumerable<OutlineSide> Resolved(OutlineSide edge) =>
            edge.Cut(CurveFeatures.Cuts(edge.Arc!, diameter, CurveFeatures.IsUnresolved).Select(t => (t, edge.At(t))));
        return side.Arc?.Curve is ParametricCurve && double.IsFinite(size) ? edges.SelectMany(Resolved) : edges;
    }

    // The chords of eight steps turn by seven eighths of what a span of a spline does.
    private static double TotalTurn(OutlineSide side)
    {
        var points = side.Sample(8);
        return 8 / 7.0 * Enumerable.Range(1, 7).Sum(i => Math.PI - Math.Abs(Triangles.Angle(points[i], points[i - 1], points[i + 1])));
    }

    // The small allowance keeps a count from being rounded up when it exceeds a whole number only by rounding or tabulation.
    private static int WholeEdges(double edges) => Math.Max(1, (int)Math.Ceiling(edges - 0.0137));

    private static IEnumerable<double> Even(OutlineSide side, double edges)
    {
        int count = WholeEdges(edges);
        return Enumerable.Range(1, count - 1).Select(i => side.Parameter((double)i / count));
    }

    // The parameters divide ∫ ds/h into equal steps, where h is the local size.
    private static IEnumerable<double> Graded(Arc arc, double size)
    {
        var table = Tabulate(arc);
        double[] lengths = new double[table.Count], edges = new double[table.Count];
        for (int i = 1; i < table.Count; i++)
            lengths[i] = lengths[i - 1] + (table[i].Point - table[i - 1].Point).Length;
        double[] sizes = LocalSizes(table, lengths, Math.Min(size, lengths[^1] / 2));
        for (int i = 1; i < table.Count; i++)
            edges[i] = edges[i - 1] + 2 * (lengths[i] - lengths[i - 1]) / (sizes[i - 1] + sizes[i]);

        for (int count = WholeEdges(edges[^1]), edge = 1, i = 1; edge < count; edge++)
        {
            double target = edges[^1] * edge / count;
            while (edges[i] < target)
                i++;
            yield return double.Lerp(table[i - 1].Parameter, table[i].Parameter, (target - edges[i - 1]) / (edges[i] - edges[i - 1]));
        }
    }

    // The local size h is the length over which the curve turns by the largest angle allowed. Unlike the curvature, it is finite at a
    // cusp.
    private static double[] LocalSizes(List<(double Parameter, Point Point)> table, double[] lengths, double size)
    {
        double[] turns = new double[table.Count], sizes = new double[table.Count];
        for (int i = 1; i < table.Count - 1; i++)
            turns[i] = turns[i - 1] + Math.PI - Math.Abs(Triangles.Angle(table[i].Point, table[i - 1].Point, table[i + 1].Point));
        Array.Fill(sizes, size);
        for (int first = 0, last = 0; last < table.Count - 1; first++)
        {
            while (last < table.Count - 1 && turns[last] - turns[first] < LargestTurn)
                last++;
            for (int i = first; i <= last + 1 && last < table.Count - 1; i++)
                sizes[i] = Math.Min(sizes[i], (lengths[last] - lengths[first]) * LargestTurn / (turns[last] - turns[first]));
        }

        for (int i = 1; i < sizes.Length; i++)
            sizes[i] = Math.Min(sizes[i], sizes[i - 1] + Growth * (lengths[i] - lengths[i - 1]));
        for (int i = sizes.Length - 1; i > 0; i--)
            sizes[i - 1] = Math.Min(sizes[i - 1], sizes[i] + Growth * (lengths[i] - lengths[i - 1]));
        return sizes;
    }

    // A polyline that follows the arc closely whatever its speed, and has no step so short that its direction is noise.
    private static List<(double Parameter, Point Point)> Tabulate(Arc arc)
    {
        var box = Box.Around([.. Enumerable.Range(0, 65).Select(i => arc.At(i / 64.0))]);
        double longest = box.Extent.Length / 200, shortest = 1e-8 * box.Extent.Length + 1e-11 * box.Center.Length;
        var table = new List<(double Parameter, Point Point)> { (arc.From, arc.Curve.At(arc.From)) };
        void Extend(double start, double end, int depth)
        {
            double t = 0.5 * (start + end);
            Point from = arc.Curve.At(start), middle = arc.Curve.At(t), to = arc.Curve.At(end);
            double length = (middle - from).Length + (to - middle).Length;
            if (depth < 48 && length > 4 * shortest && (length > longest || Math.Abs(Triangles.Angle(middle, from, to)) < Math.PI - 0.02))
            {
                Extend(start, t, depth + 1);
                Extend(t, end, depth + 1);
            }
            else if ((to - table[^1].Point).Length > shortest || table.Count == 1 && end == arc.To)
            {
                table.Add((end, to));
            }
        }

        double Parameter(int i) => i == TableSteps ? arc.To : arc.From + (arc.To - arc.From) * i / TableSteps;
        for (int i = 0; i < TableSteps; i++)
            Extend(Parameter(i), Parameter(i + 1), 0);
        return table;
    }
}
