using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;

namespace Stokesmith.Algebra.Sweeps;

/// <summary>The four matrices of a block of a <see cref="BlockSweep"/>.</summary>
internal enum BlockPart { First, Lower, Upper, Last }

/// <summary>A matrix of doubles whose entry (i, j) lies at i·Down + j·Across, and its imaginary part so far after that.</summary>
internal readonly unsafe struct MatrixSource(double* start, nint down, nint across, nint toImaginary)
{
    public readonly double* Start = start;
    public readonly nint Down = down, Across = across, ToImaginary = toImaginary;
}

/// <summary>
/// Factors in the form that is fastest to solve with, for a caller that solves hundreds of times and iterates anyway: in single precision,
/// with their triangles inverted, and laid out in the order in which they are read. Each block eliminates its pivots P from the rest B.
/// On the way up it sets x_P = First·r_P and r_B −= Lower·x_P, and on the way down x_P = Last·(x_P − Upper·x_B).
/// </summary>
/// <remarks>A complex vector has all its real parts first. A matrix is stored in panels of up to 16 rows, each column by column.</remarks>
/// <param name="parts">1 for real numbers, and 2 for complex ones.</param>
internal sealed unsafe class BlockSweep(int size, int parts) : IDisposable
{
    private const int Panel = 16;

    // Smaller entries could make subnormal products, which some processors take a hundred times longer on.
    private const float Negligible = 1e-36f;

    private readonly List<Block> blocks = [];
    private readonly List<int> indices = [];
    private readonly float[] rightSide = new float[parts * size], solution = new float[parts * size];
    private float[] near = [], far = [];
    private NativeBlock? entries;
    private long capacity, upward, downward;

    /// <summary>Forgets the blocks, and keeps their memory for the next.</summary>
    public void Clear()
    {
        blocks.Clear();
        indices.Clear();
        upward = downward = 0;
    }

    /// <summary>Appends a block, and returns its number. The rows and the columns each start with those of the pivots.</summary>
    /// <param name="hasLast">Whether it has a last matrix other than the identity.</param>
    public int Add(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, int pivots, bool hasLast)
    {
        int rest = rows.Length - pivots;
        downward += (long)parts * pivots * (rest + (hasLast ? pivots : 0));
        blocks.Add(new Block(indices.Count, pivots, rest, hasLast, upward, downward));
        upward += (long)parts * pivots * rows.Length;
        indices.AddRange(rows);
        indices.AddRange(columns);
        if (near.Length < parts * (rows.Length + Panel))
            (near, far) = (new float[parts * (rows.Length + Panel)], new float[parts * (rows.Length + Panel)]);
        return blocks.Count - 1;
    }

    /// <summary>Makes room for the matrices of all blocks. Threads may then write different blocks at once.</summary>
    public void Reserve()
    {
        if (upward + downward + 2 * Panel <= capacity)
            return;
        Dispose();
        capacity = (upward + downward) * 17 / 16 + 2 * Panel;
        MemoryBudget.Require(sizeof(float) * capacity, "the factors in single precision", size);
        entries = new NativeBlock(sizeof(float) * capacity);
        NativeMemory.Clear(entries.Start, (nuint)(sizeof(float) * capacity));
    }

    /// <summary>
    /// Stores one matrix of a block, with each row and each column times its factor. Without factors it is stored as it is.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Write(
        int number, BlockPart part, MatrixSource source, ReadOnlySpan<double> byRow = default, ReadOnlySpan<double> byColumn = default)
    {
        var block = blocks[number];
        int rows = part == BlockPart.Lower ? block.Rest : block.Pivots, columns = part == BlockPart.Upper ? block.Rest : block.Pivots;
        float* first = Start(block, part), target = first;
        nint down = source.Down;
        double* factors = stackalloc double[Panel];
        for (int top = 0; top < rows; top += Panel)
        {
            int height = Math.Min(Panel, rows - top);
            for (int i = 0; i < height; i++)
                factors[i] = byRow.IsEmpty ? 1 : byRow[top + i];
            for (int j = 0; j < columns; j++)
            {
                double factor = byColumn.IsEmpty ? 1 : byColumn[j];
                for (int half = 0; half < parts; half++, target += height)
                {
                    double* entry = source.Start + top * down + j * source.Across + half * source.ToImaginary;
                    int i = 0;
                    for (; i + 4 <= height; i += 4, entry += 4 * down)
                    {
                        var four = factor * Vector256.Load(factors + i) * Vector256.Create(
                            entry[0], entry[down], entry[2 * down], entry[3 * down]);
                        Vector256.Narrow(four, four).GetLower().Store(target + i);
                    }

                    for (; i < height; i++, entry += down)
                        target[i] = (float)(factor * factors[i] * *entry);
                }
            }
        }

        Flush(new Span<float>(first, (int)(target - first)));
    }

    /// <summary>Replaces a right side by its solution. It serves one caller at a time.</summary>
    /// <param name="x">Its imaginary parts start at its middle, and entries beyond the unknowns stay as they are.</param>
    /// <param name="isHeld">The unknowns whose right side counts as zero.</param>
    [MethodImpl(Compile.Hot)]
    public void Solve(double[] x, bool[] isHeld)
    {
        double largest = Vectors.MaxAbs(x), unit = double.IsNormal(largest) ? Math.ScaleB(1, Math.ILogB(largest)) : 1, inverse = 1 / unit;
        for (int part = 0; part < parts; part++)
        {
            ReadOnlySpan<double> source = x.AsSpan(part * (x.Length / 2), size);
            Span<float> target = rightSide.AsSpan(part * size, size);
            for (int i = 0; i < source.Length; i++)
                target[i] = isHeld[i] ? 0 : (float)(inverse * source[i]);
        }

        fixed (int* all = CollectionsMarshal.AsSpan(indices))
        fixed (float* r = rightSide, found = solution, a = near, b = far)
        {
            foreach (ref readonly var block in CollectionsMarshal.AsSpan(blocks))
                Up(block, all + block.Indices, r, found, a, b);
            for (int number = blocks.Count - 1; number >= 0; number--)
                Down(blocks[number], all + blocks[number].Indices, found, a, b);
        }

        for (int part = 0; part < parts; part++)
        {
            ReadOnlySpan<float> source = solution.AsSpan(part * size, size);
            Span<double> target = x.AsSpan(part * (x.Length / 2), size);
            for (int i = 0; i < source.Length; i++)
                target[i] = unit * source[i];
        }
    }

    public void Dispose()
    {
        entries?.Dispose();
        entries = null;
        capacity = 0;
    }

    private static void Flush(Span<float> values)
    {
        var wide = MemoryMarshal.Cast<float, Vector256<float>>(values);
        foreach (ref var lanes in wide)
            lanes = Vector256.AndNot(lanes, Vector256.LessThan(Vector256.Abs(lanes), Vector256.Create(Negligible)));
    }

    // The matrices of the way down follow those of the way up, and the last block's come first.
    private float* Start(in Block block, BlockPart part) => (float*)entries!.Start + part switch
    {
        BlockPart.First => block.Upward,
        BlockPart.Lower => block.Upward + (long)parts * block.Pivots * block.Pivots,
        BlockPart.Upper => upward + downward - block.Downward,
        _ => upward + downward - block.Downward + (long)parts * block.Pivots * block.Rest,
    };

    [MethodImpl(Compile.Hot)]
    private void Up(in Block block, int* rows, float* r, float* x, float* a, float* b)
    {
        int pivots = block.Pivots, rest = block.Rest, gap = near.Length / 2;
        int* columns = rows + pivots + rest;
        for (int part = 0; part < parts; part++)
        {
            float* source = r + part * size, target = a + part * gap;
            for (int i = 0; i < pivots; i++)
                target[i] = source[rows[i]];
        }

        Multiply(Start(block, BlockPart.First), pivots, pivots, a, b, gap);
        Multiply(Start(block, BlockPart.Lower), rest, pivots, b, a, gap);
        for (int part = 0; part < parts; part++)
        {
            float* found = x + part * size, right = r + part * size, own = b + part * gap, passed = a + part * gap;
            for (int i = 0; i < pivots; i++)
                found[columns[i]] = own[i];
            for (int i = 0; i < rest; i++)
                right[rows[pivots + i]] -= passed[i];
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Down(in Block block, int* rows, float* x, float* a, float* b)
    {
        int pivots = block.Pivots, rest = block.Rest, gap = near.Length / 2;
        int* columns = rows + pivots + rest;
        for (int part = 0; part < parts; part++)
        {
            float* source = x + part * size, target = a + part * gap;
            for (int i = 0; i < rest; i++)
                target[i] = source[columns[pivots + i]];
        }

        Multiply(Start(block, BlockPart.Upper), pivots, rest, a, b, gap);
        for (int part = 0; part < parts; part++)
        {
            float* source = x + part * size, target = b + part * gap;
            for (int i = 0; i < pivots; i++)
                target[i] = source[columns[i]] - target[i];
        }

        if (block.HasLast)
            Multiply(Start(block, BlockPart.Last), pivots, pivots, b, a, gap);
        for (int part = 0; part < parts; part++)
        {
            float* target = x + part * size, source = (block.HasLast ? a : b) + part * gap;
            for (int i = 0; i < pivots; i++)
                target[columns[i]] = source[i];
        }
    }

    // y = A·x. A short panel's register reaches into the next column, and those lanes of y are never read.
    [MethodImpl(Compile.Hot)]
    private void Multiply(float* a, int rows, int columns, float* x, float* y, int gap)
    {
        for (int top = 0; top < rows; top += Panel)
        {
            nint height = Math.Min(Panel, rows - top), j = 0;
            Vector512<float> first = default, second = default, third = default, fourth = default;
            if (parts == 2)
            {
                for (; j < columns; j++, a += 2 * height)
                {
                    Cache.FetchAhead(a);
                    Cache.FetchAhead(a + Panel);
                    Vector512<float> real = Vector512.Load(a), imaginary = Vector512.Load(a + height);
                    Vector512<float> along = Vector512.Create(x[j]), across = Vector512.Create(x[gap + j]);
                    first = Vector512.MultiplyAddEstimate(real, along, first);
                    second = Vector512.MultiplyAddEstimate(imaginary, across, second);
                    third = Vector512.MultiplyAddEstimate(real, across, third);
                    fourth = Vector512.MultiplyAddEstimate(imaginary, along, fourth);
                }

                (first - second).Store(y + top);
                (third + fourth).Store(y + gap + top);
                continue;
            }

            for (; j + 1 < columns; j += 2, a += 2 * height)
            {
                Cache.FetchAhead(a);
                Cache.FetchAhead(a + Panel);
                first = Vector512.MultiplyAddEstimate(Vector512.Load(a), Vector512.Create(x[j]), first);
                second = Vector512.MultiplyAddEstimate(Vector512.Load(a + height), Vector512.Create(x[j + 1]), second);
            }

            for (; j < columns; j++, a += height)
                first = Vector512.MultiplyAddEstimate(Vector512.Load(a), Vector512.Create(x[j]), first);
            (first + second).Store(y + top);
        }
    }

    /// <param name="Indices">Where its rows start among all indices; its columns follow them.</param>
    /// <param name="Upward">The entries of the way up before its own.</param>
    /// <param name="Downward">Those of the way down, up to its own and with them.</param>
    private readonly record struct Block(int Indices, int Pivots, int Rest, bool HasLast, long Upward, long Downward);
}
