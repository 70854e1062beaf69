using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Unsteady;

namespace Stokesmith;

/// <summary>News of a run: a nonlinear step or a step of time has ended, or a mesh is finished.</summary>
public sealed class SimulationProgress
{
    internal SimulationProgress(StepProgress step)
    {
        Level = step.Level;
        Unknowns = step.Unknowns;
        Iteration = step.Step;
    }

    internal SimulationProgress(TimeProgress step)
    {
        Level = step.Level;
        Unknowns = step.Unknowns;
        Iteration = step.Steps;
        Time = step.Time;
        Remaining = step.SecondsLeft is { } seconds && seconds < TimeSpan.MaxValue.TotalSeconds ? TimeSpan.FromSeconds(seconds) : null;
    }

    internal SimulationProgress(RunResult soFar)
    {
        Level = soFar.Levels.Count;
        Unknowns = soFar.Final.Unknowns;
        Iteration = soFar.Final.Iterations;
        Finished = new SimulationLevel(soFar.Final);
        ErrorOverTolerance = soFar.Final.ErrorOverTolerance;
    }

    /// <summary>Which mesh this is, from 1.</summary>
    public int Level { get; }

    /// <summary>The unknowns on this mesh.</summary>
    public long Unknowns { get; }

    /// <summary>The nonlinear steps so far on this mesh or, with a <see cref="Time"/>, the steps of time.</summary>
    public int Iteration { get; }

    /// <summary>The time that the flow has reached on this mesh; null unless a step of time has ended.</summary>
    public double? Time { get; }

    /// <summary>About how long this mesh will still take; null while nothing says. Further meshes may follow.</summary>
    public TimeSpan? Remaining { get; }

    /// <summary>The mesh's figures once it is finished; null while its iteration goes on.</summary>
    public SimulationLevel? Finished { get; }

    /// <summary>
    /// How far a finished mesh is from the goal: the largest ratio of an error, proven or estimated, to its tolerance.
    /// Null during the iteration, without a tolerance, or while an error is unknown.
    /// </summary>
    public double? ErrorOverTolerance { get; }

    /// <summary>One line for people.</summary>
    public override string ToString() => Time is { } time
        ? FormattableString.Invariant($"level {Level}: {Unknowns} unknowns, step {Iteration}, t = {time:G4}")
        : Finished is null
        ? FormattableString.Invariant($"level {Level}: {Unknowns} unknowns, iteration {Iteration}")
        : FormattableString.Invariant($"level {Level}: {Finished}");
}
