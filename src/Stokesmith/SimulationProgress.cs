using Stokesmith.Adaptivity;

namespace Stokesmith;

/// <summary>News of a run: a nonlinear step has ended, or a mesh is finished.</summary>
public sealed class SimulationProgress
{
    internal SimulationProgress(StepProgress step)
    {
        Level = step.Level;
        Unknowns = step.Unknowns;
        Iteration = step.Step;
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

    /// <summary>The nonlinear steps so far on this mesh.</summary>
    public int Iteration { get; }

    /// <summary>The mesh's figures once it is finished; null while its iteration goes on.</summary>
    public SimulationLevel? Finished { get; }

    /// <summary>
    /// How far a finished mesh is from the goal: the largest ratio of an error, proven or estimated, to its tolerance.
    /// Null during the iteration, without a tolerance, or while an error is unknown.
    /// </summary>
    public double? ErrorOverTolerance { get; }

    /// <summary>One line for people.</summary>
    public override string ToString() => Finished is null
        ? FormattableString.Invariant($"level {Level}: {Unknowns} unknowns, iteration {Iteration}")
        : FormattableString.Invariant($"level {Level}: {Finished}");
}
