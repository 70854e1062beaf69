using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra;

/// <summary>The one place where callers get a solver. Which one is ambient, so that runs on different threads may differ.</summary>
internal static class LinearSolvers
{
    private static readonly AsyncLocal<SolverScope?> Current = new();

    /// <param name="symmetric">A promise that the matrix equals its transpose.</param>
    public delegate ILinearSolver Factory(SparseMatrix matrix, bool symmetric);

    /// <inheritdoc cref="Factory"/>
    public static ILinearSolver Create(SparseMatrix matrix, bool symmetric = false) =>
        Current.Value?.Factory?.Invoke(matrix, symmetric) ?? new DirectSolver(matrix, symmetric);

    /// <summary>Sets the choice until the result is disposed; null is the built-in solver.</summary>
    public static IDisposable Use(Factory? factory) => Current.Value = new SolverScope(factory, Current.Value);

    private sealed record SolverScope(Factory? Factory, SolverScope? Outer) : IDisposable
    {
        public void Dispose() => Current.Value = Outer;
    }
}
