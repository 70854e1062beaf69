using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Entries;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Algebra.Multifrontal;

/// <summary>
/// The partial factorisation of one front. Its fully summed unknowns, the candidates, are its own and then those that its
/// children delayed. A candidate without an acceptable pivot is delayed in turn, and joins the Schur complement ahead of the border.
/// </summary>
internal abstract unsafe class FrontFactors<T>(Front front, TreeSchedule.Load load, bool isSymmetric) where T : unmanaged, IEntry<T>
{
    protected const int Panel = 4;
    private double threshold;

    public Front Front { get; } = front;

    public bool IsSymmetric => isSymmetric;

    public int Candidates { get; private set; }

    public int Eliminated { get; private set; }

    public int Delayed => Candidates - Eliminated;

    public int Order { get; private set; }

    /// <summary>The candidates' columns, Order × Candidates: L, with the triangle of U above it.</summary>
    public T* Lower { get; private set; }

    /// <summary>The rest of the candidates' rows, transposed: Border × Candidates. A symmetric front has none.</summary>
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

    public double SmallestPivot { get; private set; }

    protected TreeSchedule.Load Load => load;

    /// <summary>Avoids the strides at which a row falls into few cache sets.</summary>
    public static int Stride(int rows) => rows >= 128 && rows % 32 == 0 ? rows + 4 : rows;

    /// <summary>Takes zeroed room for the factors.</summary>
    [MethodImpl(Compile.Hot)]
    public void Allocate(int candidates, Arena arena)
    {
        Candidates = candidates;
        Order = candidates + Front.Border;
        LowerStride = Stride(Order);
        UpperStride = isSymmetric ? 0 : Stride(Front.Border);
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
    public void Eliminate(double pivotThreshold)
    {
        threshold = pivotThreshold;
        SmallestPivot = 1;
        Eliminated = 0;
        EliminateCandidates();
        Finish();
    }

    /// <summary>Writes the Schur complement, but for what the children add to the border's own block.</summary>
    public abstract void FormSchur();

    /// <summary>Does to the candidates' values what pivoting did to their rows besides exchanging them, or the transpose of that.</summary>
    public virtual void Shear(T* x, bool transposed)
    {
    }

    [MethodImpl(Compile.Hot)]
    protected static void Swap(T* x, T* y, nint n, nint stride = 1)
    {
        for (nint i = 0; i < n * stride; i += stride)
            (x[i], y[i]) = (y[i], x[i]);
    }

    protected void EliminateCandidates()
    {
        for (int before = -1; before < Eliminated && Eliminated < Candidates;)
        {
            before = Eliminated;
            Eliminated = Factorise(before, Candidates);
        }
    }

    /// <summary>Whether a pivot of this size will do in a column with that largest entry. If so, it is taken as used.</summary>
    [MethodImpl(Compile.Inline)]
    protected bool Accepts(double pivot, double largest)
    {
        if (!(pivot >= threshold * largest && pivot >= T.SmallestNormal && double.IsFinite(pivot)))
            return false;
        SmallestPivot = double.MinNative(SmallestPivot, pivot);
        return true;
    }

    /// <summary>What is left to do once no candidate finds a pivot.</summary>
    protected abstract void Finish();

    /// <summary>Eliminates among a few columns one by one, and returns where their pivots end.</summary>
    protected abstract int FactorisePanel(int k, int end);

    /// <summary>Applies the pivots first ≤ k &lt; done to the columns from ≤ j &lt; to.</summary>
    protected abstract void Update(int first, int done, int from, int to);

    protected abstract void SwapColumns(int i, int j);

    /// <summary>Subtracts from a block the product of its rows of L and its columns of U over the pivots first ≤ k &lt; done.</summary>
    [MethodImpl(Compile.Inline)]
    protected void Subtract(int top, int bottom, int first, int done, int from, int to)
    {
        nint stride = LowerStride;
        T* left = Lower + first * stride + top, columns = Lower + from * stride;
        T.Subtract(
            new(bottom - top, to - from, done - first, left, stride, columns + first, 1, stride, columns + top, stride),
                load.ThreadsPerFront);
    }

    /// <summary>
    /// Recursive elimination of the columns first ≤ j &lt; end. Returns where the pivots end; the columns from there on found none,
    /// but are up to date.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int Factorise(int first, int end)
    {
        if (end - first <= Panel)
            return FactorisePanel(first, end);
        int middle = first + ((end - first) / 2 + Panel - 1) / Panel * Panel;
        int done = Factorise(first, middle), failed = middle - done;
        if (first < done)
            Update(first, done, middle, end);
        for (int j = 0; j < Math.Min(failed, end - middle); j++)
            SwapColumns(done + j, end - 1 - j);
        int result = Factorise(done, end - failed);
        if (done < result && failed > 0)
            Update(done, result, end - failed, end);
        return result;
    }
}
