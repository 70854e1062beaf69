using System.Numerics;
using System.Runtime.CompilerServices;

namespace Stokesmith.Algebra.Kernels;

/// <summary>
/// Vector and matrix-vector kernels on raw columns, in either precision. Their speed is limited by memory, so they need no version for each
/// width of register.
/// </summary>
internal static unsafe class Columns<T> where T : unmanaged, INumber<T>
{
    private static int Lanes => Vector<T>.Count;

    /// <summary>y += α·x.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddScaled(T* y, T alpha, T* x, nint n)
    {
        if (n < Lanes)
        {
            for (nint i = 0; i < n; i++)
                y[i] = T.MultiplyAddEstimate(alpha, x[i], y[i]);
            return;
        }
        var factor = new Vector<T>(alpha);
        nint last = n - Lanes;
        var tail = MultiplyAdd(factor, Vector.Load(x + last), Vector.Load(y + last));
        for (nint i = 0; i < last; i += Lanes)
            MultiplyAdd(factor, Vector.Load(x + i), Vector.Load(y + i)).Store(y + i);
        tail.Store(y + last);
    }

    /// <summary>y += x.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Add(T* y, T* x, nint n)
    {
        if (n < Lanes)
        {
            for (nint i = 0; i < n; i++)
                y[i] += x[i];
            return;
        }
        nint last = n - Lanes;
        var tail = Vector.Load(x + last) + Vector.Load(y + last);
        for (nint i = 0; i < last; i += Lanes)
            (Vector.Load(x + i) + Vector.Load(y + i)).Store(y + i);
        tail.Store(y + last);
    }

    [MethodImpl(Compile.Hot)]
    public static void Scale(T* x, T alpha, nint n)
    {
        nint i = 0;
        for (; i + Lanes <= n; i += Lanes)
            (Vector.Load(x + i) * alpha).Store(x + i);
        for (; i < n; i++)
            x[i] *= alpha;
    }

    /// <summary>
    /// Sets x ← α·x, and writes zero where a result is so small that its products would be subnormal. Some processors take a hundred times
    /// longer on such numbers.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static void ScaleAndFlush(T* x, T alpha, nint n)
    {
        var tiny = T.CreateTruncating(typeof(T) == typeof(double) ? 1e-150 : 1e-18);
        if (n < Lanes)
        {
            for (nint i = 0; i < n; i++)
                x[i] = T.Abs(x[i] * alpha) < tiny ? T.Zero : x[i] * alpha;
            return;
        }
        var tail = Flush(Vector.Load(x + n - Lanes) * alpha, new Vector<T>(tiny));
        for (nint i = 0; i < n - Lanes; i += Lanes)
            Flush(Vector.Load(x + i) * alpha, new Vector<T>(tiny)).Store(x + i);
        tail.Store(x + n - Lanes);
    }

    [MethodImpl(Compile.Hot)]
    public static void Swap(T* x, T* y, nint n, nint stride = 1)
    {
        for (nint i = 0; i < n * stride; i += stride)
            (x[i], y[i]) = (y[i], x[i]);
    }

    [MethodImpl(Compile.Hot)]
    public static T Dot(T* x, T* y, nint n)
    {
        Vector<T> even = default, odd = default;
        nint i = 0;
        for (; i + 2 * Lanes <= n; i += 2 * Lanes)
        {
            even = MultiplyAdd(Vector.Load(x + i), Vector.Load(y + i), even);
            odd = MultiplyAdd(Vector.Load(x + i + Lanes), Vector.Load(y + i + Lanes), odd);
        }
        var sum = Vector.Sum(even + odd);
        for (; i < n; i++)
            sum += x[i] * y[i];
        return sum;
    }

    /// <summary>The largest magnitude; it may overlook a NaN.</summary>
    [MethodImpl(Compile.Hot)]
    public static T MaxAbs(T* x, nint n)
    {
        var result = T.Zero;
        if (n < Lanes)
        {
            for (nint i = 0; i < n; i++)
                result = T.MaxNative(result, T.Abs(x[i]));
            return result;
        }
        var largest = Vector.Abs(Vector.Load(x + n - Lanes));
        for (nint i = 0; i < n - Lanes; i += Lanes)
            largest = Vector.MaxNative(largest, Vector.Abs(Vector.Load(x + i)));
        for (int i = 0; i < Lanes; i++)
            result = T.MaxNative(result, largest[i]);
        return result;
    }

    /// <summary>y(m) −= A(m×n)·x.</summary>
    [MethodImpl(Compile.Hot)]
    public static void SubtractProduct(T* y, T* a, nint stride, T* x, nint m, nint n)
    {
        nint j = 0, last = m - Lanes;
        for (; j + 4 <= n && last >= 0; j += 4, a += 4 * stride)
        {
            Vector<T> x0 = new(-x[j]), x1 = new(-x[j + 1]), x2 = new(-x[j + 2]), x3 = new(-x[j + 3]);
            var tail = Combine(Vector.Load(y + last), a + last, stride, x0, x1, x2, x3);
            for (nint i = 0; i < last; i += Lanes)
                Combine(Vector.Load(y + i), a + i, stride, x0, x1, x2, x3).Store(y + i);
            tail.Store(y + last);
        }
        for (; j < n; j++, a += stride)
            AddScaled(y, -x[j], a, m);
    }

    /// <summary>y(n) −= A(m×n)ᵀ·x.</summary>
    [MethodImpl(Compile.Hot)]
    public static void SubtractTransposedProduct(T* y, T* a, nint stride, T* x, nint m, nint n)
    {
        nint j = 0, last = m - Lanes;
        if (last >= 0)
        {
            // The last register overlaps the one before it; the lanes that they share count once.
            var shared = new Vector<T>(T.CreateTruncating((int)(-m & (Lanes - 1))));
            var tail = Vector.AndNot(Vector.Load(x + last), Vector.LessThan(Vector<T>.Indices, shared));
            for (; j + 4 <= n; j += 4, a += 4 * stride)
            {
                T* a1 = a + stride, a2 = a1 + stride, a3 = a2 + stride;
                Vector<T> s0 = tail * Vector.Load(a + last), s1 = tail * Vector.Load(a1 + last);
                Vector<T> s2 = tail * Vector.Load(a2 + last), s3 = tail * Vector.Load(a3 + last);
                for (nint i = 0; i < last; i += Lanes)
                {
                    var factor = Vector.Load(x + i);
                    s0 = MultiplyAdd(factor, Vector.Load(a + i), s0);
                    s1 = MultiplyAdd(factor, Vector.Load(a1 + i), s1);
                    s2 = MultiplyAdd(factor, Vector.Load(a2 + i), s2);
                    s3 = MultiplyAdd(factor, Vector.Load(a3 + i), s3);
                }
                y[j] -= Vector.Sum(s0);
                y[j + 1] -= Vector.Sum(s1);
                y[j + 2] -= Vector.Sum(s2);
                y[j + 3] -= Vector.Sum(s3);
            }
        }
        for (; j < n; j++, a += stride)
            y[j] -= Dot(a, x, m);
    }

    [MethodImpl(Compile.Inline)]
    private static Vector<T> Flush(Vector<T> x, Vector<T> tiny) => Vector.AndNot(x, Vector.LessThan(Vector.Abs(x), tiny));

    [MethodImpl(Compile.Inline)]
    private static Vector<T> Combine(Vector<T> sum, T* a, nint stride, Vector<T> x0, Vector<T> x1, Vector<T> x2, Vector<T> x3)
    {
        sum = MultiplyAdd(x1, Vector.Load(a + stride), MultiplyAdd(x0, Vector.Load(a), sum));
        return MultiplyAdd(x3, Vector.Load(a + 3 * stride), MultiplyAdd(x2, Vector.Load(a + 2 * stride), sum));
    }

    [MethodImpl(Compile.Inline)]
    private static Vector<T> MultiplyAdd(Vector<T> a, Vector<T> b, Vector<T> c) => typeof(T) == typeof(double)
        ? Vector.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>()
        : Vector.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>();
}
