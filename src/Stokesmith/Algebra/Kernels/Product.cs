using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Kernels;

/// <summary>
/// The matrix product C(m×n) += α·A(m×k)·B(k×n). A and C are stored by columns; B[l, j] is at l·BRow + j·BColumn.
/// With <see cref="Overwrite"/>, C is not read, and k must be positive.
/// </summary>
internal unsafe struct Product<T>(int m, int n, int k, T alpha, T* a, nint aColumn, T* b, nint bRow, nint bColumn, T* c, nint cColumn)
    where T : unmanaged, INumberBase<T>
{
    private const int TaskRows = 192, TaskColumns = 256;
    private const long ThreadedWork = 1 << 21;

    public int M = m, N = n, K = k;
    public T Alpha = alpha;
    public T* A = a, B = b, C = c;
    public nint AColumn = aColumn, BRow = bRow, BColumn = bColumn, CColumn = cColumn;
    public bool Overwrite;

    /// <summary>Uses the widest registers that the processor has and that a column fills.</summary>
    [MethodImpl(Compile.Hot)]
    public readonly void Run()
    {
        if (Vector512.IsHardwareAccelerated && M >= Vector512<T>.Count)
            ProductKernel<Simd512<T>, Vector512<T>, T>.Run(this);
        else if (Vector256.IsHardwareAccelerated && M >= Vector256<T>.Count)
            ProductKernel<Simd256<T>, Vector256<T>, T>.Run(this);
        else if (M >= Vector128<T>.Count)
            ProductKernel<Simd128<T>, Vector128<T>, T>.Run(this);
        else
            ProductKernel<OneLane<T>, T, T>.Run(this);
    }

    /// <summary>Shares blocks of C among threads. Each entry sums over k in the same order in any block, so the digits stay.</summary>
    public readonly void Run(int threads)
    {
        if (threads > 1 && (long)M * N * K >= ThreadedWork)
            RunBlocks(this, threads);
        else
            Run();
    }

    private static void RunBlocks(Product<T> whole, int threads)
    {
        int rows = (whole.M + TaskRows - 1) / TaskRows, columns = (whole.N + TaskColumns - 1) / TaskColumns;
        Workers.Share(rows * columns, threads, task =>
        {
            int i = task % rows * TaskRows, j = task / rows * TaskColumns;
            var block = whole;
            block.M = Math.Min(TaskRows, whole.M - i);
            block.N = Math.Min(TaskColumns, whole.N - j);
            block.A += i;
            block.B += j * whole.BColumn;
            block.C += i + j * whole.CColumn;
            block.Run();
        });
    }
}
