namespace Stokesmith;

/// <summary>How a run ended. Only <see cref="Converged"/> is success.</summary>
public enum SimulationStatus
{
    /// <summary>It finished, and every tolerance that was asked for is met.</summary>
    Converged = 1,

    /// <summary>A budget, the memory or the problem itself kept it from meeting a tolerance.</summary>
    Budget = 2,

    /// <summary>The solver failed; the result is that of the last good mesh, if there was one.</summary>
    Failed = 3,

    /// <summary>It was cancelled; the result is that of the last finished mesh, if there was one.</summary>
    Interrupted = 4,
}
