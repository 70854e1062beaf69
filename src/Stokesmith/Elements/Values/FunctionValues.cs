using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Elements.Values;

/// <summary>
/// A scalar or vector function of one element at all points of a <see cref="CellPoints"/>, by one matrix product per cell.
/// Derivatives are physical. Each thread needs its own.
/// </summary>
internal sealed class FunctionValues(Element element, CellPoints map, int components)
{
    private readonly Tabulation table = element.Tabulate(map.Rule);
    private readonly int points = map.Count;
    private readonly double[] differences = new double[components * element.Count], bases = new double[components];

    // A row for each component, laid out as those of Tabulation.ByShape.
    private readonly double[] samples = new double[components * Tabulation.Derivatives * map.Count];
    private int known;

    /// <summary>Takes the coefficients on the current cell, one component after the other.</summary>
    /// <param name="order">The highest order of the derivatives to find now; second ones are otherwise found on first use.</param>
    public void Set(ReadOnlySpan<double> coefficients, int order = 1)
    {
        // Differences keep the derivatives exact on cells so small that the nodal values nearly agree.
        for (int c = 0, at = 0; c < bases.Length; c++)
        {
            double first = bases[c] = coefficients[at];
            for (int end = at + table.Count; at < end; at++)
                differences[at] = coefficients[at] - first;
        }

        known = 0;
        Evaluate((order + 1) * (order + 2) / 2);
    }

    [MethodImpl(Compile.Inline)]
    public double Scalar(int q) => bases[0] + samples[q];

    [MethodImpl(Compile.Inline)]
    public Point ScalarGradient(int q) => map.Inverses[q].Transposed * new Point(Sample(0, 1, q), Sample(0, 2, q));

    [MethodImpl(Compile.Inline)]
    public Point Vector(int q) => new(bases[0] + samples[q], bases[1] + Sample(1, 0, q));

    [MethodImpl(Compile.Inline)]
    public Tensor VectorGradient(int q) =>
        new PlaneTensor(Sample(0, 1, q), Sample(0, 2, q), Sample(1, 1, q), Sample(1, 2, q)) * map.Inverses[q].InPlane;

    /// <summary>One component's derivatives up to the second.</summary>
    public Jet Derivatives(int q, int c)
    {
        if (known < Tabulation.Derivatives)
            Evaluate(Tabulation.Derivatives);
        var reference = new Jet(
            bases[c] + Sample(c, 0, q), Sample(c, 1, q), Sample(c, 2, q), Sample(c, 3, q), Sample(c, 4, q), Sample(c, 5, q));
        return map.ToPhysical(q, reference);
    }

    /// <summary>On a straight cell it is Ĥ : J⁻¹J⁻ᵀ.</summary>
    [MethodImpl(Compile.Inline)]
    public Point VectorLaplacian(int q)
    {
        if (map.IsCurved || known < Tabulation.Derivatives)
            return new Point(Derivatives(q, 0).Laplacian, Derivatives(q, 1).Laplacian);
        var metric = map.Inverses[q] * map.Inverses[q].Transposed;
        return new Point(
            metric.XX * Sample(0, 3, q) + 2 * metric.XY * Sample(0, 4, q) + metric.YY * Sample(0, 5, q),
            metric.XX * Sample(1, 3, q) + 2 * metric.XY * Sample(1, 4, q) + metric.YY * Sample(1, 5, q));
    }

    [MethodImpl(Compile.Inline)]
    private double Sample(int component, int derivative, int q) => samples[(component * Tabulation.Derivatives + derivative) * points + q];

    // Shape 0 has the coefficient zero, and is left out.
    private void Evaluate(int derivatives)
    {
        int n = table.Count, width = Tabulation.Derivatives * points, from = known * points;
        Dense.Multiply(bases.Length, derivatives * points - from, n - 1,
            differences.AsSpan(1), n, table.ByShape.AsSpan(width + from), width, samples.AsSpan(from), width);
        known = derivatives;
    }
}
