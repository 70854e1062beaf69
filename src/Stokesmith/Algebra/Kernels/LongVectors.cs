using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Kernels;

/// <summary>
/// Operations on the vectors of a whole mesh. Threads share them in fixed pieces, so that the digits do not depend on the number of
/// threads. They also share the first writing of a new vector, whose page faults are most of its cost.
/// </summary>
internal static class LongVectors
{
    public const int Piece = 1 << 14;

    public static double[] Zeros(int length)
    {
        double[] x = GC.AllocateUninitializedArray<double>(length);
        Clear(x);
        return x;
    }

    public static void Clear(double[] x) => InPieces(x.Length, (from, count) => Array.Clear(x, from, count));

    public static double[] Copy(double[] x)
    {
        double[] copy = GC.AllocateUninitializedArray<double>(x.Length);
        InPieces(x.Length, (from, count) => Array.Copy(x, from, copy, from, count));
        return copy;
    }

    /// <summary>x + α·y, in <paramref name="sum"/> if that is given; it may be x.</summary>
    public static double[] Combine(double[] x, double alpha, double[] y, double[]? sum = null)
    {
        sum ??= GC.AllocateUninitializedArray<double>(x.Length);
        InPieces(x.Length, (from, count) =>
        {
            Array.Copy(x, from, sum, from, sum == x ? 0 : count);
            Vectors.AddScaled(sum.AsSpan(from, count), alpha, y.AsSpan(from));
        });
        return sum;
    }

    /// <summary>y += α·x.</summary>
    public static void AddScaled(double[] y, double alpha, double[] x) => Combine(y, alpha, x, y);

    public static double Dot(double[] x, double[] y)
    {
        var parts = new double[(x.Length + Piece - 1) / Piece];
        InPieces(x.Length, (from, count) => parts[from / Piece] = Vectors.Dot(x.AsSpan(from, count), y.AsSpan(from)));
        double sum = 0;
        foreach (double part in parts)
            sum += part;
        return sum;
    }

    /// <summary>Calls <paramref name="body"/> with the start and the length of each piece.</summary>
    public static void InPieces(int length, Action<int, int> body)
    {
        if (length > Piece)
            Workers.For((length + Piece - 1) / Piece, piece => body(piece * Piece, Math.Min(Piece, length - piece * Piece)), grain: 1);
        else if (length > 0)
            body(0, length);
    }
}
