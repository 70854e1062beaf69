using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Entries;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Multifrontal;

/// <summary>
/// The partial LDLᵀ factorisation of a symmetric front, in half the work and room of LU. Only lower triangles are read. Every pivot is a
/// diagonal entry, so D is diagonal, and by Sylvester's law its signs are those of the matrix's eigenvalues.
/// </summary>
/// <remarks>
/// A front without a border cannot hope for a parent to mend a small diagonal. It adds one unknown to another instead, which keeps the
/// signs as well, and does the work of a 2 × 2 pivot.
/// </remarks>
internal sealed unsafe class FrontLdl<T>(Front front, TreeSchedule.Load load) : FrontFactors<T>(front, load, isSymmetric: true)
    where T : unmanaged, IEntry<T>
{
    // A triangle is updated in strips of this many columns.
    private const int Strip = 64;

    private List<(int Target, int Source, T Sign)>? shears;

    public override void Shear(T* x, bool transposed)
    {
        for (int i = 0; i < shears?.Count; i++)
        {
            var (target, source, sign) = shears[transposed ? shears.Count - 1 - i : i];
            if (transposed)
                x[source] += sign * x[target];
            else
                x[target] += sign * x[source];
        }
    }

    [MethodImpl(Compile.Hot)]
    public override void FormSchur()
    {
        int delayed = Delayed, border = Front.Border, order = delayed + border;
        if (Eliminated == 0)
            NativeMemory.Clear(Schur, (nuint)((long)order * order * sizeof(T)));

        // The parent puts the delayed unknowns after its own, so their rows are needed as well as their columns.
        for (nint j = 0; j < delayed; j++)
        {
            for (nint i = j; i < order; i++)
                Schur[j * order + i] = Schur[i * order + j] = Lower[(Eliminated + j) * LowerStride + Eliminated + i];
        }

        int strips = Eliminated == 0 ? 0 : (border + Strip - 1) / Strip;
        if (strips > 2 && Load.ThreadsPerFront is > 1 and var threads)
        {
            Workers.Share(strips, threads, FormStrip);
            return;
        }
        for (int strip = 0; strip < strips; strip++)
            FormStrip(strip);
    }

    protected override void Finish()
    {
        shears = null;
        for (int before = -1; Front.Border == 0 && before < Eliminated && Delayed > 0 && EnlargeDiagonal();)
        {
            before = Eliminated;
            EliminateCandidates();
        }
    }

    [MethodImpl(Compile.Hot)]
    protected override int FactorisePanel(int k, int end)
    {
        for (int untried = end; k < untried;)
        {
            T* column = Lower + k * LowerStride;
            if (!Accepts(column[k].Size, T.LargestSize(column + k, Order - k)))
            {
                SwapColumns(k, --untried);
                continue;
            }
            T inverse = T.From(1) / column[k];
            for (int j = k + 1; j < end; j++)
                T.AddScaled(Lower + j * LowerStride + j, -column[j] * inverse, column + j, Order - j);
            T.ScaleAndFlush(column + k + 1, inverse, Order - k - 1);
            k++;
        }
        return k;
    }

    // The rows of DLᵀ are written where LU has those of U.
    [MethodImpl(Compile.Hot)]
    protected override void Update(int first, int done, int from, int to)
    {
        nint stride = LowerStride;
        for (int left = from; left < to; left += Strip)
        {
            int right = Math.Min(left + Strip, to);
            for (nint k = first; k < done; k++)
            {
                T pivot = Lower[k * stride + k];
                for (nint j = left; j < right; j++)
                    Lower[j * stride + k] = pivot * Lower[k * stride + j];
            }
            Subtract(left, Order, first, done, left, right);
        }
    }

    /// <summary>Exchanges two unknowns, in the rows as well as the columns.</summary>
    [MethodImpl(Compile.Hot)]
    protected override void SwapColumns(int i, int j)
    {
        if (i == j)
            return;
        (i, j) = (Math.Min(i, j), Math.Max(i, j));
        nint stride = LowerStride;
        T* left = Lower + i * stride, right = Lower + j * stride;
        Swap(Lower + i, Lower + j, i, stride);
        (left[i], right[j]) = (right[j], left[i]);
        for (nint k = i + 1; k < j; k++)
            (left[k], Lower[k * stride + j]) = (Lower[k * stride + j], left[k]);
        Swap(left + j + 1, right + j + 1, Order - j - 1);
        (Permutations[i], Permutations[j]) = (Permutations[j], Permutations[i]);
        (Permutations[Candidates + i], Permutations[Candidates + j]) = (Permutations[i], Permutations[j]);
    }

    // This is one strip of −L·(DLᵀ) for the border's rows of L, from the diagonal down.
    [MethodImpl(Compile.Hot)]
    private void FormStrip(int strip)
    {
        int left = strip * Strip, width = Math.Min(Strip, Front.Border - left);
        nint order = Delayed + Front.Border;
        T* rows = Lower + Candidates + left, scaled = (T*)NativeMemory.AllocZeroed((nuint)((long)width * Eliminated * sizeof(T)));
        for (nint k = 0; k < Eliminated; k++)
            T.AddScaled(scaled + k * width, Lower[k * LowerStride + k], rows + k * LowerStride, width);
        T* corner = Schur + (Delayed + left) * (order + 1);
        T.Subtract(new(Front.Border - left, width, Eliminated, rows, LowerStride, scaled, width, 1, corner, order) { Overwrite = true }, 1);
        NativeMemory.Free(scaled);
    }

    // With a_pq the largest entry that is left, adding ±(row and column q) to p makes a_pp + a_qq ± 2a_pq the largest of its column.
    private bool EnlargeDiagonal()
    {
        ref T At(int i, int j) => ref Lower[Math.Min(i, j) * LowerStride + Math.Max(i, j)];
        int p = Eliminated, q = Eliminated;
        for (int j = Eliminated; j < Order; j++)
        {
            for (int i = j + 1; i < Order; i++)
            {
                if (p == q || At(i, j).Size > At(p, q).Size)
                    (p, q) = (j, i);
            }
        }
        if (p == q || !(At(p, q).Size >= T.SmallestNormal))
            return false;

        T sign = T.From((At(p, p) + At(q, q)).RealPart * At(p, q).RealPart < 0 ? -1 : 1);
        T diagonal = At(p, p) + At(q, q) + T.From(2) * sign * At(p, q);
        for (int k = 0; k < Order; k++)
            At(p, k) += sign * At(q, k);
        At(p, p) = diagonal;
        (shears ??= []).Add((Permutations[p], Permutations[q], sign));
        return true;
    }
}
