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
        blockSize = table.Values.Length;
        dimension = element.Reference.Dimension;
        ByPoint = (double[])table.ByPoint.Clone();
    }

    public CellPoints Map => map;

    public Tabulation Table => table;

    public int Count => table.Count;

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

    /// <summary>∇φ = J⁻ᵀ∇̂φ. On a straight cell J is constant, so one product serves all points.</summary>
    public void UpdateGradients()
    {
        int pointsAtOnce = map.IsCurved ? 1 : map.Count;
        for (int q = 0; q < map.Count; q += pointsAtOnce)
        {
            int first = blockSize + q * Count;
            Transform(map.Inverses[q].Transposed, table.ByPoint.AsSpan(first), ByPoint.AsSpan(first), pointsAtOnce * Count);
        }
    }

    /// <summary>Writes T∇φ for all shapes at point q into an array that is laid out as the <see cref="Slopes(int)"/> of all axes.</summary>
    public void TransformGradients(int q, in Tensor tensor, Span<double> target) =>
        Transform(tensor, ByPoint.AsSpan(blockSize + q * Count), target[(q * Count)..], Count);

    [MethodImpl(Compile.Inline)]
    public Point Gradient(int q, int i) => Frame.Cartesian(dimension).Read(ByPoint, blockSize + q * Count + i, blockSize);

    /// <summary>Writes Δφ for all shapes at point q. On a straight cell it is Ĥ : J⁻¹J⁻ᵀ, with the reference Hessian Ĥ.</summary>
    public void Laplacians(int q, Span<double> target)
    {
        var metric = map.Inverses[q] * map.Inverses[q].Transposed;
        var shapes = table.Jets.AsSpan(q * Count, Count);
        for (int i = 0; i < shapes.Length; i++)
            target[i] = map.IsCurved ? map.ToPhysical(q, shapes[i]).Laplacian : shapes[i].Hessian.Dot(metric);
    }

    /// <summary>The function with these coefficients at point q, with physical derivatives up to the second.</summary>
    public Jet Derivatives(int q, ReadOnlySpan<double> coefficients) => map.ToPhysical(q, table.Combine(q, coefficients));

    // Multiplies so many vectors, whose components lie a block apart, by a tensor.
    [MethodImpl(Compile.Inline)]
    private void Transform(in Tensor t, ReadOnlySpan<double> vectors, Span<double> target, int count)
    {
        ReadOnlySpan<double> entries = [t.XX, t.XY, t.XZ, t.YX, t.YY, t.YZ, t.ZX, t.ZY, t.ZZ];
        Dense.Multiply(
            new(entries, dimension, dimension, 3), new(vectors, dimension, count, blockSize), new(target, dimension, count, blockSize));
    }
}
