using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Values;

/// <summary>
/// A scalar or vector function of one element at all points of a <see cref="CellPoints"/>, by one matrix product per cell.
/// Derivatives are physical. Each thread needs its own.
/// </summary>
internal sealed class FunctionValues(Element element, CellPoints map, int components)
{
    private readonly Tabulation table = element.Tabulate(map.Rule);
    private readonly int points = map.Count, dimension = element.Reference.Dimension;
    private readonly Tensor[] inverses = map.Inverses;
    private readonly bool isRound = map.Frame.IsRound;
    private readonly int width = element.Tabulate(map.Rule).Derivatives * map.Count;
    private readonly double[] differences = new double[components * element.Count], bases = new double[components];

    // A row for each component, laid out as those of Tabulation.ByShape.
    private readonly double[] samples = new double[components * element.Tabulate(map.Rule).Derivatives * map.Count];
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
        Evaluate(order == 0 ? 1 : order == 1 ? 1 + dimension : table.Derivatives);
    }

    [MethodImpl(Compile.Inline)]
    public double Scalar(int q) => bases[0] + samples[q];

    [MethodImpl(Compile.Inline)]
    public Point ScalarGradient(int q) => Gradient(q, 0);

    [MethodImpl(Compile.Inline)]
    public Point Vector(int q) => new(bases[0] + samples[q], bases[1] + Sample(1, 0, q), components > 2 ? bases[2] + Sample(2, 0, q) : 0);

    [MethodImpl(Compile.Inline)]
    public Tensor VectorGradient(int q)
    {
        Point x = Gradient(q, 0), y = Gradient(q, 1), z = components > 2 ? Gradient(q, 2) : default;
        var last = isRound ? HoopColumn(q) : new Point(x.Z, y.Z, z.Z);
        return new Tensor(x.X, x.Y, last.X, y.X, y.Y, last.Y, z.X, z.Y, last.Z);
    }

    /// <summary>One component's derivatives up to the second.</summary>
    public Jet Derivatives(int q, int c)
    {
        if (known < table.Derivatives)
            Evaluate(table.Derivatives);
        int second = 1 + dimension;
        var reference = new Jet(
            bases[c] + Sample(c, 0, q), Sample(c, 1, q), Sample(c, 2, q),
            Sample(c, second, q), Sample(c, second + 1, q), Sample(c, second + 2, q));
        if (dimension > 2)
            reference = reference with { Z = Sample(c, 3, q), XZ = Sample(c, 7, q), YZ = Sample(c, 8, q), ZZ = Sample(c, 9, q) };
        return map.ToPhysical(q, reference);
    }

    /// <summary>div ∇u.</summary>
    [MethodImpl(Compile.Inline)]
    public Point VectorLaplacian(int q) => isRound ? SecondDerivatives(q) + HoopLaplacian(q) : SecondDerivatives(q);

    private Point HoopLaplacian(int q) => map.Frame.HoopDivergence(VectorGradient(q), map.Curvatures[q]);

    private Point HoopColumn(int q)
    {
        var frame = map.Frame;
        if (map.Curvatures[q] is > 0 and var curvature)
            return frame.Turn(curvature * Vector(q));

        var slopes = Tensor.FromRows(Gradient(q, 0), Gradient(q, 1), components > 2 ? Gradient(q, 2) : default);
        return frame.Gradient(Vector(q), slopes, curvature: 0) * Point.Unit(2);
    }

    // On a straight plane cell the sum of the second derivatives is Ĥ : J⁻¹J⁻ᵀ, with the reference Hessian Ĥ.
    [MethodImpl(Compile.Inline)]
    private Point SecondDerivatives(int q)
    {
        if (map.IsCurved || dimension > 2 || known < table.Derivatives)
            return new Point(Derivatives(q, 0).Laplacian, Derivatives(q, 1).Laplacian, components > 2 ? Derivatives(q, 2).Laplacian : 0);
        Point first = inverses[q].Row(0), second = inverses[q].Row(1);
        return first.Dot(first) * Samples(3, q) + 2 * first.Dot(second) * Samples(4, q) + second.Dot(second) * Samples(5, q);
    }

    // ∇f = Σ ∂f/∂ξ_k ∇ξ_k, and the rows of the inverse Jacobian are the ∇ξ_k.
    [MethodImpl(Compile.Inline)]
    private Point Gradient(int q, int component)
    {
        ref readonly var inverse = ref inverses[q];
        var inPlane = Sample(component, 1, q) * inverse.Row(0) + Sample(component, 2, q) * inverse.Row(1);
        return dimension == 2 ? inPlane : inPlane + Sample(component, 3, q) * inverse.Row(2);
    }

    [MethodImpl(Compile.Inline)]
    private Point Samples(int derivative, int q) =>
        new(Sample(0, derivative, q), Sample(1, derivative, q), components > 2 ? Sample(2, derivative, q) : 0);

    [MethodImpl(Compile.Inline)]
    private double Sample(int component, int derivative, int q) => samples[component * width + derivative * points + q];

    // Shape 0 has the coefficient zero, and is left out.
    private void Evaluate(int derivatives)
    {
        int n = table.Count, from = known * points;
        int columns = derivatives * points - from;
        Dense.Multiply(
            new(differences.AsSpan(1), components, n - 1, n),
            new(table.ByShape.AsSpan(width + from), n - 1, columns, width),
            new(samples.AsSpan(from), components, columns, width));
        known = derivatives;
    }
}
