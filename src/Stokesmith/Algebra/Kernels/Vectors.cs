using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Stokesmith.Algebra.Kernels;

/// <summary>Operations on whole vectors. The first argument sets the length.</summary>
internal static unsafe class Vectors
{
    [MethodImpl(Compile.Inline)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        fixed (double* left = x, right = y[..x.Length])
            return Columns<double>.Dot(left, right, x.Length);
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    /// <summary>The largest magnitude, or NaN if there is one.</summary>
    public static double MaxAbs(ReadOnlySpan<double> x)
    {
        // Without their signs, doubles are ordered as their bits are, with NaN last.
        var bits = MemoryMarshal.Cast<double, long>(x);
        var lanes = Vector<long>.Zero;
        var largest = 0L;
        for (; bits.Length >= Vector<long>.Count; bits = bits[Vector<long>.Count..])
            lanes = Vector.Max(lanes, new Vector<long>(bits) & new Vector<long>(long.MaxValue));
        for (int i = 0; i < Vector<long>.Count; i++)
            largest = Math.Max(largest, lanes[i]);
        foreach (long value in bits)
            largest = Math.Max(largest, value & long.MaxValue);
        return BitConverter.Int64BitsToDouble(largest);
    }

    /// <summary>y += α·x.</summary>
    [MethodImpl(Compile.Inline)]
    public static void AddScaled(Span<double> y, double alpha, ReadOnlySpan<double> x)
    {
        fixed (double* target = y, source = x[..y.Length])
            Columns<double>.AddScaled(target, alpha, source, y.Length);
    }

    public static void Scale(Span<double> x, double alpha)
    {
        fixed (double* target = x)
            Columns<double>.Scale(target, alpha, x.Length);
    }

    /// <summary>Sets z = α·x, where z must not overlap x.</summary>
    [MethodImpl(Compile.Inline)]
    public static void SetScaled(Span<double> z, double alpha, ReadOnlySpan<double> x)
    {
        nint last = z.Length - Vector<double>.Count;
        fixed (double* target = z, source = x[..z.Length])
        {
            if (last < 0)
            {
                for (nint i = 0; i < z.Length; i++)
                    target[i] = alpha * source[i];
                return;
            }

            var factor = new Vector<double>(alpha);
            for (nint i = 0; i < last; i += Vector<double>.Count)
                (factor * Vector.Load(source + i)).Store(target + i);
            (factor * Vector.Load(source + last)).Store(target + last);
        }
    }

    /// <summary>Sets z = α·x + β·y, where z must overlap neither. It is meant for rows as short as a cell's shape functions.</summary>
    [MethodImpl(Compile.Inline)]
    public static void SetCombined(Span<double> z, double alpha, ReadOnlySpan<double> x, double beta, ReadOnlySpan<double> y)
    {
        nint last = z.Length - Vector<double>.Count;
        fixed (double* target = z, first = x[..z.Length], second = y[..z.Length])
        {
            if (last < 0)
            {
                for (nint i = 0; i < z.Length; i++)
                    target[i] = alpha * first[i] + beta * second[i];
                return;
            }

            // The last register may overlap the one before it, and then writes the same values again.
            Vector<double> a = new(alpha), b = new(beta);
            for (nint i = 0; i < last; i += Vector<double>.Count)
                (a * Vector.Load(first + i) + b * Vector.Load(second + i)).Store(target + i);
            (a * Vector.Load(first + last) + b * Vector.Load(second + last)).Store(target + last);
        }
    }

    /// <summary>zᵢ = xᵢ·yᵢ.</summary>
    public static void Multiply(Span<double> z, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        for (int i = 0; i < z.Length; i++)
            z[i] = x[i] * y[i];
    }

    /// <summary>Numbers between −1 and 1 without a pattern, the same on every call.</summary>
    public static void FillWithNoise(Span<double> x)
    {
        long state = 1;
        foreach (ref double value in x)
            value = (state = state * 6364136223846793005 + 1442695040888963407) / (double)long.MaxValue;
    }
}
