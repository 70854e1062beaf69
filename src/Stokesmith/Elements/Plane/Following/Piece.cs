using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Elements.Plane.Following;

/// <summary>A convex polygon in the reference cell, anticlockwise, or a stretch of one of its sides.</summary>
internal sealed class Piece
{
    public Piece(Point[] corners)
    {
        Corners = corners;
        foreach (var corner in corners)
            Centre += corner / corners.Length;
        Offsets = new double[3 * corners.Length];
        for (int i = 0; i < corners.Length; i++)
        {
            (Offsets[3 * i], Offsets[3 * i + 1], Offsets[3 * i + 2]) = corners[i] - Centre;
            Measure += 0.5 * (corners[i] - Centre).Cross(Next(i) - Centre);
            for (int j = 0; j < i; j++)
                Chord = (corners[i] - corners[j]).Length > Chord.Length ? corners[i] - corners[j] : Chord;
        }

        // Each side of a reference cell spans 1 in at least one coordinate.
        if (IsStretch)
            Measure = Math.Max(Math.Abs(Chord.X), Math.Abs(Chord.Y));
    }

    public Point[] Corners { get; }

    public Point Centre { get; }

    /// <summary>The three coordinates of each corner in turn, counted from the centre.</summary>
    public double[] Offsets { get; }

    /// <summary>The area, or the fraction of the side.</summary>
    public double Measure { get; }

    /// <summary>The longest vector between two corners.</summary>
    public Point Chord { get; }

    public bool IsStretch => Corners.Length == 2;

    public Point Next(int corner) => Corners[(corner + 1) % Corners.Length];

    /// <summary>The least and the largest of direction·(ξ − centre).</summary>
    public (double Low, double High) Extent(Point direction)
    {
        double low = 0, high = 0;
        foreach (var corner in Corners)
        {
            low = Math.Min(low, direction.Dot(corner - Centre));
            high = Math.Max(high, direction.Dot(corner - Centre));
        }

        return (low, high);
    }

    /// <summary>The parts on both sides of the line normal·(ξ − centre) = level, which must cross the piece.</summary>
    public Piece[] Cut(Point normal, double level)
    {
        List<Point> below = [], above = [];
        for (int i = 0; i < Corners.Length; i++)
        {
            double here = normal.Dot(Corners[i] - Centre) - level, next = normal.Dot(Next(i) - Centre) - level;
            if (here <= 0)
                below.Add(Corners[i]);
            if (here >= 0)
                above.Add(Corners[i]);
            if (Math.Sign(here) * Math.Sign(next) >= 0 || (IsStretch && i == 1))
                continue;
            var crossing = Corners[i] + here / (here - next) * (Next(i) - Corners[i]);
            below.Add(crossing);
            above.Add(crossing);
        }

        return [new([.. below]), new([.. above])];
    }

    public Piece[] Halve(Point direction)
    {
        var (low, high) = Extent(direction);
        return Cut(direction, 0.5 * (low + high));
    }

    /// <summary>Appends a rule that is exact to this total degree.</summary>
    public void AddRule(int degree, List<Point> points, List<double> weights)
    {
        var rule = IsStretch ? Quadrature.OnSide(ReferenceCell.Triangle, 0, degree) : Quadrature.OnCell(ReferenceCell.Triangle, degree);
        for (int i = 1; i < Math.Max(2, Corners.Length - 1); i++)
        {
            var map = PlaneTensor.FromColumns(Corners[i] - Corners[0], Next(i) - Corners[0]);
            double scale = IsStretch ? Measure : map.Determinant;
            for (int q = 0; q < rule.Count && scale > 0; q++)
            {
                points.Add(Corners[0] + map * rule.Points[q]);
                weights.Add(scale * rule.Weights[q]);
            }
        }
    }

    /// <summary>Joins the rules of this piece's parts into one. Along a side the points come in order.</summary>
    public FollowingRule Collect(List<Point> points, List<double> weights, double missed)
    {
        Point[] places = [.. points];
        double[] shares = [.. weights];
        if (!IsStretch)
            return new(new Quadrature(places, shares), missed / Measure);
        var tangent = Corners[1] - Corners[0];
        Array.Sort(Array.ConvertAll(places, tangent.Dot), places);
        Array.Sort(points.ConvertAll(tangent.Dot).ToArray(), shares);
        return new(new Quadrature(places, shares, tangent.Clockwise), missed);
    }
}
