using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Estimators.Data;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Geometry;

namespace Stokesmith.Estimators.Plane;

/// <summary>The given velocity g along an edge, and its interpolant at the Lobatto points.</summary>
internal sealed class EdgeProfile(BoundarySide side, Quadrature rule, int degree) : ISideProfile
{
    // How far along the side each point is, from 0 to 1.
    private readonly double[] fractions = Array.ConvertAll(rule.Points, point => side.Fraction(point));

    public (Point[] Given, Point[] Misfits) Sample()
    {
        double[] nodes = Gauss.Lobatto(degree);
        Point[] nodal = Array.ConvertAll(nodes, Given), given = Array.ConvertAll(fractions, Given), misfits = [.. given];
        nodal[^1] = side.VelocityAt(side.Mesh.Vertices[side.LastVertex]);
        for (int q = 0; q < misfits.Length; q++)
        {
            for (int j = 0; j < nodal.Length; j++)
                misfits[q] -= Lagrange(nodes, j, fractions[q]) * nodal[j];
        }

        return (given, misfits);
    }

    public double Girth(Frame frame) => ((double[])[0, 0.5, 1]).Max(fraction => frame.Girth(side.Position(fraction)));

    /// <summary>
    /// Finds the places where g jumps by more than a least height. When an interval is halved, a jump in it keeps its height,
    /// while any other change of g shrinks.
    /// </summary>
    public IEnumerable<Point> Jumps(double least)
    {
        const int Halvings = 30;
        for (int q = 0; q <= fractions.Length; q++)
        {
            double low = q == 0 ? 0 : fractions[q - 1], high = q == fractions.Length ? 1 : fractions[q];
            double Change(double from, double to) => (Given(to) - Given(from)).Length;
            int halving = 0;
            for (; halving < Halvings && Change(low, high) > least; halving++)
            {
                double middle = 0.5 * (low + high);
                (low, high) = Change(low, middle) > Change(middle, high) ? (low, middle) : (middle, high);
            }

            if (halving == Halvings)
                yield return side.Position(low);
        }
    }

    // The energy of the harmonic extension into a half plane is ∬|e(s) − e(t)|²/(s − t)² over 2π, with e = 0 beyond the side.
    // It does not depend on the unit of length, so a narrow jet counts by its height.
    public double TraceNorm(Point[] misfits)
    {
        double sum = 0;
        for (int q = 0; q < misfits.Length; q++)
        {
            double s = fractions[q], row = s is > 0 and < 1 ? 2 * misfits[q].Dot(misfits[q]) / (s * (1 - s)) : 0;
            for (int r = q + 1; r < misfits.Length; r++)
            {
                // The slope to the next point also stands for that at the point itself.
                var change = misfits[r] - misfits[q];
                double weight = 2 * rule.Weights[r] + (r == q + 1 ? rule.Weights[q] : 0), gap = fractions[r] - s;
                row += gap > 0 ? weight * change.Dot(change) / (gap * gap) : 0;
            }

            sum += rule.Weights[q] * row;
        }

        return Math.Sqrt(sum / (2 * Math.PI));
    }

    // The polynomial that is 1 at node j and 0 at the others.
    private static double Lagrange(double[] nodes, int j, double fraction)
    {
        double product = 1;
        for (int i = 0; i < nodes.Length; i++)
            product *= i == j ? 1 : (fraction - nodes[i]) / (nodes[j] - nodes[i]);
        return product;
    }

    private Point Given(double fraction) => side.VelocityAt(side.Position(fraction));
}
