using System.Numerics;
using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Krylov;

/// <summary>
/// Long vectors with the inner product Σ wᵢxᵢyᵢ, summed over all ranks. Threads share them in the fixed pieces of
/// <see cref="LongVectors"/>, so the digits do not depend on their number.
/// </summary>
internal sealed unsafe class KrylovSpace<T>(T[] weights) where T : unmanaged, INumber<T>
{
    public int Size => weights.Length;

    public T[] Weights => weights;

    public double Norm(T[] x)
    {
        Span<double> square = stackalloc double[1];
        Dots([x], x, square);
        return Math.Sqrt(square[0]);
    }

    /// <summary>The products of y with as many vectors of the basis as there are results.</summary>
    public void Dots(T[][] basis, T[] y, Span<double> results)
    {
        int count = results.Length;
        var parts = new double[(Size / LongVectors.Piece + 1) * count];
        LongVectors.InPieces(Size, (from, length) =>
        {
            for (int i = 0; i < count; i++)
            {
                fixed (T* w = &weights[from], left = &basis[i][from], right = &y[from])
                    parts[from / LongVectors.Piece * count + i] = Dot(w, left, right, length);
            }
        });
        results.Clear();
        for (int at = 0; at < parts.Length; at++)
            results[at % count] += parts[at];
        Team.Current.Sum(results);
    }

    /// <summary>y ← keep·y + Σ factorsᵢ·basisᵢ. If <paramref name="keep"/> is zero, y is not read.</summary>
    public void Combine(T[] y, double keep, T[][] basis, ReadOnlySpan<double> factors)
    {
        double[] scales = factors.ToArray();
        LongVectors.InPieces(Size, (from, length) =>
        {
            if (keep == 0)
                Array.Clear(y, from, length);
            fixed (T* target = &y[from])
            {
                if (keep is not (0 or 1))
                    Columns<T>.Scale(target, T.CreateTruncating(keep), length);
                for (int i = 0; i < scales.Length; i++)
                {
                    fixed (T* source = &basis[i][from])
                        Columns<T>.AddScaled(target, T.CreateTruncating(scales[i]), source, length);
                }
            }
        });
    }

    // The weight is applied first, since the square of an entry alone may lie outside the range of single precision.
    [MethodImpl(Compile.Hot)]
    private static double Dot(T* w, T* x, T* y, int length)
    {
        Vector<T> even = default, odd = default;
        int i = 0, lanes = Vector<T>.Count;
        for (; i + 2 * lanes <= length; i += 2 * lanes)
        {
            even += Vector.Load(w + i) * Vector.Load(x + i) * Vector.Load(y + i);
            odd += Vector.Load(w + i + lanes) * Vector.Load(x + i + lanes) * Vector.Load(y + i + lanes);
        }

        var sum = Vector.Sum(even + odd);
        for (; i < length; i++)
            sum += w[i] * x[i] * y[i];
        return double.CreateTruncating(sum);
    }
}
