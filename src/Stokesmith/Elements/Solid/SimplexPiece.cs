using Stokesmith.Elements.Shapes;
using Stokesmith.Formulas.Features;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Solid;

/// <summary>A tetrahedron within the reference cell, or a triangle within one of its faces.</summary>
internal sealed class SimplexPiece
{
    // A corner this near to a cut, as a share of the piece's extent across it, lies on it.
    private const double OnCut = 1e-12;

    /// <param name="share">Its part of the whole cell or face.</param>
    public SimplexPiece(Point[] corners, double share = 1)
    {
        Corners = corners;
        Share = share;
        foreach (var corner in corners)
            Centre += corner / corners.Length;
        Offsets = new double[3 * corners.Length];
        for (int i = 0; i < corners.Length; i++)
            (Offsets[3 * i], Offsets[3 * i + 1], Offsets[3 * i + 2]) = corners[i] - Centre;
    }

    public Point[] Corners { get; }

    public double Share { get; }

    public Point Centre { get; }

    /// <summary>The three coordinates of each corner in turn, counted from the centre.</summary>
    public double[] Offsets { get; }

    public bool IsTriangle => Corners.Length == 3;

    /// <summary>The length of its longest edge.</summary>
    public double Size
    {
        get
        {
            var (from, to) = LongestEdge(default);
            return (Corners[to] - Corners[from]).Length;
        }
    }

    public static SimplexPiece OfSide(int side) =>
        new(Array.ConvertAll(ReferenceCell.Tetrahedron.Facet(side), corner => ReferenceCell.Tetrahedron.Vertices[corner]));

    /// <summary>The two halves, cut at the edge that reaches furthest along a direction, or at the longest if that is zero.</summary>
    public SimplexPiece[] Halve(Point direction = default)
    {
        var (from, to) = LongestEdge(direction);
        return Split(from, to, 0.5);
    }

    /// <summary>The simplices that fill both sides of the plane normal·(ξ − centre) = level; only this one if it does not cross.</summary>
    public List<SimplexPiece> Cut(Point normal, double level)
    {
        List<SimplexPiece> parts = [];
        double near = OnCut * Corners.Max(corner => Math.Abs(normal.Dot(corner - Centre)));
        double[] heights = Array.ConvertAll(Corners, corner => normal.Dot(corner - Centre) - level);
        Cut(Array.ConvertAll(heights, height => Math.Abs(height) <= near ? 0 : height), parts);
        return parts;
    }

    /// <summary>Appends a rule that is exact to this degree. The weights of all pieces add up to those of the whole.</summary>
    public void AddRule(int degree, List<Point> points, List<double> weights)
    {
        var rule = Quadrature.OnCell(IsTriangle ? ReferenceCell.Triangle : ReferenceCell.Tetrahedron, degree);
        var map = Edges(Corners, default);
        for (int q = 0; q < rule.Count; q++)
        {
            points.Add(Corners[0] + map * rule.Points[q]);
            weights.Add(Share * rule.Weights[q]);
        }
    }

    /// <summary>The position as an affine function of the offset from the centre. Samples give the bend of a curved map.</summary>
    /// <param name="noise">The rounding of each coordinate.</param>
    public AffinePoint Coordinates(Func<Point, Point> position, bool isCurved, Point noise)
    {
        const double BendMargin = 2;

        // A straight cell's map is known best from its own corners, however thin the piece is.
        Point[] frame = isCurved ? Corners : [.. ReferenceCell.Tetrahedron.Vertices];
        var edges = Edges(frame, Point.VectorProduct(frame[1] - frame[0], frame[2] - frame[0]));
        var images = Array.ConvertAll(frame, corner => position(corner));
        var slopes = Edges(images, default) * edges.Inverse;
        Point centre = images[0] + slopes * (Centre - frame[0]), bend = default;
        for (int i = 0; isCurved && i < Corners.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                var sample = Point.Midpoint(Corners[i], j < i ? Corners[j] : Centre);
                var gap = BendMargin * (position(sample) - centre - slopes * (sample - Centre));
                bend = new Point(Math.Max(bend.X, Math.Abs(gap.X)), Math.Max(bend.Y, Math.Abs(gap.Y)), Math.Max(bend.Z, Math.Abs(gap.Z)));
            }
        }

        // A coordinate that is linear in a curved cell, as z is in an extrusion, bends only by rounding.
        Affine Along(int axis)
        {
            var (x, y, z) = slopes.Row(axis);
            return new Affine(centre[axis], x, y, bend[axis] > noise[axis] ? bend[axis] : 0, noise[axis], z);
        }

        return new AffinePoint(Along(0), Along(1), Along(2));
    }

    private static Tensor Edges(Point[] corners, Point otherwise) =>
        Tensor.FromColumns(corners[1] - corners[0], corners[2] - corners[0], corners.Length > 3 ? corners[3] - corners[0] : otherwise);

    private (int From, int To) LongestEdge(Point direction)
    {
        var longest = (0, 1);
        double most = 0;
        for (int i = 1; i < Corners.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                var edge = Corners[i] - Corners[j];
                if ((direction == default ? edge.Length : Math.Abs(edge.Dot(direction))) is var reach && reach > most)
                {
                    longest = (j, i);
                    most = reach;
                }
            }
        }

        return longest;
    }

    // The first part keeps the corner "from", and the second keeps "to".
    private SimplexPiece[] Split(int from, int to, double fraction)
    {
        Point[] first = [.. Corners], second = [.. Corners];
        first[to] = second[from] = Corners[from] + fraction * (Corners[to] - Corners[from]);
        return [new(first, fraction * Share), new(second, (1 - fraction) * Share)];
    }

    private void Cut(double[] heights, List<SimplexPiece> parts)
    {
        int below = Array.FindIndex(heights, height => height < 0), above = Array.FindIndex(heights, height => height > 0);
        if (below < 0 || above < 0)
        {
            parts.Add(this);
            return;
        }

        var halves = Split(below, above, heights[below] / (heights[below] - heights[above]));
        double[] first = [.. heights], second = [.. heights];
        first[above] = second[below] = 0;
        halves[0].Cut(first, parts);
        halves[1].Cut(second, parts);
    }
}
