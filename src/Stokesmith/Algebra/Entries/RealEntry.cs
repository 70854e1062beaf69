using System.Numerics;
using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Algebra.Entries;

internal readonly unsafe struct RealEntry<T>(T value) : IEntry<RealEntry<T>> where T : unmanaged, INumber<T>
{
    private readonly T value = value;

    public static bool IsComplex => false;

    public static double SmallestNormal => typeof(T) == typeof(double) ? 2.3e-308 : 1.2e-38;

    public double RealPart
    {
        [MethodImpl(Compile.Inline)]
        get => typeof(T) == typeof(double) ? (double)(object)value : (float)(object)value;
    }

    public double ImaginaryPart => 0;

    public double Size { [MethodImpl(Compile.Inline)] get => Math.Abs(RealPart); }

    public static RealEntry<T> operator +(RealEntry<T> a, RealEntry<T> b) => new(a.value + b.value);

    public static RealEntry<T> operator -(RealEntry<T> a, RealEntry<T> b) => new(a.value - b.value);

    public static RealEntry<T> operator *(RealEntry<T> a, RealEntry<T> b) => new(a.value * b.value);

    public static RealEntry<T> operator /(RealEntry<T> a, RealEntry<T> b) => new(a.value / b.value);

    public static RealEntry<T> operator -(RealEntry<T> a) => new(-a.value);

    [MethodImpl(Compile.Inline)]
    public static RealEntry<T> From(double real, double imaginary) =>
        new(typeof(T) == typeof(double) ? (T)(object)real : (T)(object)(float)real);

    [MethodImpl(Compile.Inline)]
    public static void Add(RealEntry<T>* y, RealEntry<T>* x, nint n) => Columns<T>.Add((T*)y, (T*)x, n);

    [MethodImpl(Compile.Inline)]
    public static void AddScaled(RealEntry<T>* y, RealEntry<T> alpha, RealEntry<T>* x, nint n) =>
        Columns<T>.AddScaled((T*)y, alpha.value, (T*)x, n);

    [MethodImpl(Compile.Inline)]
    public static void ScaleAndFlush(RealEntry<T>* x, RealEntry<T> alpha, nint n) => Columns<T>.ScaleAndFlush((T*)x, alpha.value, n);

    [MethodImpl(Compile.Inline)]
    public static double LargestSize(RealEntry<T>* x, nint n) => new RealEntry<T>(Columns<T>.MaxAbs((T*)x, n)).RealPart;

    [MethodImpl(Compile.Inline)]
    public static void SubtractProduct(RealEntry<T>* y, RealEntry<T>* a, nint stride, RealEntry<T>* x, nint m, nint n) =>
        Columns<T>.SubtractProduct((T*)y, (T*)a, stride, (T*)x, m, n);

    [MethodImpl(Compile.Inline)]
    public static void SubtractTransposedProduct(RealEntry<T>* y, RealEntry<T>* a, nint stride, RealEntry<T>* x, nint m, nint n) =>
        Columns<T>.SubtractTransposedProduct((T*)y, (T*)a, stride, (T*)x, m, n);

    [MethodImpl(Compile.Hot)]
    public static void Subtract(in BlockProduct<RealEntry<T>> p, int threads)
    {
        var product = new Product<T>(p.M, p.N, p.K, -T.One, (T*)p.A, p.AColumn, (T*)p.B, p.BRow, p.BColumn, (T*)p.C, p.CColumn);
        product.Overwrite = p.Overwrite;
        product.Run(threads);
    }
}
