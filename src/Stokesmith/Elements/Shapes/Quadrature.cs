using System.Collections.Concurrent;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Elements.Shapes;

/// <summary>Points and weights in the reference cell, or along one of its sides.</summary>
internal sealed class Quadrature(Point[] points, double[] weights, Point? tangent = null)
{
    private static readonly ConcurrentDictionary<int, Quadrature> Cache = new();

    public Point[] Points => points;

    /// <summary>They add up to the reference cell's area, or to 1 on a side.</summary>
    public double[] Weights => weights;

    public int Count => points.Length;

    /// <summary>For a rule on a side, that side as a vector.</summary>
    public Point? Tangent => tangent;

    /// <summary>Exact to this total degree on the triangle, and to this degree in each variable on the square.</summary>
    public static Quadrature OnCell(int corners, int degree) =>
        Cache.GetOrAdd(64 * degree + corners, _ => corners == 4 ? Square(degree) : SymmetricTriangle(degree) ?? CollapsedTriangle(degree));

    /// <summary>A Gauss rule along a side. The neighbour meets the same points in reverse order.</summary>
    public static Quadrature OnSide(int corners, int side, int degree) => Cache.GetOrAdd(64 * degree + 8 * (side + 1) + corners, _ =>
    {
        var (s, w) = Gauss.Rule(degree / 2 + 1);
        Point from = Mesh.ReferenceCorners(corners)[side], along = Mesh.ReferenceCorners(corners)[(side + 1) % corners] - from;
        return new Quadrature(Array.ConvertAll(s, t => from + t * along), w, along);
    });

    /// <summary>Points to sample at, with unit weights.</summary>
    public static Quadrature At(params Point[] points) => new(points, Array.ConvertAll(points, _ => 1.0));

    private static Quadrature Square(int degree) => Product(degree, 0, (x, y) => new Point(x, y));

    private static Quadrature CollapsedTriangle(int degree) => Product(degree, 1, (x, y) => new Point(x, y * (1 - x)));

    private static Quadrature Product(int degree, int alpha, Func<double, double, Point> place)
    {
        int n = degree / 2 + 1;
        var (x, wx) = Gauss.Rule(n, alpha);
        var (y, wy) = Gauss.Rule(n);
        var points = new Point[n * n];
        var weights = new double[n * n];
        for (int i = 0; i < n * n; i++)
        {
            points[i] = place(x[i / n], y[i % n]);
            weights[i] = wx[i / n] * wy[i % n];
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
