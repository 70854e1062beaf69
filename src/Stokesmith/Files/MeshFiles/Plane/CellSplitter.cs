using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Files.MeshFiles.Plane;

/// <summary>A curved edge between two nodes of the file, and the cell that gave it.</summary>
internal sealed record CurvedSide(int From, int To, PolynomialCurve Curve, int Cell);

/// <summary>Turns a cell of a file into one or two anticlockwise triangles, and collects their curved sides.</summary>
internal sealed class CellSplitter(RawMesh raw, List<CurvedSide> curvedSides)
{
    // Deviations below these shares of an edge's length, or of the coordinates' size, count as rounding.
    private const double Straight = 1e-8, Flat = 1e-12, Rounding = 2e-15;

    // A diagonal is good enough if the curved triangles' Jacobians stay above this share of the straight ones'. Otherwise a better one is
    // sought.
    private const double GoodStretch = 0.7;

    private readonly int[] nodes = new int[4];
    private readonly Point[] corners = new Point[4];
    private readonly PolynomialCurve?[] sides = new PolynomialCurve?[4];

    /// <summary>Writes three nodes for each triangle, and gives the number of triangles.</summary>
    public int Split(int cell, Span<int> triangles)
    {
        var element = raw.Cells[cell];
        int n = element.Shape.Corners;
        bool isCurved = Load(element);
        for (int side = 0; side < n && isCurved; side++)
        {
            if (sides[side] is { } curve)
                curvedSides.Add(new(nodes[side], nodes[(side + 1) % n], curve, cell));
        }

        if (n == 3)
        {
            nodes.AsSpan(0, 3).CopyTo(triangles);
            return Quality(0, 1, 2) > 0 ? 1 : throw raw.Fault(element, "has zero area: its corners coincide or lie on one line");
        }

        double first = SplitQuality(0), second = SplitQuality(1);
        if (first <= 0 && second <= 0)
            throw raw.Fault(element, "is tangled or has zero area: its sides cross, or its corners coincide or lie on one line");
        int start = second > first * (1 + 1e-9) ? 1 : 0;
        if (isCurved)
            start = ChooseCurvedDiagonal(cell, start, element.Shape.Order);
        for (int i = 0; i < 6; i++)
            triangles[i] = nodes[(start + i - i / 3) % 4];
        return 2;
    }

    // This loads the corners and sides in anticlockwise order, and tells whether any side is curved.
    private bool Load(in RawElement cell)
    {
        var listed = raw.Corners(cell);
        int n = listed.Length;
        bool isClockwise =
            (raw.Nodes[listed[2]] - raw.Nodes[listed[0]]).Cross(raw.Nodes[listed[n == 3 ? 0 : 3]] - raw.Nodes[listed[1]]) < 0;
        for (int i = 0; i < n; i++)
        {
            nodes[i] = listed[isClockwise ? (n - i) % n : i];
            corners[i] = raw.Nodes[nodes[i]];
        }

        bool isCurved = false;
        Span<Point> points = stackalloc Point[cell.Shape.Order + 1];
        for (int side = 0; side < n && cell.Shape.Order > 1; side++)
        {
            var inner = raw.SideNodes(cell, isClockwise ? n - 1 - side : side);
            points[0] = corners[side];
            points[^1] = corners[(side + 1) % n];
            for (int k = 0; k < inner.Length; k++)
                points[k + 1] = raw.Nodes[inner[isClockwise ? inner.Length - 1 - k : k]];
            isCurved |= (sides[side] = CurveThrough(points)) is not null;
        }

        return isCurved;
    }

    // Points that lie on the chord give no curve, however they are spaced along it.
    private static PolynomialCurve? CurveThrough(ReadOnlySpan<Point> points)
    {
        var chord = points[^1] - points[0];
        double allowed = Straight * chord.Length + Rounding * points[0].Length;
        foreach (var point in points)
        {
            if (Math.Abs(chord.Cross(point - points[0])) > allowed * chord.Length)
                return new PolynomialCurve(points.ToArray());
        }

        return null;
    }

    // The quality is the area over the sum of the squared sides. It is zero for a triangle that is clockwise, or flat up to rounding.
    private double Quality(int i, int j, int k)
    {
        Point a = corners[j % 4] - corners[i], b = corners[k % 4] - corners[i];
        double squares = a.Dot(a) + b.Dot(b) + (a - b).Dot(a - b), area = a.Cross(b);
        return area > Flat * squares + Rounding * corners[i].Length * Math.Sqrt(squares) ? area / squares : 0;
    }

    private double SplitQuality(int start) => Math.Min(Quality(start, start + 1, start + 2), Quality(start + 2, start + 3, start));

    // In a thin curved quadrilateral a straight diagonal would leave the cell, so it may bend with the sides.
    private int ChooseCurvedDiagonal(int cell, int preferred, int order)
    {
        var bestStart = preferred;
        var bestDiagonal = default(PolynomialCurve);
        var bestStretch = double.NegativeInfinity;
        for (int choice = 0; choice < 4 && bestStretch < GoodStretch; choice++)
        {
            int start = (preferred + choice / 2) % 2;
            var diagonal = choice % 2 == 0 ? null : BentDiagonal(start, order);
            if (SplitQuality(start) > 0 && LeastStretch(start, diagonal) is var stretch && stretch > bestStretch)
            {
                bestStart = start;
                bestDiagonal = diagonal;
                bestStretch = stretch;
            }
        }

        if (bestDiagonal is not null)
            curvedSides.Add(new(nodes[bestStart], nodes[bestStart + 2], bestDiagonal, cell));
        return bestStart;
    }

    // The diagonal is bent by the transfinite interpolation of the sides' offsets from their chords.
    private PolynomialCurve? BentDiagonal(int start, int order)
    {
        var points = new Point[order + 1];
        points[0] = corners[start];
        points[order] = corners[start + 2];
        for (int k = 1; k < order; k++)
        {
            double t = (double)k / order;
            points[k] = points[0] + t * (points[order] - points[0])
                + (1 - t) * (Offset(start, t) + Offset(start + 3, 1 - t))
                + t * (Offset(start + 1, t) + Offset(start + 2, 1 - t));
        }

        return CurveThrough(points);
    }

    private Point Offset(int side, double t) =>
        sides[side % 4] is { } curve ? curve.At(t) - corners[side % 4] - t * (corners[(side + 1) % 4] - corners[side % 4]) : default;

    private double LeastStretch(int start, PolynomialCurve? diagonal)
    {
        var tags = new List<EdgeTag>();
        for (int side = 0; side < 4; side++)
        {
            if (sides[side] is { } curve)
                tags.Add(new(side, (side + 1) % 4, [], new Arc(curve, 0, 1)));
        }

        if (diagonal is not null)
            tags.Add(new(start, start + 2, [], new Arc(diagonal, 0, 1)));
        var halves = new Mesh(corners, ReferenceCell.Triangle, [start, start + 1, start + 2, start + 2, (start + 3) % 4, start], tags);
        return Math.Min(CellMap.Stretch(halves, 0).Least, CellMap.Stretch(halves, 1).Least);
    }
}
