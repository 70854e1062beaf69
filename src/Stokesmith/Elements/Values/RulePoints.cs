using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Values;

/// <summary>A rule on the one cell that it was made for. It has many points and serves once, so nothing is tabulated for later.</summary>
internal sealed class RulePoints
{
    private readonly Quadrature rule;

    public RulePoints(MeshGeometry geometry, int cell, Quadrature rule)
    {
        this.rule = rule;
        Positions = new Point[rule.Count];
        Weights = new double[rule.Count];
        for (int q = 0; q < rule.Count; q++)
        {
            (Positions[q], var jacobian) = geometry.Map(cell, rule.Points[q]);
            Weights[q] = rule.Weights[q] * rule.Stretch(jacobian, out _) * geometry.Frame.Girth(Positions[q]);
        }
    }

    public int Count => rule.Count;

    public Point[] References => rule.Points;

    public Point[] Positions { get; }

    /// <summary>Weights of area, or of length for a rule on a side. They include the frame's girth.</summary>
    public double[] Weights { get; }

    /// <summary>Σ_q w_q·φ_i(q)·φ_j(q), for shapes laid out as by <see cref="Shapes"/>.</summary>
    public static double[] Mass(double[] shapes, double[] weights)
    {
        int points = weights.Length, n = shapes.Length / points;
        double[] tests = new double[shapes.Length], matrix = new double[n * n];
        for (int q = 0; q < points; q++)
        {
            for (int i = 0; i < n; i++)
                tests[i * points + q] = weights[q] * shapes[q * n + i];
        }

        Dense.Multiply(new(tests, n, points), new(shapes, points, n), new(matrix, n, n));
        return matrix;
    }

    /// <summary>The matrix whose row i gives coefficient i of the L² projection from the values at the points.</summary>
    public static double[] Projection(double[] shapes, double[] weights)
    {
        int points = weights.Length, n = shapes.Length / points;
        double[] mass = Mass(shapes, weights), weighted = new double[shapes.Length];
        for (int at = 0; at < shapes.Length; at++)
            weighted[at % n * points + at / n] = weights[at / n] * shapes[at];
        Dense.Cholesky(mass, n);
        Dense.SolveCholesky(mass, n, weighted, points);
        return weighted;
    }

    /// <summary>Entry q·element.Count + i is shape i at point q.</summary>
    public double[] Shapes(Element element)
    {
        var values = new double[Count * element.Count];
        Span<Jet> shapes = stackalloc Jet[element.Count];
        for (int q = 0; q < Count; q++)
        {
            element.Evaluate(rule.Points[q], shapes);
            for (int i = 0; i < shapes.Length; i++)
                values[q * shapes.Length + i] = shapes[i].Value;
        }

        return values;
    }
}
