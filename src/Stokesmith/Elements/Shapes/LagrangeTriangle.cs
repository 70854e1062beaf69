using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Shapes;

/// <summary>
/// P_k with Lobatto nodes on the sides (the grid of Blyth and Pozrikidis). Interpolating boundary data and curves there leaves an error
/// orthogonal to P_(k−2), which keeps the doubled convergence rate of forces; equally spaced nodes would lose it.
/// </summary>
internal sealed class LagrangeTriangle : Element
{
    private static readonly ConcurrentDictionary<int, LagrangeTriangle> Cache = new();
    private readonly (int A, int B, int C)[] lattice;

    // Shape i = Σ_j combination[i, j] · (equally spaced shape j); up to degree 2 the two coincide.
    private readonly double[]? combination;

    private LagrangeTriangle(int degree, (int A, int B, int C)[] lattice)
        : base(3, degree, degree, Place(degree, lattice))
    {
        this.lattice = lattice;
        if (degree <= 2)
            return;
        combination = new double[Count * Count];
        var shapes = new Jet[Count];
        for (int i = 0; i < Count; i++)
        {
            EquallySpaced(Nodes[i], shapes);
            for (int j = 0; j < Count; j++)
                combination[j * Count + i] = shapes[j].Value;
        }

        Dense.Invert(combination, Count);
    }

    public static LagrangeTriangle Of(int degree) => Cache.GetOrAdd(degree, k => new LagrangeTriangle(k, Lattice(k)));

    public override void Evaluate(Point reference, Span<Jet> shapes)
    {
        if (combination is null)
        {
            EquallySpaced(reference, shapes);
            return;
        }

        Span<Jet> simple = stackalloc Jet[Count];
        EquallySpaced(reference, simple);
        const int Width = Jet.Width;
        Dense.Multiply(
            new(combination, Count, Count),
            new(MemoryMarshal.Cast<Jet, double>(simple), Count, Width),
            new(MemoryMarshal.Cast<Jet, double>(shapes), Count, Width));
    }

    private static (int, int, int)[] Lattice(int k)
    {
        List<(int, int, int)> lattice = [(k, 0, 0), (0, k, 0), (0, 0, k)];
        for (int side = 0; side < 3; side++)
        {
            for (int j = 1; j < k; j++)
                lattice.Add(side == 0 ? (k - j, j, 0) : side == 1 ? (0, k - j, j) : (j, 0, k - j));
        }

        for (int c = 1; c < k; c++)
        {
            for (int b = 1; b + c < k; b++)
                lattice.Add((k - b - c, b, c));
        }

        return [.. lattice];
    }

    private static Point[] Place(int degree, (int A, int B, int C)[] lattice)
    {
        double[] v = Gauss.Lobatto(degree);
        double Coordinate(int own, int other, int third) => own * other * third == 0 ? v[own] : (1 + 2 * v[own] - v[other] - v[third]) / 3;
        return Array.ConvertAll(lattice, n => new Point(Coordinate(n.B, n.A, n.C), Coordinate(n.C, n.A, n.B)));
    }

    // Silvester's products R_a(λ₀)·R_b(λ₁)·R_c(λ₂), with R_m(λ) = Π_(j<m) (kλ − j)/(j + 1).
    private void EquallySpaced(Point reference, Span<Jet> shapes)
    {
        var (x, y, _) = Jet.Coordinates(reference);
        int stride = Degree + 1;
        Span<Jet> factors = stackalloc Jet[3 * stride];
        for (int corner = 0; corner < 3; corner++)
        {
            var scaled = (double)Degree * (corner == 0 ? 1 - x - y : corner == 1 ? x : y);
            factors[corner * stride] = 1;
            for (int j = 0; j < Degree; j++)
                factors[corner * stride + j + 1] = 1.0 / (j + 1) * factors[corner * stride + j] * (scaled - j);
        }

        for (int i = 0; i < lattice.Length; i++)
            shapes[i] = factors[lattice[i].A] * factors[stride + lattice[i].B] * factors[2 * stride + lattice[i].C];
    }
}
