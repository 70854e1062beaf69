using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Elements.Plane.Following;

/// <summary>
/// A rule for a polygon that one gently bent curve crosses: Gauss points along lines across the curve, on each side of it.
/// Between the places where the curve or a corner meets the outline, the integral along a line is a smooth function of the line.
/// </summary>
/// <param name="level">Vanishes on the curve.</param>
/// <param name="across">A unit vector along which the level is monotone.</param>
internal sealed class CurvedCut(Piece piece, Func<Point, double> level, Point across)
{
    private readonly Point along = across.Clockwise;

    public void AddRule(int degree, List<Point> points, List<double> weights)
    {
        var inner = Quadrature.OnSide(ReferenceCell.Triangle, 0, degree);
        var outer = Quadrature.OnSide(ReferenceCell.Triangle, 0, degree + 2);
        void AddLine(Point from, Point to, double width)
        {
            for (int q = 0; q < inner.Count && from != to; q++)
            {
                points.Add(from + inner.Points[q].X * (to - from));
                weights.Add(width * (to - from).Length * inner.Weights[q]);
            }
        }

        var breaks = Breaks();
        for (int i = 1; i < breaks.Count; i++)
        {
            double width = breaks[i] - breaks[i - 1];
            for (int q = 0; q < outer.Count && width > 1e-13 * (breaks[^1] - breaks[0]); q++)
            {
                var (from, to) = Line(breaks[i - 1] + outer.Points[q].X * width);
                var crossing = Root(from, to) ?? to;
                AddLine(from, crossing, width * outer.Weights[q]);
                AddLine(crossing, to, width * outer.Weights[q]);
            }
        }
    }

    private List<double> Breaks()
    {
        List<double> breaks = [];
        for (int i = 0; i < piece.Corners.Length; i++)
        {
            // The level is nearly a parabola along a side, so if it has two roots there, its extremum lies between them.
            Point from = piece.Corners[i], to = piece.Next(i);
            double first = level(from), middle = level(Point.Midpoint(from, to)), last = level(to);
            double vertex = 0.5 - 0.25 * (last - first) / (first - 2 * middle + last);
            var turn = from + (vertex is > 0 and < 1 ? vertex : 0.5) * (to - from);
            foreach (var place in (ReadOnlySpan<Point>)[from, Root(from, turn) ?? from, Root(turn, to) ?? from])
                breaks.Add(along.Dot(place - piece.Centre));
        }

        breaks.Sort();
        return breaks;
    }

    // The ends of the line across the piece at this distance from its centre.
    private (Point From, Point To) Line(double distance)
    {
        List<Point> ends = [];
        for (int i = 0; i < piece.Corners.Length; i++)
        {
            double here = along.Dot(piece.Corners[i] - piece.Centre) - distance, next = along.Dot(piece.Next(i) - piece.Centre) - distance;
            if (here < 0 != next < 0)
                ends.Add(piece.Corners[i] + here / (here - next) * (piece.Next(i) - piece.Corners[i]));
        }

        return ends.Count < 2 ? default : (ends[0], ends[^1]);
    }

    // Finds the level's root between two points by the Illinois variant of the rule of false position.
    private Point? Root(Point a, Point b)
    {
        double atA = level(a), atB = level(b), small = 1e-14 * Math.Abs(atA - atB);
        if (!((atA < 0 && atB > 0) || (atA > 0 && atB < 0)))
            return null;
        for (int step = 0; step < 40 && Math.Abs(atB) > small && a != b; step++)
        {
            var next = b + atB / (atB - atA) * (a - b);
            double atNext = level(next);
            if (atNext < 0 != atB < 0)
            {
                a = b;
                atA = atB;
            }
            else
                atA /= 2;
            b = next;
            atB = atNext;
        }

        return b;
    }
}
