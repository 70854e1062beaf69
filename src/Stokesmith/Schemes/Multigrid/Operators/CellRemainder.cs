using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Systems;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Multigrid.Operators;

/// <summary>
/// The part of a cell's Jacobian that is no sum over the points of its rule: the integrals over its sides, and a reaction with a feature.
/// Few cells have one, so it is kept as a matrix, without its empty rows and columns.
/// </summary>
/// <param name="Rows">The cell's local unknowns that have a row.</param>
internal sealed record CellRemainder(int[] Rows, int[] Columns, double[] Values)
{
    // Entries below this share of the largest are the rounding of shape functions that vanish on a side.
    private const double Rounding = 1e-14;

    /// <param name="cells">The mesh's cells, in the order of the result.</param>
    /// <param name="hasAny">Whether the kernel may add anything on a cell.</param>
    public static CellRemainder?[] Of(FlowSpace space, int[] cells, Func<int, bool> hasAny, Func<CellKernel> createKernel)
    {
        var found = new CellRemainder?[cells.Length];
        int size = space.LocalSize;
        Workers.For(cells.Length, () => (Kernel: createKernel(), Matrix: new double[size * size]), (work, i) =>
        {
            if (!hasAny(cells[i]))
                return;
            Array.Clear(work.Matrix);
            work.Kernel(cells[i], work.Matrix);
            found[i] = Compress(work.Matrix, size);
        });
        return found;
    }

    /// <summary>PᵀMP for each matrix M, where P interpolates a lower degree.</summary>
    public static CellRemainder?[] Lower(CellRemainder?[] remainders, FlowSpace from, FlowSpace to)
    {
        if (from == to)
            return remainders;
        int size = to.LocalSize;
        var interpolation = new double[from.LocalSize * size];
        for (int field = 0; field < from.Components.Length; field++)
        {
            var table = to.Components[field].Element.Tabulate(from.Components[field].Element.NodeRule);
            for (int i = 0; i < from.Components[field].Element.Count; i++)
            {
                int first = (from.LocalOffsets[field] + i) * size + to.LocalOffsets[field];
                table.Values.AsSpan(i * table.Count, table.Count).CopyTo(interpolation.AsSpan(first));
            }
        }

        var lowered = new CellRemainder?[remainders.Length];
        int length = interpolation.Length;
        var create = () => (Rows: new double[length], Half: new double[length], Whole: new double[size * size]);
        Workers.For(lowered.Length, create, (work, cell) =>
        {
            if (remainders[cell] is not var (rows, columns, values))
                return;
            int count = rows.Length;
            Dense.Multiply(new(values, count, columns.Length), Pick(interpolation, size, columns, work.Rows), new(work.Half, count, size));
            Dense.TransposeMultiply(Pick(interpolation, size, rows, work.Rows), new(work.Half, count, size), new(work.Whole, size, size));
            lowered[cell] = Compress(work.Whole, size);
        });
        return lowered;
    }

    /// <summary>Adds it to a cell's full matrix, whose rows have this length.</summary>
    public void AddTo(Span<double> matrix, int size)
    {
        for (int i = 0, at = 0; i < Rows.Length; i++)
        {
            foreach (int column in Columns)
                matrix[Rows[i] * size + column] += Values[at++];
        }
    }

    /// <summary>y = M·x or Mᵀ·x, where both vectors have only the entries of the rows or columns that are kept.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> y, bool transposed)
    {
        y.Clear();
        for (int i = 0; i < Rows.Length; i++)
        {
            var row = Values.AsSpan(i * Columns.Length, Columns.Length);
            if (transposed)
                Vectors.AddScaled(y, x[i], row);
            else
                y[i] = Vectors.Dot(row, x);
        }
    }

    private static ReadOnlyMatrixSpan Pick(double[] matrix, int width, int[] rows, double[] picked)
    {
        for (int i = 0; i < rows.Length; i++)
            Array.Copy(matrix, rows[i] * width, picked, i * width, width);
        return new(picked, rows.Length, width);
    }

    private static CellRemainder? Compress(double[] matrix, int size)
    {
        double least = Rounding * Vectors.MaxAbs(matrix);
        if (least == 0)
            return null;
        Span<bool> inRows = stackalloc bool[size], inColumns = stackalloc bool[size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                if (!(Math.Abs(matrix[i * size + j]) <= least))
                    inRows[i] = inColumns[j] = true;
            }
        }

        int[] rows = Indices(inRows), columns = Indices(inColumns);
        var values = new double[rows.Length * columns.Length];
        for (int i = 0, at = 0; i < rows.Length; i++)
        {
            foreach (int column in columns)
                values[at++] = matrix[rows[i] * size + column];
        }

        return new CellRemainder(rows, columns, values);
    }

    private static int[] Indices(ReadOnlySpan<bool> flags)
    {
        var indices = new int[flags.Count(true)];
        for (int i = 0, at = 0; i < flags.Length; i++)
        {
            if (flags[i])
                indices[at++] = i;
        }

        return indices;
    }
}
