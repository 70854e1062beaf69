using Stokesmith.Algebra.Memory;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;

namespace Stokesmith.Schemes;

/// <summary>Which linear solver a Taylor–Hood system gets, from the case's <c>linear_solver</c>, its dimension and its size.</summary>
/// <param name="StartsIterative">Whether it is the multigrid rather than LU.</param>
/// <param name="MayChange">Whether the other takes over if that one fails.</param>
/// <param name="Patience">The multigrid has stalled if this many steps do not divide the residual by ten.</param>
internal readonly record struct LinearChoice(bool StartsIterative, bool MayChange, int Patience)
{
    // In a solid the multigrid is the faster from about this many unknowns on. In the plane LU always is.
    private const int LeastSolidUnknowns = 10_000;

    // Up to about this size, LU in a solid takes less time than waiting long for a slow iteration.
    private const int MostQuickUnknowns = 100_000;
    private const int ShortPatience = 15, LongPatience = 60;

    // No LU in the plane takes less than this for each unknown.
    private const double LeastPlaneBytes = 1200;

    /// <summary>LU alone, as all other schemes have it.</summary>
    public static LinearChoice Direct => default;

    public static LinearChoice Of(FlowProblem problem, double unknowns)
    {
        bool isSolid = problem.Mesh.Dimension > 2;
        int patience = unknowns <= MostQuickUnknowns ? ShortPatience : LongPatience;
        return problem.Method.LinearSolver switch
        {
            LinearSolverKind.Multigrid => new(StartsIterative: true, MayChange: false, LongPatience),
            LinearSolverKind.Auto or LinearSolverKind.Petsc when isSolid => new(unknowns > LeastSolidUnknowns, MayChange: true, patience),
            LinearSolverKind.Auto => new(LeastPlaneBytes * unknowns > MemoryBudget.Total, MayChange: true, LongPatience),
            _ => Direct,
        };
    }
}
