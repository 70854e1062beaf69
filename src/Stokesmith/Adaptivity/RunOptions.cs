using Stokesmith.Adaptivity.Stability;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Flows.Fields;

namespace Stokesmith.Adaptivity;

/// <summary>A nonlinear step has ended.</summary>
/// <param name="Level">From 1.</param>
/// <param name="Increment">η_L.</param>
internal readonly record struct StepProgress(int Level, int Unknowns, int Step, double Increment, double Continuation);

/// <summary>
/// How to run a problem; nothing here changes its answer beyond the reported error. The callbacks come on the calling thread.
/// </summary>
internal sealed record RunOptions
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Ends the run with status <see cref="RunStatus.Interrupted"/> and the last finished level.</summary>
    public CancellationToken Cancellation { get; init; }

    public Action<StepProgress>? OnStep { get; init; }

    /// <summary>Called after each level with the run so far, as it would stand if it were interrupted now.</summary>
    public Action<RunResult>? OnLevel { get; init; }

    /// <summary>Called as soon as a flow is known to be the last, before its level is reported.</summary>
    public Action<FlowField>? OnLastFlow { get; init; }

    /// <summary>Called after each step of time.</summary>
    public Action<TimeProgress>? OnTime { get; init; }

    /// <summary>Gets the frames of a flow in time as they come. None is kept.</summary>
    public Action<TimeFrame>? OnFrame { get; init; }

    /// <summary>Gets the state within a pass, once in each <see cref="CheckpointInterval"/> and when the run is interrupted.</summary>
    public Action<Checkpoint>? OnCheckpoint { get; init; }

    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>Called after each mesh of the search for a critical value.</summary>
    public Action<CriticalResult>? OnCritical { get; init; }

    /// <summary>A flow of a similar problem to start the first mesh's iteration from.</summary>
    public FlowField? Guess { get; init; }

    /// <summary>Where an earlier run of the same problem stood; its tolerances and budgets may have differed.</summary>
    public Checkpoint? Resume { get; init; }
}
