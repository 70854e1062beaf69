using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Entries;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Algebra.Sweeps;

namespace Stokesmith.Algebra.Multifrontal;

/// <summary>The multifrontal factorisation: each front is summed, partly factorised, and leaves a Schur complement to its parent.</summary>
internal sealed unsafe class Factors<T> : IFactors where T : unmanaged, IEntry<T>
{
    private readonly SparseMatrix matrix;
    private readonly Equilibration scaling;
    private readonly AssemblyTree tree;
    private readonly TreeSchedule.Load load = new();
    private readonly FrontFactors<T>[] fronts;
    private readonly Arena arena;
    private readonly Substitution<T> substitution;

    public Factors(SparseMatrix matrix, Equilibration scaling, bool symmetric)
    {
        this.matrix = matrix;
        this.scaling = scaling;
        tree = matrix.Pattern.Tree;
        fronts = new FrontFactors<T>[tree.Fronts.Length];
        long entries = 0, unknowns = 0;
        foreach (var front in tree.Fronts)
        {
            fronts[front.Index] = symmetric ? new FrontLdl<T>(front, load) : new FrontLU<T>(front, load);
            int upper = symmetric ? 0 : FrontFactors<T>.Stride(front.Border);
            entries += (long)front.Pivots * (FrontFactors<T>.Stride(front.Pivots + front.Border) + upper);
            unknowns += front.Pivots + front.Border;
        }
        // Besides the factors, a few of the largest Schur complements live at once, and a solve has a vector for each front.
        long passing = 4L * tree.LargestBorder * tree.LargestBorder + unknowns;
        MemoryBudget.Require((entries + passing) * sizeof(T), "the factorisation", matrix.Pattern.Size);
        arena = new Arena(entries * sizeof(T), matrix.Pattern.Size);
        substitution = new Substitution<T>(tree, fronts);
    }

    public double Flops { get; private set; }

    public long Entries { get; private set; }

    public double SmallestPivot { get; private set; }

    public void Factorise(double threshold)
    {
        arena.Reset();
        try
        {
            tree.Schedule.Upward(() => new FrontAssembler<T>(matrix, scaling), (work, front) => Factorise(work, front, threshold), load);
        }
        finally
        {
            foreach (var lu in fronts)
                ReleaseSchur(lu);
        }
        Flops = 0;
        Entries = 0;
        SmallestPivot = fronts[^1].Delayed > 0 ? 0 : 1;
        foreach (var lu in fronts)
        {
            Flops += (T.IsComplex ? 4 : 1) * (lu.IsSymmetric ? 0.5 : 1) * Front.Flops(lu.Eliminated, lu.Order - lu.Eliminated);
            Entries += lu.Eliminated * (2L * lu.Order - lu.Eliminated) / (lu.IsSymmetric ? 2 : 1);
            SmallestPivot = Math.Min(SmallestPivot, lu.SmallestPivot);
        }
        substitution.Prepare();
    }

    public int NegativePivots()
    {
        int count = 0;
        foreach (var lu in fronts)
        {
            for (int k = 0; k < lu.Eliminated; k++)
                count += lu.Lower[k * lu.LowerStride + k].RealPart < 0 ? 1 : 0;
        }
        return count;
    }

    public void Substitute(double[] vector, bool transposed) => substitution.Run(vector, transposed);

    /// <inheritdoc cref="FrontBlocks{T}.AddTo"/>
    public void AddTo(BlockSweep sweep, int[] numbers) => new FrontBlocks<T>(matrix.Pattern, fronts, scaling).AddTo(sweep, numbers);

    public void Dispose() => arena.Dispose();

    private static void ReleaseSchur(FrontFactors<T> lu)
    {
        NativeMemory.Free(lu.Schur);
        lu.Schur = null;
    }

    [MethodImpl(Compile.Hot)]
    private void Factorise(FrontAssembler<T> assembler, Front front, double threshold)
    {
        var lu = fronts[front.Index];
        int candidates = front.Pivots;
        foreach (var child in front.Children)
        {
            fronts[child.Index].DelayedInParent = candidates;
            candidates += fronts[child.Index].Delayed;
        }
        lu.Allocate(candidates, arena);
        assembler.AddMatrix(lu);
        foreach (var child in front.Children)
            assembler.AddToFactors(lu, fronts[child.Index]);

        lu.Eliminate(threshold);
        long order = lu.Delayed + front.Border;
        lu.Schur = (T*)NativeMemory.Alloc((nuint)(order * order * sizeof(T)));
        lu.FormSchur();
        foreach (var child in front.Children)
        {
            assembler.AddToSchur(lu, fronts[child.Index]);
            ReleaseSchur(fronts[child.Index]);
        }
    }
}
