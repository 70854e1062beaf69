using System.Collections.Concurrent;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Solid;

/// <summary>
/// Fits a polynomial of degree k to a vector on one face of a tetrahedron. It interpolates on the face's edges, and the nodes inside the
/// face make its error orthogonal to P_(k−3). Lobatto nodes give an edge such a property by themselves, but no nodes give it to a
/// triangle, and without it a curved wall or a given velocity would cost forces their doubled rate of convergence.
/// </summary>
internal sealed class FaceFit
{
    private static readonly ConcurrentDictionary<int, FaceFit> Cache = new();

    // Entry q·Nodes.Length + j is the shape function of node j at point q.
    private readonly double[] shapes;

    // Entry i·Rule.Count + q says how inner node i answers an error at point q. The inner nodes are the last of the side.
    private readonly double[] responses;
    private readonly int innerCount;

    /// <param name="rule">On this side.</param>
    public FaceFit(Element element, int side, Quadrature rule)
    {
        Rule = rule;
        Nodes = element.SideNodes(side);
        shapes = element.SideValues(side, rule.Points);
        innerCount = element.NodesPerEntity(2);
        responses = innerCount == 0 ? [] : Responses(element.Reference, side);
    }

    public Quadrature Rule { get; }

    /// <summary>The element's nodes on the face. Nodal values are in this order.</summary>
    public int[] Nodes { get; }

    /// <summary>The degree of the rule that serves for smooth functions.</summary>
    public static int QuadratureDegree(Element element) => 2 * element.Degree + 2;

    /// <summary>The fit of a Lagrange element with that rule.</summary>
    public static FaceFit Of(Element element, int side)
    {
        int key = element.Reference.FacetCount * element.Degree + side;
        return Cache.TryGetValue(key, out var fit)
            ? fit
            : Cache.GetOrAdd(key, new FaceFit(element, side, Quadrature.OnSide(element.Reference, side, QuadratureDegree(element))));
    }

    public double Shape(int q, int j) => shapes[q * Nodes.Length + j];

    /// <summary>The polynomial with these nodal values at point q.</summary>
    public Point Value(int q, ReadOnlySpan<Point> nodal)
    {
        Point sum = default;
        for (int j = 0; j < Nodes.Length; j++)
            sum += Shape(q, j) * nodal[j];
        return sum;
    }

    /// <summary>Turns a function's values at the nodes into those of its fit.</summary>
    /// <param name="samples">The function at the rule's points.</param>
    public void Fit(Span<Point> nodal, ReadOnlySpan<Point> samples)
    {
        Span<Point> changes = stackalloc Point[innerCount];
        for (int q = 0; q < Rule.Count && innerCount > 0; q++)
        {
            var error = samples[q] - Value(q, nodal);
            for (int i = 0; i < innerCount; i++)
                changes[i] += responses[i * Rule.Count + q] * error;
        }

        for (int i = 0; i < innerCount; i++)
            nodal[Nodes.Length - innerCount + i] += changes[i];
    }

    // The inner shapes φ_i are the face's bubble times a basis ψ_i of P_(k−3). The changes δ solve Σ_j (ψ_i, φ_j)·δ_j = (ψ_i, error).
    private double[] Responses(ReferenceCell cell, int side)
    {
        int first = Nodes.Length - innerCount, points = Rule.Count;
        double[] tests = new double[innerCount * points], matrix = new double[innerCount * innerCount];
        for (int q = 0; q < points; q++)
        {
            double bubble = 1;
            for (int other = 0; other < cell.FacetCount; other++)
                bubble *= other == side ? 1 : cell.Clearance(other, Rule.Points[q]);
            for (int i = 0; i < innerCount && bubble > 0; i++)
                tests[i * points + q] = Rule.Weights[q] * Shape(q, first + i) / bubble;
        }

        var inner = new ReadOnlyMatrixSpan(shapes.AsSpan(first), points, innerCount, Nodes.Length);
        Dense.Multiply(new(tests, innerCount, points), inner, new(matrix, innerCount, innerCount));
        Dense.Cholesky(matrix, innerCount);
        Dense.SolveCholesky(matrix, innerCount, tests, points);
        return tests;
    }
}
