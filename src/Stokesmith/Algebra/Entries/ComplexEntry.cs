using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Entries;

/// <summary>
/// A complex number as two reals side by side. A column of them is a real column of twice the length, and α·x = Re α·x + Im α·(ix), so
/// the real kernels do nearly all of the work.
/// </summary>
[SkipLocalsInit]
internal readonly unsafe struct ComplexEntry<T>(T real, T imaginary) : IEntry<ComplexEntry<T>> where T : unmanaged, INumber<T>
{
    // The block of iA for a matrix product has these many rows and columns, and stays in the second-level cache.
    private const int BlockRows = 96, BlockDepth = 96;
    private const long ThreadedWork = 1 << 19;

    private readonly T real = real, imaginary = imaginary;

    public static bool IsComplex => true;

    public static double SmallestNormal => Math.Sqrt(RealEntry<T>.SmallestNormal);

    public double RealPart => double.CreateTruncating(real);

    public double ImaginaryPart => double.CreateTruncating(imaginary);

    public double Size => double.CreateTruncating(T.Max(T.Abs(real), T.Abs(imaginary)));

    private static int Lanes => Vector<T>.Count;

    // The signs (−1, 1, −1, 1, …) turn a vector with swapped parts into i times the original one.
    private static Vector<T> Signs
    {
        [MethodImpl(Compile.Inline)]
        get => typeof(T) == typeof(double)
            ? (Vector.ConvertToDouble(Vector<long>.Indices & Vector<long>.One) * 2 - Vector<double>.One).As<double, T>()
            : (Vector.ConvertToSingle(Vector<int>.Indices & Vector<int>.One) * 2 - Vector<float>.One).As<float, T>();
    }

    public static ComplexEntry<T> operator +(ComplexEntry<T> a, ComplexEntry<T> b) => new(a.real + b.real, a.imaginary + b.imaginary);

    public static ComplexEntry<T> operator -(ComplexEntry<T> a, ComplexEntry<T> b) => new(a.real - b.real, a.imaginary - b.imaginary);

    [MethodImpl(Compile.Inline)]
    public static ComplexEntry<T> operator *(ComplexEntry<T> a, ComplexEntry<T> b) =>
        new(a.real * b.real - a.imaginary * b.imaginary, a.real * b.imaginary + a.imaginary * b.real);

    [MethodImpl(Compile.Inline)]
    public static ComplexEntry<T> operator /(ComplexEntry<T> a, ComplexEntry<T> b)
    {
        T factor = T.One / (b.real * b.real + b.imaginary * b.imaginary);
        return a * new ComplexEntry<T>(factor * b.real, -factor * b.imaginary);
    }

    public static ComplexEntry<T> operator -(ComplexEntry<T> a) => new(-a.real, -a.imaginary);

    [MethodImpl(Compile.Inline)]
    public static ComplexEntry<T> From(double real, double imaginary) => new(T.CreateTruncating(real), T.CreateTruncating(imaginary));

    [MethodImpl(Compile.Inline)]
    public static void Add(ComplexEntry<T>* y, ComplexEntry<T>* x, nint n) => Columns<T>.Add((T*)y, (T*)x, 2 * n);

    [MethodImpl(Compile.Hot)]
    public static void AddScaled(ComplexEntry<T>* y, ComplexEntry<T> alpha, ComplexEntry<T>* x, nint n)
    {
        Vector<T> along = new(alpha.real), across = Signs * alpha.imaginary;
        nint i = 0;
        for (; 2 * i + Lanes <= 2 * n; i += Lanes / 2)
            (Load(y + i) + along * Load(x + i) + across * Swapped(Load(x + i))).Store((T*)(y + i));
        for (; i < n; i++)
            y[i] += alpha * x[i];
    }

    [MethodImpl(Compile.Hot)]
    public static void ScaleAndFlush(ComplexEntry<T>* x, ComplexEntry<T> alpha, nint n)
    {
        Scale(x, alpha, x, n);
        Columns<T>.ScaleAndFlush((T*)x, T.One, 2 * n);
    }

    public static double LargestSize(ComplexEntry<T>* x, nint n) => double.CreateTruncating(Columns<T>.MaxAbs((T*)x, 2 * n));

    [MethodImpl(Compile.Hot)]
    public static void SubtractProduct(ComplexEntry<T>* y, ComplexEntry<T>* a, nint stride, ComplexEntry<T>* x, nint m, nint n)
    {
        nint j = 0, whole = m - m % (Lanes / 2);
        var signs = Signs;
        for (; j + 4 <= n; j += 4, a += 4 * stride)
        {
            ComplexEntry<T> x0 = x[j], x1 = x[j + 1], x2 = x[j + 2], x3 = x[j + 3];
            Vector<T> r0 = new(x0.real), r1 = new(x1.real), r2 = new(x2.real), r3 = new(x3.real);
            Vector<T> s0 = new(x0.imaginary), s1 = new(x1.imaginary), s2 = new(x2.imaginary), s3 = new(x3.imaginary);
            for (nint i = 0; i < whole; i += Lanes / 2)
            {
                Vector<T> a0 = Load(a + i), a1 = Load(a + stride + i), a2 = Load(a + 2 * stride + i), a3 = Load(a + 3 * stride + i);
                Vector<T> along = r0 * a0 + r1 * a1 + (r2 * a2 + r3 * a3), across = s0 * a0 + s1 * a1 + (s2 * a2 + s3 * a3);
                (Load(y + i) - (along + signs * Swapped(across))).Store((T*)(y + i));
            }
            for (nint i = whole; i < m; i++)
                y[i] -= a[i] * x0 + a[stride + i] * x1 + a[2 * stride + i] * x2 + a[3 * stride + i] * x3;
        }
        for (; j < n; j++, a += stride)
            AddScaled(y, -x[j], a, m);
    }

    [MethodImpl(Compile.Hot)]
    public static void SubtractTransposedProduct(ComplexEntry<T>* y, ComplexEntry<T>* a, nint stride, ComplexEntry<T>* x, nint m, nint n)
    {
        nint whole = m - m % (Lanes / 2);
        var signs = Signs;
        for (nint j = 0; j < n; j++, a += stride)
        {
            Vector<T> alike = default, crossed = default;
            for (nint i = 0; i < whole; i += Lanes / 2)
            {
                alike += Load(a + i) * Load(x + i);
                crossed += Load(a + i) * Swapped(Load(x + i));
            }
            var sum = new ComplexEntry<T>(-Vector.Sum(signs * alike), Vector.Sum(crossed));
            for (nint i = whole; i < m; i++)
                sum += a[i] * x[i];
            y[j] -= sum;
        }
    }

    /// <summary>The blocks of rows are the same with any number of threads, and so are the digits.</summary>
    public static void Subtract(in BlockProduct<ComplexEntry<T>> product, int threads)
    {
        int blocks = (product.M + BlockRows - 1) / BlockRows;
        if (threads > 1 && blocks > 1 && (long)product.M * product.N * product.K >= ThreadedWork)
        {
            ShareRows(product, blocks, threads);
            return;
        }
        for (int block = 0; block < blocks; block++)
            SubtractRows(product, block * BlockRows);
    }

    private static void ShareRows(BlockProduct<ComplexEntry<T>> product, int blocks, int threads) =>
        Workers.Share(blocks, threads, block => SubtractRows(product, block * BlockRows));

    // A·B = A·Re B + (iA)·Im B is two real products.
    [MethodImpl(Compile.Hot)]
    private static void SubtractRows(in BlockProduct<ComplexEntry<T>> p, int top)
    {
        int rows = Math.Min(BlockRows, p.M - top);
        var turned = stackalloc ComplexEntry<T>[rows * Math.Min(BlockDepth, p.K)];
        for (int first = 0; first < p.K; first += BlockDepth)
        {
            int depth = Math.Min(BlockDepth, p.K - first);
            var a = p.A + first * p.AColumn + top;
            for (int l = 0; l < depth; l++)
                Scale(turned + l * rows, new(T.Zero, T.One), a + l * p.AColumn, rows);
            var product = new Product<T>(2 * rows, p.N, depth, -T.One,
                (T*)a, 2 * p.AColumn, (T*)(p.B + first * p.BRow), 2 * p.BRow, 2 * p.BColumn, (T*)(p.C + top), 2 * p.CColumn);
            (product with { Overwrite = p.Overwrite && first == 0 }).Run();
            (product with { A = (T*)turned, AColumn = 2 * rows, B = product.B + 1 }).Run();
        }
    }

    /// <summary>y = α·x.</summary>
    [MethodImpl(Compile.Inline)]
    private static void Scale(ComplexEntry<T>* y, ComplexEntry<T> alpha, ComplexEntry<T>* x, nint n)
    {
        Vector<T> along = new(alpha.real), across = Signs * alpha.imaginary;
        nint i = 0;
        for (; 2 * i + Lanes <= 2 * n; i += Lanes / 2)
            (along * Load(x + i) + across * Swapped(Load(x + i))).Store((T*)(y + i));
        for (; i < n; i++)
            y[i] = alpha * x[i];
    }

    [MethodImpl(Compile.Inline)]
    private static Vector<T> Load(ComplexEntry<T>* source) => Vector.Load((T*)source);

    /// <summary>Exchanges the two parts of each number.</summary>
    [MethodImpl(Compile.Inline)]
    private static Vector<T> Swapped(Vector<T> x)
    {
        if (typeof(T) == typeof(float))
            return (x.As<T, ulong>() << 32 | x.As<T, ulong>() >>> 32).As<ulong, T>();
        var parts = x.As<T, double>();
        return (Lanes switch
        {
            2 => Vector128.Shuffle(parts.AsVector128(), Vector128.Create(1L, 0)).AsVector(),
            4 => Vector256.Shuffle(parts.AsVector256(), Vector256.Create(1L, 0, 3, 2)).AsVector(),
            _ => Vector512.Shuffle(parts.AsVector512(), Vector512.Create(1L, 0, 3, 2, 5, 4, 7, 6)).AsVector(),
        }).As<double, T>();
    }
}
