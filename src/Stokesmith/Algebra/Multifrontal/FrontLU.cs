using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Entries;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Multifrontal;

/// <summary>The partial LU factorisation of one front, with rows exchanged among the candidates.</summary>
internal sealed unsafe class FrontLU<T>(Front front, TreeSchedule.Load load) : FrontFactors<T>(front, load, isSymmetric: false)
    where T : unmanaged, IEntry<T>
{
    private const int RowsPerTask = 96;

    [MethodImpl(Compile.Hot)]
    public override void FormSchur()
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
        var product = new BlockProduct<T>(border, border, Eliminated, Lower + Candidates, LowerStride, Upper, UpperStride, 1, corner,
            order);
        T.Subtract(product with { Overwrite = true }, Load.ThreadsPerFront);
    }

    protected override void Finish()
    {
        int tasks = Front.Border / RowsPerTask;
        if (tasks > 1 && Candidates >= 64)
            SolveUpperInStrips(tasks);
        else
            SolveUpper(0, Front.Border);
    }

    [MethodImpl(Compile.Hot)]
    protected override int FactorisePanel(int k, int end)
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
            T.ScaleAndFlush(column + k + 1, T.From(1) / column[k], below);
            for (T* other = column + LowerStride; other < Lower + end * LowerStride; other += LowerStride)
                T.AddScaled(other + k + 1, -other[k], column + k + 1, below);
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
        double largest = T.LargestSize(column + k, Order - k), pivot = column[k].Size;
        int row = k;
        if (pivot + pivot < largest)
        {
            for (int i = k + 1; i < Candidates; i++)
            {
                if (column[i].Size > pivot)
                {
                    row = i;
                    pivot = column[i].Size;
                }
            }
        }
        return Accepts(pivot, largest) ? row : -1;
    }

    [MethodImpl(Compile.Hot)]
    protected override void Update(int first, int done, int from, int to)
    {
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

    private void SolveUpperInStrips(int tasks) => Workers.Share(tasks, Load.ThreadsPerFront, task =>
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
                T.AddScaled(strip + i * UpperStride, -Lower[k * LowerStride + i], strip + k * UpperStride, rows);
            T.ScaleAndFlush(strip + i * UpperStride, T.From(1), rows);
        }
    }

    [MethodImpl(Compile.Inline | Compile.Hot)]
    private void SubtractUpper(T* strip, int rows, int first, int middle, int end)
    {
        T* solved = strip + first * UpperStride, factors = Lower + first * LowerStride + middle, target = strip + middle * UpperStride;
        T.Subtract(new(rows, end - middle, middle - first, solved, UpperStride, factors, LowerStride, 1, target, UpperStride), threads: 1);
    }

    [MethodImpl(Compile.Hot)]
    private void SwapRows(int i, int j)
    {
        Swap(Lower + i, Lower + j, Candidates, LowerStride);
        Swap(Upper + i * UpperStride, Upper + j * UpperStride, Front.Border);
        (Permutations[i], Permutations[j]) = (Permutations[j], Permutations[i]);
    }

    [MethodImpl(Compile.Hot)]
    protected override void SwapColumns(int i, int j)
    {
        Swap(Lower + i * LowerStride, Lower + j * LowerStride, Order);
        (Permutations[Candidates + i], Permutations[Candidates + j]) = (Permutations[Candidates + j], Permutations[Candidates + i]);
    }
}
