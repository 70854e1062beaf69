using System.Runtime.CompilerServices;

namespace Stokesmith.Algebra.Kernels;

/// <summary>A matrix whose entry (i, j) is at i·Stride + j of a span. A longer stride makes it a block of a wider one.</summary>
internal readonly ref struct MatrixSpan
{
    [MethodImpl(Compile.Inline)]
    public MatrixSpan(Span<double> entries, int rows, int columns, int stride)
    {
        Entries = entries[..(rows == 0 ? 0 : (rows - 1) * stride + columns)];
        Rows = rows;
        Columns = columns;
        Stride = stride;
    }

    [MethodImpl(Compile.Inline)]
    public MatrixSpan(Span<double> entries, int rows, int columns)
        : this(entries, rows, columns, columns)
    {
    }

    public Span<double> Entries { get; }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }
}

/// <summary>A <see cref="MatrixSpan"/> that is only read.</summary>
internal readonly ref struct ReadOnlyMatrixSpan
{
    [MethodImpl(Compile.Inline)]
    public ReadOnlyMatrixSpan(ReadOnlySpan<double> entries, int rows, int columns, int stride)
    {
        Entries = entries[..(rows == 0 ? 0 : (rows - 1) * stride + columns)];
        Rows = rows;
        Columns = columns;
        Stride = stride;
    }

    [MethodImpl(Compile.Inline)]
    public ReadOnlyMatrixSpan(ReadOnlySpan<double> entries, int rows, int columns)
        : this(entries, rows, columns, columns)
    {
    }

    public ReadOnlySpan<double> Entries { get; }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }
}
