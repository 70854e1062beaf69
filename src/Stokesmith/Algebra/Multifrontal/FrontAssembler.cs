using System.Numerics;
using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra.Multifrontal;

/// <summary>One thread's means of summing a front from the scaled matrix and its children's Schur complements.</summary>
internal sealed unsafe class FrontAssembler<T>(SparseMatrix matrix, Equilibration scaling) where T : unmanaged, INumber<T>
{
    private readonly SparsePattern pattern = matrix.Pattern;
    private readonly AssemblyTree tree = matrix.Pattern.Tree;
    private readonly int[] offsets = new int[matrix.Pattern.NodeCount];

    // These are the stretches of a child's unknowns that stay contiguous in the parent. Those among the parent's candidates come before
    // those in its border.
    private Run[] runs = [];
    private int candidateRuns, runCount;

    /// <summary>Writes the matrix's entries in the rows and columns of the front's own nodes.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddMatrix(FrontLU<T> lu)
    {
        var front = lu.Front;
        tree.Locate(front, lu.Candidates - front.Pivots, offsets);
        fixed (double* values = matrix.Values, rowScales = scaling.Rows, columnScales = scaling.Columns)
        fixed (int* starts = pattern.NodeStarts, columnStarts = pattern.ColumnStarts, valueStarts = pattern.ValueStarts)
        {
            for (int place = front.FirstNode; place < front.EndNode; place++)
            {
                FetchRows(Math.Min(place + 4, tree.Nodes.Length - 1), values);
                int node = tree.Nodes[place], first = starts[node], size = starts[node + 1] - first, at = offsets[node];
                int length = columnStarts[node + 1] - columnStarts[node];
                double* block = values + valueStarts[node];
                for (int link = pattern.LinkStarts[node], end = pattern.LinkStarts[node + 1], width; link < end; link++, block += width)
                {
                    int other = pattern.Links[link], otherFirst = starts[other], otherPlace = tree.Places[other];
                    width = starts[other + 1] - otherFirst;
                    if (otherPlace < front.FirstNode)
                        continue;
                    int otherAt = offsets[other];
                    double* rows = rowScales + first, columns = columnScales + otherFirst;
                    if (otherPlace < front.EndNode)
                    {
                        Copy(block, length, rows, size, columns, width, lu.Lower + otherAt * lu.LowerStride + at, 1, lu.LowerStride);
                        continue;
                    }
                    Copy(block, length, rows, size, columns, width,
                        lu.Upper + at * lu.UpperStride + otherAt - lu.Candidates, lu.UpperStride, 1);
                    Copy(values + valueStarts[other] + pattern.MirrorOffsets[link], columnStarts[other + 1] - columnStarts[other],
                        rowScales + otherFirst, width, columnScales + first, size,
                        lu.Lower + at * lu.LowerStride + otherAt, 1, lu.LowerStride);
                }
            }
        }
    }

    /// <summary>Adds the part of a child's Schur complement that falls in the candidates' rows and columns.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddToFactors(FrontLU<T> lu, FrontLU<T> child)
    {
        FindRuns(lu, child);
        nint order = child.Delayed + child.Front.Border;
        Span<Run> all = runs.AsSpan(0, runCount), candidates = all[..candidateRuns];
        foreach (var columns in candidates)
        {
            for (int j = 0; j < columns.Length; j++)
                AddColumn(lu.Lower + (columns.Target + j) * lu.LowerStride, child.Schur + (columns.Source + j) * order, all);
        }
        nint stride = lu.UpperStride;
        foreach (var columns in all[candidateRuns..])
        {
            for (int j = 0; j < columns.Length; j++)
            {
                T* column = child.Schur + (columns.Source + j) * order, row = lu.Upper + columns.Target + j - lu.Candidates;
                foreach (var rows in candidates)
                {
                    T* target = row + rows.Target * stride;
                    for (T* source = column + rows.Source, end = source + rows.Length; source < end; source++, target += stride)
                        *target += *source;
                }
            }
        }
    }

    /// <summary>Adds the rest, once the front's own Schur complement is formed.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddToSchur(FrontLU<T> lu, FrontLU<T> child)
    {
        FindRuns(lu, child);
        nint order = child.Delayed + child.Front.Border, stride = lu.Delayed + lu.Front.Border;
        T* origin = lu.Schur - lu.Eliminated * (stride + 1);
        var border = runs.AsSpan(candidateRuns, runCount - candidateRuns);
        foreach (var columns in border)
        {
            for (int j = 0; j < columns.Length; j++)
                AddColumn(origin + (columns.Target + j) * stride, child.Schur + (columns.Source + j) * order, border);
        }
    }

    [MethodImpl(Compile.Inline)]
    private void FetchRows(int place, double* values)
    {
        int node = tree.Nodes[place], start = pattern.ValueStarts[node], link = pattern.LinkStarts[node];
        Cache.Fetch(values + start, sizeof(double) * (nint)(pattern.ValueStarts[node + 1] - start));
        fixed (int* links = pattern.Links, mirrors = pattern.MirrorOffsets)
        {
            Cache.Fetch(links + link, 128);
            Cache.Fetch(mirrors + link, 128);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void Copy(
        double* block, nint length, double* rows, int height, double* columns, int width, T* target, nint down, nint across)
    {
        for (nint i = 0; i < height; i++, block += length, target += down)
        {
            for (nint j = 0; j < width; j++)
                target[j * across] = T.CreateTruncating(block[j] * rows[i] * columns[j]);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void AddColumn(T* target, T* source, ReadOnlySpan<Run> rows)
    {
        foreach (ref readonly var run in rows)
            Columns<T>.Add(target + run.Target, source + run.Source, run.Length);
    }

    [MethodImpl(Compile.Hot)]
    private void FindRuns(FrontLU<T> lu, FrontLU<T> child)
    {
        int[] places = child.Front.InParent;
        if (runs.Length <= places.Length)
            runs = new Run[2 * places.Length + 1];
        int pivots = lu.Front.Pivots, count = 0;
        if (child.Delayed > 0)
            runs[count++] = new Run(0, child.DelayedInParent, child.Delayed);
        candidateRuns = count;
        for (int first = 0, end = 1; first < places.Length; first = end++)
        {
            while (end < places.Length && places[end] == places[end - 1] + 1 && places[end] != pivots)
                end++;
            bool own = places[first] < pivots;
            runs[count++] = new Run(child.Delayed + first, places[first] + (own ? 0 : lu.Candidates - pivots), end - first);
            if (own)
                candidateRuns = count;
        }
        runCount = count;
    }

    private readonly record struct Run(int Source, int Target, int Length);
}
