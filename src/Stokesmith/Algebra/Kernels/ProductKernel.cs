using System.Numerics;
using System.Runtime.CompilerServices;

namespace Stokesmith.Algebra.Kernels;

/// <summary>
/// A <see cref="Product{T}"/> in tiles of up to three registers by four columns; it needs at least one register's worth of rows.
/// A ragged tile needs no masks: its last register overlaps the one before, and both hold the same values where they do.
/// </summary>
[SkipLocalsInit]
internal static unsafe class ProductKernel<TSimd, TVector, T>
    where TSimd : struct, ISimd<TVector, T> where TVector : struct where T : unmanaged, INumberBase<T>
{
    // A packed block of A stays in the second-level cache, and four columns of B in the first.
    private const int Depth = 192, BlockBytes = 768;

    // With fewer columns than this, packing A does not repay its copy.
    private const int PackedColumns = 48;

    /// <summary>The small products of a cell go straight to their tiles, since slicing them would take as long as the arithmetic.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Run(in Product<T> product)
    {
        if (product.M <= 0 || product.N <= 0 || product.K <= 0)
            return;
        if (product.K > Depth || product.N >= PackedColumns)
            RunSliced(product);
        else if (product.N > 4 || product.M > 3 * TSimd.Lanes)
            RunInPlace(product);
        else
            Tile(product, product.A, product.AColumn, 0, product.M, 0);
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static void RunSliced(in Product<T> product)
    {
        var slice = product;
        for (int left = product.K; left > 0; left -= slice.K)
        {
            slice.K = left <= Depth ? left : Math.Min(Depth, (left + 1) / 2);
            if (slice.N >= PackedColumns && slice.K >= 24 && slice.AColumn >= 128)
                RunPacked(slice);
            else
                RunInPlace(slice);
            slice.A += slice.K * slice.AColumn;
            slice.B += slice.K * slice.BRow;
            slice.Overwrite = false;
        }
    }

    /// <summary>The height of the next tile, which never leaves less than a register.</summary>
    [MethodImpl(Compile.Inline)]
    private static int TileRows(int left) => left <= 3 * TSimd.Lanes ? left : left <= 4 * TSimd.Lanes ? 2 * TSimd.Lanes : 3 * TSimd.Lanes;

    [MethodImpl(Compile.Hot)]
    private static void RunInPlace(in Product<T> p)
    {
        for (int j = 0; j < p.N; j += 4)
        {
            for (int i = 0, rows; i < p.M; i += rows)
            {
                rows = TileRows(p.M - i);
                Tile(p, p.A + i, p.AColumn, i, rows, j);
            }
        }
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static void RunPacked(in Product<T> p)
    {
        int lanes = TSimd.Lanes, height = 3 * lanes, tiles = BlockBytes / sizeof(T) / height;
        byte* buffer = stackalloc byte[BlockBytes * Depth + 64];
        var packed = (T*)(((nint)buffer + 63) & ~63);
        for (int first = 0, end = 0; first < p.M; first = end)
        {
            for (int tile = 0; tile < tiles && end < p.M; tile++)
            {
                int rows = TileRows(p.M - end), middle = Math.Min(lanes, rows - lanes), last = rows - lanes;
                T* source = p.A + end, target = packed + tile * height * p.K;
                for (int l = p.K; l > 0; l--, source += p.AColumn, target += height)
                {
                    TSimd.Store(TSimd.Load(source), target);
                    TSimd.Store(TSimd.Load(source + middle), target + middle);
                    TSimd.Store(TSimd.Load(source + last), target + last);
                }
                end += rows;
            }
            for (int j = 0; j < p.N; j += 4)
            {
                T* a = packed;
                for (int i = first, rows; i < end; i += rows, a += height * p.K)
                {
                    rows = TileRows(p.M - i);
                    Tile(p, a, height, i, rows, j);
                }
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void Tile(in Product<T> p, T* a, nint step, int i, int rows, int j)
    {
        T* b = p.B + j * p.BColumn, c = p.C + i + j * p.CColumn;
        if (rows > 2 * TSimd.Lanes)
            TallTile(p, a, step, b, c, rows - TSimd.Lanes, p.N - j);
        else
            ShortTile(p, a, step, b, c, rows - TSimd.Lanes, p.N - j);
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static void TallTile(in Product<T> p, T* a, nint step, T* b, T* c, nint last, int columns)
    {
        TVector c00 = default, c10 = default, c20 = default, c01 = default, c11 = default, c21 = default;
        TVector c02 = default, c12 = default, c22 = default, c03 = default, c13 = default, c23 = default;
        nint b1 = columns > 1 ? p.BColumn : 0, b2 = columns > 2 ? 2 * b1 : 0, b3 = columns > 3 ? 3 * b1 : 0, bStep = p.BRow;
        for (int l = p.K; l > 0; l--, a += step, b += bStep)
        {
            TVector a0 = TSimd.Load(a), a1 = TSimd.Load(a + TSimd.Lanes), a2 = TSimd.Load(a + last);
            var factor = TSimd.Broadcast(*b);
            c00 = TSimd.MultiplyAdd(a0, factor, c00);
            c10 = TSimd.MultiplyAdd(a1, factor, c10);
            c20 = TSimd.MultiplyAdd(a2, factor, c20);
            factor = TSimd.Broadcast(b[b1]);
            c01 = TSimd.MultiplyAdd(a0, factor, c01);
            c11 = TSimd.MultiplyAdd(a1, factor, c11);
            c21 = TSimd.MultiplyAdd(a2, factor, c21);
            factor = TSimd.Broadcast(b[b2]);
            c02 = TSimd.MultiplyAdd(a0, factor, c02);
            c12 = TSimd.MultiplyAdd(a1, factor, c12);
            c22 = TSimd.MultiplyAdd(a2, factor, c22);
            factor = TSimd.Broadcast(b[b3]);
            c03 = TSimd.MultiplyAdd(a0, factor, c03);
            c13 = TSimd.MultiplyAdd(a1, factor, c13);
            c23 = TSimd.MultiplyAdd(a2, factor, c23);
        }
        var alpha = TSimd.Broadcast(p.Alpha);
        Store(c, last, p.Overwrite, alpha, c00, c10, c20);
        if (columns > 1)
            Store(c + p.CColumn, last, p.Overwrite, alpha, c01, c11, c21);
        if (columns > 2)
            Store(c + 2 * p.CColumn, last, p.Overwrite, alpha, c02, c12, c22);
        if (columns > 3)
            Store(c + 3 * p.CColumn, last, p.Overwrite, alpha, c03, c13, c23);
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static void ShortTile(in Product<T> p, T* a, nint step, T* b, T* c, nint last, int columns)
    {
        TVector c00 = default, c10 = default, c01 = default, c11 = default, c02 = default, c12 = default, c03 = default, c13 = default;
        nint b1 = columns > 1 ? p.BColumn : 0, b2 = columns > 2 ? 2 * b1 : 0, b3 = columns > 3 ? 3 * b1 : 0, bStep = p.BRow;
        for (int l = p.K; l > 0; l--, a += step, b += bStep)
        {
            TVector a0 = TSimd.Load(a), a1 = TSimd.Load(a + last);
            var factor = TSimd.Broadcast(*b);
            c00 = TSimd.MultiplyAdd(a0, factor, c00);
            c10 = TSimd.MultiplyAdd(a1, factor, c10);
            factor = TSimd.Broadcast(b[b1]);
            c01 = TSimd.MultiplyAdd(a0, factor, c01);
            c11 = TSimd.MultiplyAdd(a1, factor, c11);
            factor = TSimd.Broadcast(b[b2]);
            c02 = TSimd.MultiplyAdd(a0, factor, c02);
            c12 = TSimd.MultiplyAdd(a1, factor, c12);
            factor = TSimd.Broadcast(b[b3]);
            c03 = TSimd.MultiplyAdd(a0, factor, c03);
            c13 = TSimd.MultiplyAdd(a1, factor, c13);
        }
        var alpha = TSimd.Broadcast(p.Alpha);
        Store(c, last, p.Overwrite, alpha, c00, c10);
        if (columns > 1)
            Store(c + p.CColumn, last, p.Overwrite, alpha, c01, c11);
        if (columns > 2)
            Store(c + 2 * p.CColumn, last, p.Overwrite, alpha, c02, c12);
        if (columns > 3)
            Store(c + 3 * p.CColumn, last, p.Overwrite, alpha, c03, c13);
    }

    [MethodImpl(Compile.Inline)]
    private static void Store(T* c, nint last, bool overwrite, TVector alpha, TVector top, TVector middle, TVector bottom)
    {
        TSimd.Store(TSimd.MultiplyAdd(alpha, top, overwrite ? default : TSimd.Load(c)), c);
        Store(c + TSimd.Lanes, last - TSimd.Lanes, overwrite, alpha, middle, bottom);
    }

    [MethodImpl(Compile.Inline)]
    private static void Store(T* c, nint last, bool overwrite, TVector alpha, TVector top, TVector bottom)
    {
        TVector oldTop = default, oldBottom = default;
        if (!overwrite)
        {
            oldTop = TSimd.Load(c);
            oldBottom = TSimd.Load(c + last);
        }
        TSimd.Store(TSimd.MultiplyAdd(alpha, top, oldTop), c);
        TSimd.Store(TSimd.MultiplyAdd(alpha, bottom, oldBottom), c + last);
    }
}
