using Stokesmith.Iterations;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// The cell integrals of a weak form in (u₁, u₂, p), without the load (f, v) and the boundary terms, which all such schemes share.
/// Both methods add to their last argument. Each thread gets its own.
/// </summary>
internal interface ICellForm
{
    void AddResidual(int cell, ReadOnlySpan<double> state, Span<double> residual);

    void AddJacobian(int cell, ReadOnlySpan<double> state, Linearisation linearisation, Span<double> matrix);
}
