using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Shapes;

/// <summary>
/// P_k with Lobatto nodes on the edges (the grid of Blyth and Pozrikidis). Interpolating boundary data and curves there leaves an error
/// orthogonal to P_(k−2), which keeps the doubled convergence rate of forces; equally spaced nodes would lose it.
/// </summary>
internal sealed class LagrangeSimplex : Element
{
    private static readonly ConcurrentDictionary<int, LagrangeSimplex> Cache = new();

    // For each node, the barycentric coordinates of its equally spaced twin, times the degree.
    private readonly int[][] lattice;

    // Shape i = Σ_j combination[i, j] · (equally spaced shape j); up to degree 2 the two coincide.
    private readonly double[]? combination;

    private LagrangeSimplex(ReferenceCell cell, int degree, int[][] lattice)
        : base(cell, degree, degree, Place(cell, degree, lattice))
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

    public static LagrangeSimplex Of(ReferenceCell cell, int degree) => Cache.TryGetValue(cell.Key(degree), out var element)
        ? element
        : Cache.GetOrAdd(cell.Key(degree), new LagrangeSimplex(cell, degree, Lattice(cell, degree)));

    /// <summary>The barycentric coordinates λ_i as functions, one for each vertex of a reference simplex.</summary>
    public static void Barycentric(Point reference, Span<Jet> lambda)
    {
        var (x, y, z) = Jet.Coordinates(reference);
        bool isSolid = lambda.Length > 3;
        lambda[0] = new Jet(1 - x.Value - y.Value - z.Value, X: -1, Y: lambda.Length > 2 ? -1 : 0, Z: isSolid ? -1 : 0);
        lambda[1] = x;
        if (lambda.Length > 2)
            lambda[2] = y;
        if (isSolid)
            lambda[3] = z;
    }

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

    private static int[][] Lattice(ReferenceCell cell, int degree)
    {
        var lattice = new List<int[]>();
        for (int dimension = 0; dimension <= cell.Dimension; dimension++)
        {
            foreach (int[] entity in cell.Entities(dimension))
            {
                foreach (int[] inner in SimplexLattice.Inner(entity.Length, degree))
                {
                    var point = new int[cell.VertexCount];
                    for (int i = 0; i < entity.Length; i++)
                        point[entity[i]] = inner[i];
                    lattice.Add(point);
                }
            }
        }

        return [.. lattice];
    }

    // Inside an entity of m vertices, λ_i = (1 + (m − 1)·v_i − Σ_(j≠i) v_j)/m, where v_i is the Lobatto point of the lattice's index i.
    // On an edge that is v_i itself.
    private static Point[] Place(ReferenceCell cell, int degree, int[][] lattice)
    {
        double[] v = Gauss.Lobatto(degree);
        var nodes = new Point[lattice.Length];
        for (int node = 0; node < nodes.Length; node++)
        {
            int[] index = lattice[node];
            int m = index.Length - index.AsSpan().Count(0);
            for (int i = 1; i < index.Length; i++)
            {
                double sum = 1 + (m - 1) * v[index[i]];
                for (int j = 0; j < index.Length; j++)
                    sum -= j == i ? 0 : v[index[j]];
                nodes[node] += (m <= 2 || index[i] == 0 ? v[index[i]] : sum / m) * cell.Vertices[i];
            }
        }

        return nodes;
    }

    // Silvester's products Π_i R_m(λ_i), with m the lattice's index i and R_m(λ) = Π_(j<m) (kλ − j)/(j + 1).
    private void EquallySpaced(Point reference, Span<Jet> shapes)
    {
        int corners = Reference.VertexCount, stride = Degree + 1;
        Span<Jet> lambda = stackalloc Jet[corners], factors = stackalloc Jet[corners * stride];
        Barycentric(reference, lambda);
        for (int corner = 0; corner < corners; corner++)
        {
            var scaled = (double)Degree * lambda[corner];
            factors[corner * stride] = 1;
            if (Degree > 0)
                factors[corner * stride + 1] = scaled;
            for (int j = 1; j < Degree; j++)
                factors[corner * stride + j + 1] = 1.0 / (j + 1) * factors[corner * stride + j] * (scaled - j);
        }

        for (int i = 0; i < lattice.Length; i++)
        {
            int[] index = lattice[i];
            var product = factors[index[0]];
            for (int corner = 1; corner < index.Length; corner++)
            {
                if (index[corner] > 0)
                    product *= factors[corner * stride + index[corner]];
            }

            shapes[i] = product;
        }
    }
}
