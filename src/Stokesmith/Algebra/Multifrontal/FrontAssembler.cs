using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Entries;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra.Multifrontal;

/// <summary>One thread's means of summing a front from the scaled matrix and its children's Schur complements.</summary>
internal sealed unsafe class FrontAssembler<T>(SparseMatrix matrix, Equilibration scaling) where T : unmanaged, IEntry<T>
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
    public void AddMatrix(FrontFactors<T> lu)
    {
        var front = lu.Front;
        tree.Locate(front, lu.Candidates - front.Pivots, offsets);
        fixed (double* values = matrix.Values, imaginary = matrix.Imaginary?.Values, rowScales = scaling.Rows,
            columnScales = scaling.Columns)
        fixed (int* starts = pattern.NodeStarts, columnStarts = pattern.ColumnStarts, valueStarts = pattern.ValueStarts)
        {
            nint apart = T.IsComplex ? (nint)(imaginary - values) : 0;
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
                        Copy(block, apart, length, rows, size, columns, width,
                            lu.Lower + otherAt * lu.LowerStride + at, 1, lu.LowerStride);
                        continue;
                    }
                    if (!lu.IsSymmetric)
                    {
                        Copy(block, apart, length, rows, size, columns, width,
                            lu.Upper + at * lu.UpperStride + otherAt - lu.Candidates, lu.UpperStride, 1);
                    }
                    Copy(values + valueStarts[other] + pattern.MirrorOffsets[link], apart, columnStarts[other + 1] - columnStarts[other],
                        rowScales + otherFirst, width, columnScales + first, size,
                        lu.Lower + at * lu.LowerStride + otherAt, 1, lu.LowerStride);
                }
            }
        }
    }

    /// <summary>Adds the part of a child's Schur complement that falls in the candidates' rows and columns.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddToFactors(FrontFactors<T> lu, FrontFactors<T> child)
    {
        FindRuns(lu, child);
        nint order = child.Delayed + child.Front.Border;
        Span<Run> all = runs.AsSpan(0, runCount), candidates = all[..candidateRuns];
        for (int run = 0; run < candidates.Length; run++)
        {
            for (int j = 0; j < all[run].Length; j++)
            {
                T* target = lu.Lower + (all[run].Target + j) * lu.LowerStride, source = child.Schur + (all[run].Source + j) * order;
                AddColumn(target, source, lu.IsSymmetric ? all[run..] : all, lu.IsSymmetric ? j : 0);
                if (lu.IsSymmetric && run > 0 && child.Delayed > 0)
                    AddColumn(target, source, all[..1], 0);
            }
        }
        if (lu.IsSymmetric)
            return;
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
    public void AddToSchur(FrontFactors<T> lu, FrontFactors<T> child)
    {
        FindRuns(lu, child);
        nint order = child.Delayed + child.Front.Border, stride = lu.Delayed + lu.Front.Border;
        T* origin = lu.Schur - lu.Eliminated * (stride + 1);
        var border = runs.AsSpan(candidateRuns, runCount - candidateRuns);
        for (int run = 0; run < border.Length; run++)
        {
            var rows = lu.IsSymmetric ? border[run..] : border;
            for (int j = 0; j < border[run].Length; j++)
            {
                T* source = child.Schur + (border[run].Source + j) * order;
                AddColumn(origin + (border[run].Target + j) * stride, source, rows, lu.IsSymmetric ? j : 0);
            }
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

    // An entry's imaginary part lies `apart` doubles beyond its real part.
    [MethodImpl(Compile.Inline)]
    private static void Copy(
        double* block, nint apart, nint length, double* rows, int height, double* columns, int width, T* target, nint down, nint across)
    {
        for (nint i = 0; i < height; i++, block += length, target += down)
        {
            for (nint j = 0; j < width; j++)
                target[j * across] = T.From(block[j] * rows[i] * columns[j], T.IsComplex ? block[apart + j] * rows[i] * columns[j] : 0);
        }
    }

    /// <param name="skipped">The rows to leave out at the top of the first run, which lie above the diagonal.</param>
    [MethodImpl(Compile.Inline)]
    private static void AddColumn(T* target, T* source, ReadOnlySpan<Run> rows, int skipped)
    {
        foreach (ref readonly var run in rows)
        {
            T.Add(target + run.Target + skipped, source + run.Source + skipped, run.Length - skipped);
            skipped = 0;
        }
    }

    [MethodImpl(Compile.Hot)]
    private void FindRuns(FrontFactors<T> lu, FrontFactors<T> child)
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
