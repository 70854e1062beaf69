using System.Numerics;

namespace Stokesmith.Algebra.Entries;

/// <summary>
/// The number type of a factorisation, real or complex and in either precision, with its kernels on columns. The elimination is written
/// once against this, and compiled for each type.
/// </summary>
internal unsafe interface IEntry<T> : ISubtractionOperators<T, T, T>, IAdditionOperators<T, T, T>, IMultiplyOperators<T, T, T>,
    IDivisionOperators<T, T, T>, IUnaryNegationOperators<T, T>
    where T : unmanaged, IEntry<T>
{
    static abstract bool IsComplex { get; }

    /// <summary>The smallest magnitude that still has all its digits.</summary>
    static abstract double SmallestNormal { get; }

    double RealPart { get; }

    double ImaginaryPart { get; }

    /// <summary>The larger magnitude of its parts, which is all that pivoting needs.</summary>
    double Size { get; }

    /// <summary>A real type drops the imaginary part.</summary>
    static abstract T From(double real, double imaginary = 0);

    /// <summary>y += x.</summary>
    static abstract void Add(T* y, T* x, nint n);

    /// <summary>y += α·x.</summary>
    static abstract void AddScaled(T* y, T alpha, T* x, nint n);

    /// <summary>x ← α·x, with zero for results whose products would be subnormal.</summary>
    static abstract void ScaleAndFlush(T* x, T alpha, nint n);

    static abstract double LargestSize(T* x, nint n);

    /// <summary>y(m) −= A(m×n)·x.</summary>
    static abstract void SubtractProduct(T* y, T* a, nint stride, T* x, nint m, nint n);

    /// <summary>y(n) −= A(m×n)ᵀ·x, without conjugation.</summary>
    static abstract void SubtractTransposedProduct(T* y, T* a, nint stride, T* x, nint m, nint n);

    static abstract void Subtract(in BlockProduct<T> product, int threads);
}

/// <summary>
/// C(m×n) −= A(m×k)·B(k×n). A and C are stored by columns; B[l, j] is at l·BRow + j·BColumn.
/// With <see cref="Overwrite"/>, C is taken as zero, and k must be positive.
/// </summary>
internal unsafe struct BlockProduct<T>(int m, int n, int k, T* a, nint aColumn, T* b, nint bRow, nint bColumn, T* c, nint cColumn)
    where T : unmanaged
{
    public int M = m, N = n, K = k;
    public T* A = a, B = b, C = c;
    public nint AColumn = aColumn, BRow = bRow, BColumn = bColumn, CColumn = cColumn;
    public bool Overwrite;
}
