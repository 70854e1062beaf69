using Stokesmith.Adaptivity.Stability;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Adaptivity;

internal enum RunStatus { Converged, Budget, Failed, Interrupted }

/// <summary>The last good level's flow.</summary>
/// <param name="Indicators">One per cell; all zero without an estimator.</param>
/// <param name="CellData">Further values per cell that the estimator adds to the solution file, by name.</param>
internal sealed record FinalFlow(FlowField Field, double[] Indicators, IReadOnlyDictionary<string, double[]> CellData)
{
    public ModePictures Modes { get; init; } = ModePictures.None;
}

/// <summary>How a run ended, and all that it found.</summary>
/// <param name="Levels">Every finished mesh in turn; empty if the run ended on the first.</param>
/// <param name="Flow">Null if there is no level.</param>
internal sealed record RunResult(FlowProblem Problem, RunStatus Status, IReadOnlyList<LevelResult> Levels, FinalFlow? Flow)
{
    /// <summary>Why the run did not converge, and what to try.</summary>
    public string? Message { get; init; }

    /// <summary>Why there is no proven bound; null if there is one.</summary>
    public string? NoBoundReason { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Wall seconds by phase.</summary>
    public IReadOnlyDictionary<string, double> Phases { get; init; } = new Dictionary<string, double>();

    /// <summary>All that is needed to go on from the last level; null if there is none.</summary>
    public Checkpoint? Checkpoint { get; init; }

    /// <summary>Of the last level of a flow in time, whose <see cref="Flow"/> is that at the end; null for a steady flow.</summary>
    public TimeHistory? History { get; init; }

    /// <summary>The steady problem with the data that belong to the <see cref="Flow"/>.</summary>
    public FlowProblem FinalProblem => History is null ? Problem : Problem.At(History.FinalTime);

    /// <summary>Whether the run ended because no mesh can meet a tolerance. Its status is then that of a spent budget.</summary>
    public bool HasImpossibleTolerance { get; init; }

    /// <summary>Null without a flow, and for a fluid at rest.</summary>
    public ReynoldsNumber? Reynolds => History is not null ? History.Reynolds
        : Flow?.Field is { } flow ? flow.Derived.Get(() => ReynoldsNumber.Of(Problem, flow)) : null;

    public LevelResult Final => Levels[^1];
}
