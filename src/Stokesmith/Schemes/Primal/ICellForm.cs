using Stokesmith.Iterations;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// The cell integrals of a weak form in (u, p) at one <see cref="Stage"/>, without the load (f, v) and the boundary terms, which all
/// such schemes share. Each method adds to its last argument. Each thread needs its own form.
/// </summary>
internal interface ICellForm
{
    void AddResidual(int cell, ReadOnlySpan<double> state, Span<double> residual);

    void AddJacobian(int cell, ReadOnlySpan<double> state, Linearisation linearisation, Span<double> matrix);

    /// <summary>
    /// Adds the matrix M for which the residual is the steady one plus M(su − h). So Mu is the residual's derivative by the shift s,
    /// stabilization included, and M depends on the state where the test functions do.
    /// </summary>
    void AddMass(int cell, ReadOnlySpan<double> state, Span<double> matrix);
}
