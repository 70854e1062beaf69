namespace Stokesmith.Runtime;

/// <summary>A solve failed: a singular system, or an iteration that does not converge. The run ends with status <c>failed</c>.</summary>
internal class SolverException(string message) : Exception(message);

/// <summary>An iterative linear solve did not reach its tolerance, and no other solver can take over.</summary>
internal sealed class StalledSolveException(string message) : SolverException(message);

/// <summary>The next step would not fit in memory. The run ends with status <c>budget</c>.</summary>
internal sealed class MemoryBudgetException(string message) : Exception(message);
