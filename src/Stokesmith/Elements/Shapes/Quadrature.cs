using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Shapes;

/// <summary>Points and weights in the reference cell, or on one of its sides.</summary>
internal sealed class Quadrature(Point[] points, double[] weights, Point? normal = null)
{
    // The cache tells this many rules of one cell and degree apart: that of the cell, and those of each side from both its cells.
    private const int Variants = 64;

    private static readonly ConcurrentDictionary<int, Quadrature> Cache = new();

    public Point[] Points => points;

    /// <summary>They add up to the reference cell's measure, or on a side to that of the unit simplex of its dimension.</summary>
    public double[] Weights => weights;

    public int Count => points.Length;

    /// <summary>For a rule on a side, the side's <see cref="ReferenceCell.Normal"/>.</summary>
    public Point? Normal => normal;

    /// <summary>Exact to this total degree on a simplex, and to this degree in each variable on the square.</summary>
    public static Quadrature OnCell(ReferenceCell cell, int degree) => Cache.GetOrAdd(
        cell.Key(Variants * degree), _ => cell.IsSimplex ? Simplex(cell.Dimension, degree) : Product(cell.Dimension, degree, false));

    /// <summary>Exact to this degree on a side.</summary>
    public static Quadrature OnSide(ReferenceCell cell, int side, int degree) =>
        Cache.GetOrAdd(cell.Key(Variants * degree + side + 1), _ => OnCorners(cell, side, cell.Facet(side), degree));

    /// <summary>The points of the rule that the neighbour has on this facet, in the same order.</summary>
    /// <param name="turn">The vertex of this side at which the neighbour's side starts. From there it runs the other way round.</param>
    public static Quadrature Across(ReferenceCell cell, int side, int turn, int degree) =>
        Cache.GetOrAdd(cell.Key(Variants * degree + (turn + 1) * cell.FacetCount + side + 1), _ =>
        {
            var corners = new int[cell.Dimension];
            for (int i = 0; i < corners.Length; i++)
                corners[i] = cell.Facet(side)[(turn - i + corners.Length) % corners.Length];
            return OnCorners(cell, side, corners, degree);
        });

    /// <summary>Points to sample at, with unit weights.</summary>
    public static Quadrature At(params Point[] points) => new(points, Array.ConvertAll(points, _ => 1.0));

    /// <summary>The factor by which a map multiplies the weights: det J in the cell, and |det J·J⁻ᵀn| on a side (Nanson).</summary>
    /// <param name="unitNormal">The outward normal of the side's image; zero in the cell.</param>
    [MethodImpl(Compile.Inline)]
    public double Stretch(in Tensor jacobian, out Point unitNormal)
    {
        unitNormal = default;
        if (normal is not { } reference)
            return jacobian.Determinant;
        var image = jacobian.Cofactors * reference;
        unitNormal = image / image.Length;
        return image.Length;
    }

    private static Quadrature OnCorners(ReferenceCell cell, int side, int[] corners, int degree)
    {
        var rule = (corners.Length == 3 ? SymmetricRules.OnFace(degree) : null) ?? Simplex(corners.Length - 1, degree);
        var origin = cell.Vertices[corners[0]];
        var points = new Point[rule.Count];
        for (int q = 0; q < points.Length; q++)
        {
            points[q] = origin;
            for (int i = 1; i < corners.Length; i++)
                points[q] += rule.Points[q][i - 1] * (cell.Vertices[corners[i]] - origin);
        }

        return new Quadrature(points, rule.Weights, cell.Normal(side));
    }

    private static Quadrature Simplex(int dimension, int degree) =>
        (dimension == 2 ? SymmetricTriangle(degree) : dimension == 3 ? SymmetricRules.OnTetrahedron(degree) : null)
        ?? Product(dimension, degree, true);

    // A product of Gauss rules. The cube collapses onto the simplex by x = t₀, y = (1 − t₀)t₁, z = (1 − t₀)(1 − t₁)t₂,
    // and the powers of 1 − t in that map's determinant become the weight functions of the rules.
    private static Quadrature Product(int dimension, int degree, bool collapses)
    {
        int n = degree / 2 + 1;
        Point[] points = [default];
        double[] weights = [1];
        for (int axis = dimension - 1; axis >= 0; axis--)
        {
            var (t, w) = Gauss.Rule(n, collapses ? dimension - 1 - axis : 0);
            var morePoints = new Point[n * points.Length];
            var moreWeights = new double[n * points.Length];
            for (int q = 0; q < morePoints.Length; q++)
            {
                var (i, j) = Math.DivRem(q, points.Length);
                morePoints[q] = t[i] * Point.Unit(axis) + (collapses ? 1 - t[i] : 1) * points[j];
                moreWeights[q] = w[i] * weights[j];
            }

            points = morePoints;
            weights = moreWeights;
        }

        return new Quadrature(points, weights);
    }

    // Radon's rule and Dunavant's, as orbits (weight, λ₁, λ₂) of barycentric points.
    private static Quadrature? SymmetricTriangle(int degree)
    {
        const double Third = 1.0 / 3;
        double root = Math.Sqrt(15);
        (double Weight, double A, double B)[]? orbits = degree switch
        {
            <= 1 => [(1, Third, Third)],
            2 => [(Third, 1.0 / 6, 1.0 / 6)],
            <= 5 => [(0.225, Third, Third), ((155 - root) / 1200, (6 - root) / 21, (6 - root) / 21),
                ((155 + root) / 1200, (6 + root) / 21, (6 + root) / 21)],
            6 =>
            [
                (0.11678627572637937, 0.24928674517091042, 0.24928674517091042),
                (0.05084490637020682, 0.06308901449150223, 0.06308901449150223),
                (0.08285107561837358, 0.05314504984481695, 0.31035245103378440),
            ],
            <= 8 =>
            [
                (0.14431560767778717, Third, Third),
                (0.09509163426728462, 0.45929258829272316, 0.45929258829272316),
                (0.10321737053471825, 0.17056930775176021, 0.17056930775176021),
                (0.03245849762319808, 0.05054722831703098, 0.05054722831703098),
                (0.02723031417443499, 0.00839477740995761, 0.26311282963463811),
            ],
            9 =>
            [
                (0.09713579628279884, Third, Third),
                (0.03133470022713907, 0.48968251919873763, 0.48968251919873763),
                (0.07782754100477428, 0.43708959149293664, 0.43708959149293664),
                (0.07964773892721025, 0.18820353561903273, 0.18820353561903273),
                (0.02557767565869803, 0.04472951339445271, 0.04472951339445271),
                (0.04328353937728938, 0.03683841205473628, 0.22196298916076570),
            ],
            _ => null,
        };
        if (orbits is null)
            return null;

        var points = new List<Point>();
        var weights = new List<double>();
        foreach (var (weight, a, b) in orbits)
        {
            double c = 1 - a - b;
            Point[] orbit = a == Third ? [new(a, a)]
                : a == b ? [new(a, a), new(a, c), new(c, a)]
                : [new(a, b), new(b, a), new(a, c), new(c, a), new(b, c), new(c, b)];
            points.AddRange(orbit);
            weights.AddRange(Array.ConvertAll(orbit, _ => weight / 2));
        }

        return new Quadrature([.. points], [.. weights]);
    }
}
