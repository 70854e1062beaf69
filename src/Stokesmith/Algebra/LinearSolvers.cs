namespace Stokesmith.Algebra;

/// <summary>The one place where callers get a solver.</summary>
internal static class LinearSolvers
{
    /// <param name="symmetric">A promise that the matrix equals its transpose.</param>
    public static ILinearSolver Create(SparseMatrix matrix, bool symmetric = false) => new MultifrontalSolver(matrix, symmetric);
}
