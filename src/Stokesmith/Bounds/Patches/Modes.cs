using System.Collections.Concurrent;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Bounds.Patches;

/// <summary>
/// Dubiner's orthonormal polynomials on the reference triangle, in order of degree, with the tables that Taylor–Hood of degree k needs.
/// A norm is then a sum of squares, free of cancellation, and a projection drops coefficients. Each table has one row per function.
/// </summary>
internal sealed class Modes
{
    /// <summary>The integral of mode 0, a constant, over the reference triangle.</summary>
    public const double FirstIntegral = 0.70710678118654752;

    private static readonly ConcurrentDictionary<int, Modes> Cache = new();
    private readonly Jet[][] atPoints;
    private readonly double[] dx, dy;

    private Modes(int k)
    {
        Degree = k;
        Low = Count(k - 1);
        Own = Count(k);
        High = Count(k + 1);
        Rule = Quadrature.OnCell(ReferenceCell.Triangle, 2 * k + 2);
        atPoints = Array.ConvertAll(Rule.Points, At);
        var element = Element.Lagrange(ReferenceCell.Triangle, k);
        Tabulation velocity = element.Tabulate(Rule), pressure = Element.Lagrange(ReferenceCell.Triangle, k - 1).Tabulate(Rule);
        Velocity = Project(Own, Own, (q, i) => velocity.Values[q * Own + i]);
        VelocityDx = Project(Own, Low, (q, i) => velocity.Jets[q * Own + i].X);
        VelocityDy = Project(Own, Low, (q, i) => velocity.Jets[q * Own + i].Y);
        Pressure = Project(Low, Low, (q, i) => pressure.Values[q * Low + i]);
        dx = Project(High, Own, (q, i) => atPoints[q][i].X);
        dy = Project(High, Own, (q, i) => atPoints[q][i].Y);
        double[] TimesCoordinate(Func<Point, double> hat) => Project(High, Own, (q, i) => hat(Rule.Points[q]) * atPoints[q][i].Value);
        TimesHat = [TimesCoordinate(p => 1 - p.X - p.Y), TimesCoordinate(p => p.X), TimesCoordinate(p => p.Y)];
        AtNodes = Table(element.Nodes, Own);
        (SidePoints, SideWeights) = Gauss.Rule(k + 1);
    }

    public int Degree { get; }

    /// <summary>The number of modes up to degree k − 1.</summary>
    public int Low { get; }

    /// <summary>The number of modes up to degree k.</summary>
    public int Own { get; }

    /// <summary>The number of modes up to degree k + 1.</summary>
    public int High { get; }

    /// <summary>A rule that is exact for the product of two modes.</summary>
    public Quadrature Rule { get; }

    /// <summary>The velocity's shape functions in <see cref="Own"/> modes.</summary>
    public double[] Velocity { get; }

    /// <summary>Their reference derivatives in <see cref="Low"/> modes.</summary>
    public double[] VelocityDx { get; }

    public double[] VelocityDy { get; }

    public double[] Pressure { get; }

    /// <summary>For each corner, every mode times the corner's hat function, projected onto <see cref="Own"/> modes.</summary>
    public double[][] TimesHat { get; }

    /// <summary>The <see cref="Own"/> modes at each velocity node.</summary>
    public double[] AtNodes { get; }

    /// <summary>The k + 1 Gauss points of a side. Interpolating there projects degree k + 1 onto degree k.</summary>
    public double[] SidePoints { get; }

    public double[] SideWeights { get; }

    public static Modes Of(int degree) => Cache.GetOrAdd(degree, k => new Modes(k));

    /// <summary>target += Σ_i source_i · (row i of the table), for rows as long as the target.</summary>
    public static void Accumulate(ReadOnlySpan<Point> source, ReadOnlySpan<double> table, Span<Point> target)
    {
        for (int m = 0; m < target.Length; m++)
        {
            var (x, y) = target[m];
            for (int i = 0, at = m; i < source.Length; i++, at += target.Length)
            {
                x = x + table[at] * source[i].X;
                y = y + table[at] * source[i].Y;
            }
            target[m] = new Point(x, y);
        }
    }

    /// <summary>All <see cref="High"/> modes at a point.</summary>
    public Jet[] At(Point reference)
    {
        var (x, y, _) = Jet.Coordinates(reference);
        var modes = new Jet[High];
        Jet legendre = 1, earlier = 0;
        for (int p = 0; p <= Degree + 1; p++)
        {
            // Mode (p, q) is (1 − y)^p·P_p((2x + y − 1)/(1 − y))·P_q^(2p+1,0)(2y − 1), scaled.
            Jet jacobi = 1, before = 0;
            for (int q = 0, a = 2 * p + 1; p + q <= Degree + 1; q++)
            {
                modes[Count(p + q - 1) + q] = Math.Sqrt(2.0 * a * (p + q + 1)) * legendre * jacobi;
                double n = q + 1, c = 2 * n + a;
                var next = (c - 1) * (c * (c - 2) * (2.0 * y - 1) + a * a) * jacobi - 2 * (n + a - 1) * (n - 1) * c * before;
                before = jacobi;
                jacobi = 1 / (2 * n * (n + a) * (c - 2)) * next;
            }

            var following = (2.0 * p + 1) * (2.0 * x + y - 1) * legendre - (double)p * (1 - y) * (1 - y) * earlier;
            earlier = legendre;
            legendre = 1.0 / (p + 1) * following;
        }

        return modes;
    }

    /// <summary>The first modes at each of these points.</summary>
    public double[] Table(Point[] points, int modes)
    {
        var table = new double[points.Length * modes];
        for (int q = 0; q < points.Length; q++)
        {
            var values = At(points[q]);
            for (int m = 0; m < modes; m++)
                table[q * modes + m] = values[m].Value;
        }

        return table;
    }

    /// <summary>The first coefficients of several functions, each given by its value at (point of <see cref="Rule"/>, function).</summary>
    public double[] Project(int functions, int modes, Func<int, int, double> value)
    {
        var table = new double[functions * modes];
        for (int q = 0; q < Rule.Count; q++)
        {
            for (int i = 0; i < functions; i++)
            {
                double weighted = Rule.Weights[q] * value(q, i);
                for (int m = 0; m < modes; m++)
                    table[i * modes + m] += weighted * atPoints[q][m].Value;
            }
        }

        return table;
    }

    /// <summary>Adds the divergence, by rows, of a tensor field on a cell with the inverse Jacobian <paramref name="inverse"/>.</summary>
    public void AddDivergence(ReadOnlySpan<PlaneTensor> field, PlaneTensor inverse, Span<Point> divergence)
    {
        for (int i = 1, degree = 1; i < field.Length; i++)
        {
            degree += i == Count(degree) ? 1 : 0;
            Point alongX = field[i] * inverse.Row(0), alongY = field[i] * inverse.Row(1);
            for (int m = 0; m < Count(degree - 1); m++)
                divergence[m] += dx[i * Own + m] * alongX + dy[i * Own + m] * alongY;
        }
    }

    private static int Count(int degree) => (degree + 1) * (degree + 2) / 2;
}
