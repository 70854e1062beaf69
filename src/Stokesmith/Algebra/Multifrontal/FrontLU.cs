using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Multifrontal;

/// <summary>
/// The partial LU factorisation of one front. Its fully summed unknowns, the candidates, are its own and then those that its
/// children delayed. A candidate without an acceptable pivot is delayed in turn, and joins the Schur complement ahead of the border.
/// </summary>
internal sealed unsafe class FrontLU<T>(Front front, TreeSchedule.Load load) where T : unmanaged, INumber<T>
{
    private const int Panel = 4, RowsPerTask = 96;
    private T threshold;

    public Front Front { get; } = front;

    public int Candidates { get; private set; }

    public int Eliminated { get; private set; }

    public int Delayed => Candidates - Eliminated;

    public int Order { get; private set; }

    /// <summary>The candidates' columns, Order × Candidates: L, with the triangle of U above it.</summary>
    public T* Lower { get; private set; }

    /// <summary>The rest of the candidates' rows, transposed: Border × Candidates.</summary>
    public T* Upper { get; private set; }

    public nint LowerStride { get; private set; }

    public nint UpperStride { get; private set; }

    /// <summary>The candidates in the order that pivoting left their rows in, then the same for their columns.</summary>
    public int[] Permutations { get; private set; } = [];

    /// <summary>The Schur complement, by columns, until the parent has taken it.</summary>
    public T* Schur { get; set; }

    /// <summary>Where the delayed candidates start among the parent's.</summary>
    public int DelayedInParent { get; set; }

    /// <summary>Where this front's unknowns start in the work vector of a solve.</summary>
    public long WorkOffset { get; set; }

    public T SmallestPivot { get; private set; }

    /// <summary>Avoids the strides at which a row falls into few cache sets.</summary>
    public static int Stride(int rows) => rows >= 128 && rows % 32 == 0 ? rows + 4 : rows;

    /// <summary>Takes zeroed room for the factors.</summary>
    [MethodImpl(Compile.Hot)]
    public void Allocate(int candidates, Arena arena)
    {
        Candidates = candidates;
        Order = candidates + Front.Border;
        LowerStride = Stride(Order);
        UpperStride = Stride(Front.Border);
        long bytes = (LowerStride + UpperStride) * candidates * sizeof(T);
        Lower = (T*)arena.Take(bytes);
        Upper = Lower + LowerStride * candidates;
        NativeMemory.Clear(Lower, (nuint)bytes);
        if (Permutations.Length != 2 * candidates)
            Permutations = new int[2 * candidates];
        for (int i = 0; i < candidates; i++)
            Permutations[i] = Permutations[candidates + i] = i;
    }

    /// <summary>Eliminates every candidate that has a pivot of at least the given share of its column's largest entry.</summary>
    [MethodImpl(Compile.Hot)]
    public void Eliminate(T pivotThreshold)
    {
        threshold = pivotThreshold;
        SmallestPivot = T.One;
        Eliminated = 0;
        for (int before = -1; before < Eliminated && Eliminated < Candidates;)
        {
            before = Eliminated;
            Eliminated = Factorise(before, Candidates);
        }
        int tasks = Front.Border / RowsPerTask;
        if (tasks > 1 && Candidates >= 64)
            SolveUpperInStrips(tasks);
        else
            SolveUpper(0, Front.Border);
    }

    /// <summary>Writes the Schur complement, but for what the children add to the border's own block.</summary>
    [MethodImpl(Compile.Hot)]
    public void FormSchur()
    {
        int delayed = Delayed, border = Front.Border, order = delayed + border;
        if (Eliminated == 0)
            NativeMemory.Clear(Schur, (nuint)((long)order * order * sizeof(T)));
        for (nint j = 0; j < delayed; j++)
        {
            new Span<T>(Lower + (Eliminated + j) * LowerStride + Eliminated, order).CopyTo(new Span<T>(Schur + j * order, order));
            for (nint i = 0; i < border; i++)
                Schur[(delayed + i) * order + j] = Upper[(Eliminated + j) * UpperStride + i];
        }
        T* corner = Schur + delayed * (order + 1L);
        var product = new Product<T>(
            border, border, Eliminated, -T.One, Lower + Candidates, LowerStride, Upper, UpperStride, 1, corner, order);
        (product with { Overwrite = true }).Run(load.ThreadsPerFront);
    }

    /// <summary>
    /// Recursive LU of the columns first ≤ j &lt; end. Returns where the pivots end; the columns from there on found none,
    /// but are up to date.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int Factorise(int first, int end)
    {
        if (end - first <= Panel)
            return FactorisePanel(first, end);
        int middle = first + ((end - first) / 2 + Panel - 1) / Panel * Panel;
        int done = Factorise(first, middle), failed = middle - done;
        Update(first, done, middle, end);
        for (int j = 0; j < Math.Min(failed, end - middle); j++)
            SwapColumns(done + j, end - 1 - j);
        int result = Factorise(done, end - failed);
        Update(done, result, end - failed, end);
        return result;
    }

    [MethodImpl(Compile.Hot)]
    private int FactorisePanel(int k, int end)
    {
        for (int untried = end; k < untried;)
        {
            T* column = Lower + k * LowerStride;
            int row = FindPivot(column, k), below = Order - k - 1;
            if (row < 0)
            {
                SwapColumns(k, --untried);
                continue;
            }
            if (row != k)
                SwapRows(k, row);
            SmallestPivot = T.MinNative(SmallestPivot, T.Abs(column[k]));
            Columns<T>.ScaleAndFlush(column + k + 1, T.One / column[k], below);
            for (T* other = column + LowerStride; other < Lower + end * LowerStride; other += LowerStride)
                Columns<T>.AddScaled(other + k + 1, -other[k], column + k + 1, below);
            k++;
        }
        return k;
    }

    /// <summary>
    /// Chooses the diagonal entry if it is large enough, and otherwise the largest fully summed entry. Returns −1 if that is too small as
    /// well.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    private int FindPivot(T* column, int k)
    {
        T largest = Columns<T>.MaxAbs(column + k, Order - k), pivot = T.Abs(column[k]);
        int row = k;
        if (pivot + pivot < largest)
        {
            for (int i = k + 1; i < Candidates; i++)
            {
                if (T.Abs(column[i]) > pivot)
                {
                    row = i;
                    pivot = T.Abs(column[i]);
                }
            }
        }
        return pivot >= threshold * largest && T.IsNormal(pivot) ? row : -1;
    }

    /// <summary>Applies the pivots first ≤ k &lt; done to the columns from ≤ j &lt; to.</summary>
    [MethodImpl(Compile.Hot)]
    private void Update(int first, int done, int from, int to)
    {
        if (first == done || from == to)
            return;
        SolveRows(first, done, from, to);
        Subtract(done, Order, first, done, from, to);
    }

    [MethodImpl(Compile.Hot)]
    private void SolveRows(int first, int end, int from, int to)
    {
        if (end - first > 8)
        {
            int middle = first + ((end - first) / 2 + 7) / 8 * 8;
            SolveRows(first, middle, from, to);
            Subtract(middle, end, first, middle, from, to);
            SolveRows(middle, end, from, to);
            return;
        }
        nint stride = LowerStride;
        for (nint k = first; k < end; k++)
        {
            for (nint i = k + 1; i < end; i++)
            {
                T factor = Lower[k * stride + i];
                for (T* column = Lower + from * stride, last = Lower + to * stride; column < last; column += stride)
                    column[i] -= factor * column[k];
            }
        }
    }

    /// <summary>Subtracts from a block the product of its rows of L and its columns of U over the pivots first ≤ k &lt; done.</summary>
    [MethodImpl(Compile.Inline)]
    private void Subtract(int top, int bottom, int first, int done, int from, int to)
    {
        nint stride = LowerStride;
        T* left = Lower + first * stride + top, columns = Lower + from * stride;
        new Product<T>(bottom - top, to - from, done - first, -T.One, left, stride, columns + first, 1, stride, columns + top, stride)
            .Run(load.ThreadsPerFront);
    }

    private void SolveUpperInStrips(int tasks) => Workers.Share(tasks, load.ThreadsPerFront, task =>
        SolveUpper(task * RowsPerTask, task + 1 < tasks ? RowsPerTask : Front.Border - task * RowsPerTask));

    /// <summary>U₁₂ = L₁₁⁻¹·A₁₂ for a strip of the border, and the update of the delayed rows.</summary>
    [MethodImpl(Compile.Hot)]
    private void SolveUpper(int top, int rows)
    {
        SolveUpper(Upper + top, rows, 0, Eliminated);
        SubtractUpper(Upper + top, rows, 0, Eliminated, Candidates);
    }

    [MethodImpl(Compile.Hot)]
    private void SolveUpper(T* strip, int rows, int first, int end)
    {
        if (end - first > Panel)
        {
            int middle = first + ((end - first) / 2 + Panel - 1) / Panel * Panel;
            SolveUpper(strip, rows, first, middle);
            SubtractUpper(strip, rows, first, middle, end);
            SolveUpper(strip, rows, middle, end);
            return;
        }
        for (int i = first; i < end; i++)
        {
            for (int k = first; k < i; k++)
                Columns<T>.AddScaled(strip + i * UpperStride, -Lower[k * LowerStride + i], strip + k * UpperStride, rows);
            Columns<T>.ScaleAndFlush(strip + i * UpperStride, T.One, rows);
        }
    }

    [MethodImpl(Compile.Inline | Compile.Hot)]
    private void SubtractUpper(T* strip, int rows, int first, int middle, int end)
    {
        T* solved = strip + first * UpperStride, factors = Lower + first * LowerStride + middle, target = strip + middle * UpperStride;
        new Product<T>(rows, end - middle, middle - first, -T.One, solved, UpperStride, factors, LowerStride, 1, target, UpperStride).Run();
    }

    [MethodImpl(Compile.Hot)]
    private void SwapRows(int i, int j)
    {
        Columns<T>.Swap(Lower + i, Lower + j, Candidates, LowerStride);
        Columns<T>.Swap(Upper + i * UpperStride, Upper + j * UpperStride, Front.Border);
        (Permutations[i], Permutations[j]) = (Permutations[j], Permutations[i]);
    }

    [MethodImpl(Compile.Hot)]
    private void SwapColumns(int i, int j)
    {
        Columns<T>.Swap(Lower + i * LowerStride, Lower + j * LowerStride, Order);
        (Permutations[Candidates + i], Permutations[Candidates + j]) = (Permutations[Candidates + j], Permutations[Candidates + i]);
    }
}
