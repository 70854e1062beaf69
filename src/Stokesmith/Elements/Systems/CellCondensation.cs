using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Sweeps;

namespace Stokesmith.Elements.Systems;

/// <summary>
/// One thread's means of eliminating a cell's interior unknowns i from its rim r, real or complex. What a cell keeps of that, its store,
/// is A_ii⁻¹, A_ii⁻¹·A_ir and A_ri. A complex matrix, vector or store has all its real parts first, and its transpose is the conjugate one.
/// </summary>
/// <param name="parts">1 for real numbers, and 2 for complex ones.</param>
internal sealed class CellCondensation(int rim, int interior, int parts)
{
    // Up to here a plain loop beats the calls to vector kernels.
    private const int FewEntries = 48;

    private readonly int size = rim + interior;
    private readonly double[] values = new double[parts * (rim + interior)], result = new double[parts * (rim + interior)];
    private double[] embedded = [];

    /// <summary>The global number of each of the cell's unknowns, which the caller fills in.</summary>
    public int[] Unknowns { get; } = new int[rim + interior];

    /// <summary>The cell's matrix by rows, which the caller fills in.</summary>
    public double[] Matrix => field ??= new double[parts * size * size];

    /// <summary>A_rr − A_ri·A_ii⁻¹·A_ir, after <see cref="Condense"/>.</summary>
    public double[] Rim => field ??= new double[parts * rim * rim];

    private int PartSize => interior * (interior + 2 * rim);

    /// <summary>False if the interior block is singular.</summary>
    /// <param name="order">The local unknowns, with those of the rim first.</param>
    public bool Condense(ReadOnlySpan<int> order, Span<double> store)
    {
        ReadOnlySpan<int> outer = order[..rim], inner = order[rim..];
        for (int part = 0; part < parts; part++)
            Extract(part, outer, outer, Rim.AsSpan(part * rim * rim));
        if (interior == 0)
            return true;
        for (int part = 0; part < parts; part++)
        {
            Extract(part, inner, inner, Inverse(store, part));
            Extract(part, inner, outer, Coupling(store, part));
            Solved(store, part).Clear();
        }

        if (!Invert(store))
            return false;
        for (int pair = 0; pair < parts * parts; pair++)
        {
            int a = pair / parts, b = pair % parts;
            Dense.MultiplyAdd(new(Inverse(store, a), interior, interior), new(Coupling(store, b), interior, rim),
                new(Solved(store, a ^ b), interior, rim), Sign(a, b));
        }

        for (int part = 0; part < parts; part++)
            Extract(part, outer, inner, Coupling(store, part));
        for (int pair = 0; pair < parts * parts; pair++)
        {
            int a = pair / parts, b = pair % parts;
            Dense.MultiplyAdd(new(Coupling(store, a), rim, interior), new(Solved(store, b), interior, rim),
                new(Rim.AsSpan((a ^ b) * rim * rim), rim, rim), -Sign(a, b));
        }

        return true;
    }

    /// <summary>x_i ← A_ii⁻¹·b_i and b_r ← b_r − A_ri·x_i; transposed, b_r ← b_r − (A_ii⁻¹·A_ir)ᵀ·b_i.</summary>
    public void Eliminate(int[] order, ReadOnlySpan<double> store, double[] x, bool transposed)
    {
        Gather(order, x);
        result.AsSpan().Clear();
        if (transposed)
        {
            MultiplyAdd(store[(interior * interior)..], values, rim.., result, ..rim, -1, true);
        }
        else
        {
            MultiplyAdd(store, values, rim.., result, rim.., 1, false);
            MultiplyAdd(store[(interior * (interior + rim))..], result, rim.., result, ..rim, -1, false);
            WriteInterior(order, result, x);
        }

        for (int part = 0; part < parts; part++)
        {
            for (int i = 0, offset = part * (x.Length / 2); i < rim; i++)
                x[offset + Unknowns[order[i]]] += result[part * size + i];
        }
    }

    /// <summary>x_i ← x_i − A_ii⁻¹·A_ir·x_r; transposed, x_i ← A_ii⁻ᵀ(b_i − A_riᵀ·x_r).</summary>
    public void Recover(int[] order, ReadOnlySpan<double> store, double[] x, bool transposed)
    {
        Gather(order, x);
        MultiplyAdd(store[(interior * (transposed ? interior + rim : interior))..], values, ..rim, values, rim.., -1, transposed);
        if (transposed)
        {
            result.AsSpan().Clear();
            MultiplyAdd(store, values, rim.., result, rim.., 1, true);
        }

        WriteInterior(order, transposed ? result : values, x);
    }

    /// <summary>Writes a cell's store as a block whose pivots are the interior unknowns.</summary>
    public unsafe void Write(ReadOnlySpan<double> store, BlockSweep sweep, int block)
    {
        fixed (double* inverse = store)
        {
            sweep.Write(block, BlockPart.First, new(inverse, interior, 1, PartSize));
            sweep.Write(block, BlockPart.Upper, new(inverse + interior * interior, rim, 1, PartSize));
            sweep.Write(block, BlockPart.Lower, new(inverse + interior * (interior + rim), interior, 1, PartSize));
        }
    }

    // The product of parts a and b belongs to the part a xor b, with this sign.
    private static double Sign(int a, int b) => (a & b) == 1 ? -1 : 1;

    // y += factor·A·x, or factor·Aᵀ·x, for a real row-major A.
    private static void MultiplyAdd(ReadOnlySpan<double> a, ReadOnlySpan<double> x, Span<double> y, double factor, bool transposed)
    {
        if (transposed)
        {
            for (int i = 0; i < x.Length; i++)
                Vectors.AddScaled(y, factor * x[i], a.Slice(i * y.Length, y.Length));
        }
        else if (x.Length * y.Length > FewEntries)
        {
            for (int i = 0; i < y.Length; i++)
                y[i] += factor * Vectors.Dot(a.Slice(i * x.Length, x.Length), x);
        }
        else
        {
            for (int i = 0, at = 0; i < y.Length; i++)
            {
                double sum = 0;
                foreach (double value in x)
                    sum += a[at++] * value;
                y[i] += factor * sum;
            }
        }
    }

    private void MultiplyAdd(ReadOnlySpan<double> block, double[] x, Range from, double[] y, Range to, double factor, bool transposed)
    {
        for (int a = 0; a < parts; a++)
        {
            for (int b = 0; b < parts; b++)
            {
                double sign = transposed && a == 1 ? -Sign(a, b) : Sign(a, b);
                var target = y.AsSpan((a ^ b) * size, size)[to];
                MultiplyAdd(block[(a * PartSize)..], x.AsSpan(b * size, size)[from], target, sign * factor, transposed);
            }
        }
    }

    private Span<double> Inverse(Span<double> store, int part) => store.Slice(part * PartSize, interior * interior);

    private Span<double> Solved(Span<double> store, int part) => store.Slice(part * PartSize + interior * interior, interior * rim);

    private Span<double> Coupling(Span<double> store, int part) => store.Slice((part + 1) * PartSize - interior * rim, interior * rim);

    // The inverse of the real matrix [P −Q; Q P] has the same form, with the parts of (P + iQ)⁻¹.
    private bool Invert(Span<double> store)
    {
        if (parts == 1)
            return Dense.Invert(Inverse(store, 0), interior);
        int n = interior, wide = 2 * n;
        Span<double> real = Inverse(store, 0), imaginary = Inverse(store, 1);
        embedded = embedded.Length > 0 ? embedded : new double[wide * wide];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                embedded[i * wide + j] = embedded[(n + i) * wide + n + j] = real[i * n + j];
                embedded[(n + i) * wide + j] = imaginary[i * n + j];
                embedded[i * wide + n + j] = -imaginary[i * n + j];
            }
        }

        bool isRegular = Dense.Invert(embedded, wide);
        for (int i = 0; i < n; i++)
        {
            embedded.AsSpan(i * wide, n).CopyTo(real[(i * n)..]);
            embedded.AsSpan((n + i) * wide, n).CopyTo(imaginary[(i * n)..]);
        }

        return isRegular;
    }

    private unsafe void Extract(int part, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Span<double> block)
    {
        nint n = size;
        fixed (double* matrix = &Matrix[part * size * size], first = block[..(rows.Length * columns.Length)])
        {
            double* target = first;
            foreach (int row in rows)
            {
                double* source = matrix + row * n;
                foreach (int column in columns)
                    *target++ = source[column];
            }
        }
    }

    private void Gather(int[] order, double[] x)
    {
        for (int part = 0; part < parts; part++)
        {
            for (int i = 0, offset = part * (x.Length / 2); i < size; i++)
                values[part * size + i] = x[offset + Unknowns[order[i]]];
        }
    }

    private void WriteInterior(int[] order, double[] local, double[] x)
    {
        for (int part = 0; part < parts; part++)
        {
            for (int i = rim, offset = part * (x.Length / 2); i < size; i++)
                x[offset + Unknowns[order[i]]] = local[part * size + i];
        }
    }
}
