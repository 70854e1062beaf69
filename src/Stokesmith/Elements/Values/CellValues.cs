using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Values;

/// <summary>An element's shape functions and their physical gradients on the current cell of a <see cref="CellPoints"/>.</summary>
internal sealed class CellValues
{
    private readonly CellPoints map;
    private readonly Tabulation table;
    private readonly int dimension, blockSize;

    public CellValues(Element element, CellPoints map)
    {
        this.map = map;
        table = element.Tabulate(map.Rule);
        Count = table.Count;
        blockSize = table.Values.Length;
        dimension = element.Reference.Dimension;
        ByPoint = (double[])table.ByPoint.Clone();
    }

    public CellPoints Map => map;

    public Tabulation Table => table;

    public int Count { get; }

    /// <summary>Entry q·Count + i is shape i at point q.</summary>
    public double[] Values => table.Values;

    /// <summary>The <see cref="Values"/> followed by the <see cref="Slopes(int)"/> along each axis, as one matrix to test with.</summary>
    public double[] ByPoint { get; }

    /// <summary>The derivatives along an axis, laid out as the <see cref="Values"/>. <see cref="UpdateGradients"/> comes first.</summary>
    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<double> Slopes(int axis) => ByPoint.AsSpan((1 + axis) * blockSize, blockSize);

    /// <summary>The derivatives of all shapes along an axis at point q.</summary>
    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<double> Slopes(int axis, int q) => ByPoint.AsSpan((1 + axis) * blockSize + q * Count, Count);

    /// <summary>Finds ∇φ = J⁻ᵀ∇̂φ. On a straight cell J is constant, so all points are done at once.</summary>
    public void UpdateGradients()
    {
        int pointsAtOnce = map.IsCurved ? 1 : map.Count;
        for (int q = 0; q < map.Count; q += pointsAtOnce)
        {
            var transposed = map.Inverses[q].Transposed;
            for (int axis = 0; axis < dimension; axis++)
                Along(transposed.Row(axis), table.ByPoint, q, ByPoint.AsSpan((1 + axis) * blockSize + q * Count, pointsAtOnce * Count));
        }
    }

    /// <summary>Writes d·∇φ for all shapes at point q.</summary>
    [MethodImpl(Compile.Inline)]
    public void SlopesAlong(Point direction, int q, Span<double> target) => Along(direction, ByPoint, q, target[..Count]);

    [MethodImpl(Compile.Inline)]
    public Point Gradient(int q, int i) => Frame.Cartesian(dimension).Read(ByPoint, blockSize + q * Count + i, blockSize);

    /// <summary>The gradient of the velocity that has shape i as its component a, at point q.</summary>
    public Tensor VectorGradient(int q, int a, int i)
    {
        var slopes = Tensor.Outer(Point.Unit(a), Gradient(q, i));
        return map.Frame.IsRound ? map.Frame.Gradient(Values[q * Count + i] * Point.Unit(a), slopes, map.Curvatures[q]) : slopes;
    }

    /// <summary>Writes Δφ for all shapes at point q. On a straight cell it is Ĥ : J⁻¹J⁻ᵀ, with the reference Hessian Ĥ.</summary>
    public void Laplacians(int q, Span<double> target)
    {
        var metric = map.Inverses[q] * map.Inverses[q].Transposed;
        var shapes = table.Jets.AsSpan(q * Count, Count);
        for (int i = 0; i < shapes.Length; i++)
            target[i] = map.IsCurved ? map.ToPhysical(q, shapes[i]).Laplacian : shapes[i].Hessian.Dot(metric);
        if (map.Frame.IsRound)
            Vectors.AddScaled(target[..Count], map.Curvatures[q], Slopes(map.Frame.RadialIndex, q));
    }

    /// <summary>The function with these coefficients at point q, with physical derivatives up to the second.</summary>
    public Jet Derivatives(int q, ReadOnlySpan<double> coefficients) => map.ToPhysical(q, table.Combine(q, coefficients));

    // Combines the derivatives of a matrix like ByPoint, from point q on and for as many entries as the target has.
    [MethodImpl(Compile.Inline)]
    private void Along(Point direction, double[] byPoint, int q, Span<double> target)
    {
        int first = blockSize + q * Count;
        Vectors.SetCombined(target, direction.X, byPoint.AsSpan(first), direction.Y, byPoint.AsSpan(first + blockSize));
        for (int axis = 2; axis < dimension; axis++)
            Vectors.AddScaled(target, direction[axis], byPoint.AsSpan(first + axis * blockSize));
    }
}
