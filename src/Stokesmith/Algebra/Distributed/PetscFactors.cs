using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra.Distributed;

/// <summary>The first rank's handle on factors that are spread over all ranks.</summary>
internal sealed class PetscFactors(Ranks ranks, SparseMatrix matrix, Equilibration scaling) : IFactors
{
    private readonly int system = ranks.NameSystem();

    /// <summary>PETSc does not report its pivots, so a tiny one is assumed, and every matrix is tested for being singular.</summary>
    public double SmallestPivot => double.Epsilon;

    public void Factorise(double threshold) =>
        ranks.Ask(new Request(RankTask.Factorise, system, threshold, matrix.Pattern.Tree.Entries), new RowSource(matrix, scaling));

    public void Substitute(double[] vector, bool transposed) =>
        ranks.Ask(new Request(transposed ? RankTask.SolveTransposed : RankTask.Solve, system), vector: vector);

    public void Dispose() => ranks.Ask(new Request(RankTask.Destroy, system));
}
