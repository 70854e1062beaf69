using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra;

/// <summary>A direct solver for one <see cref="SparseMatrix"/>. It serves one caller at a time.</summary>
internal interface ILinearSolver : IDisposable
{
    /// <summary>Factorises the matrix's current values; may be called again when they change.</summary>
    void Factorise();

    /// <summary>Solves to working accuracy. The matrix must be as it was factorised.</summary>
    void Solve(ReadOnlySpan<double> rhs, Span<double> x, bool transposed = false);

    /// <summary>One unchecked pass through the factors, for preconditioning. The matrix may have changed.</summary>
    void Apply(ReadOnlySpan<double> rhs, Span<double> x, bool transposed = false);
}
