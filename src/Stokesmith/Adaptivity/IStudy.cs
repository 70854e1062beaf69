using Stokesmith.Adaptivity.Stability;
using Stokesmith.Adaptivity.Studies;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Flows;
using Stokesmith.Iterations;

namespace Stokesmith.Adaptivity;

/// <summary>
/// All the work on one mesh after another. For each mesh the loop calls <see cref="Solve"/>, <see cref="Estimate"/>,
/// <see cref="Reconsider"/> while it has no next level, <see cref="Report"/>, and <see cref="MoveTo"/> unless the run ends.
/// </summary>
internal interface IStudy : IDisposable
{
    /// <summary>On the present mesh, as far as its errors are known.</summary>
    Verdict Verdict { get; }

    /// <summary>Why no mesh can have a proven bound; null if some may.</summary>
    string? WhyNeverProven { get; }

    /// <summary>Why the present mesh has not found what was asked, whatever the tolerances are; null if it has.</summary>
    string? WhyUnanswered => null;

    /// <summary>Solves on the present mesh, which follows these levels.</summary>
    void Solve(IReadOnlyList<LevelResult> earlier);

    /// <summary>Finds the errors that the tolerances ask for.</summary>
    void Estimate();

    /// <summary>What the next level should achieve; null if a finer mesh would serve no purpose.</summary>
    Demand? Demand();

    /// <summary>
    /// Does work that only a run's last mesh deserves, and returns whether the demand must be read again because of it.
    /// </summary>
    /// <param name="atLimit">Whether a budget makes this mesh the last, and not the tolerances.</param>
    bool Reconsider(bool atLimit);

    LevelReport Report(bool isLast);

    /// <summary>Leaves the present mesh and frees its memory, except for the flow from which the next one starts.</summary>
    void MoveTo(NextLevel next);

    /// <summary>What is doubtful about the flow on which the run ends.</summary>
    IEnumerable<string> ClosingWarnings();

    /// <summary>The study that the problem asks for.</summary>
    static IStudy For(FlowProblem problem, Singularities singularities, RunOptions options) =>
        problem.Time is not null ? new TransientStudy(problem, singularities, options)
        : problem.Stability?.Tolerance is null ? new SteadyStudy(problem, singularities, options)
        : new ModeStudy(problem, singularities, options);
}

/// <summary>What a run keeps of a finished mesh.</summary>
/// <param name="Figures">The loop fills in their time.</param>
/// <param name="Iterate">The unknowns, for the checkpoint.</param>
/// <param name="NoBoundReason">Null if the level has a proven bound.</param>
internal sealed record LevelReport(
    LevelResult Figures, FinalFlow Flow, Iterate Iterate, string? NoBoundReason, IReadOnlyList<string> Warnings)
{
    /// <summary>Null for a steady flow.</summary>
    public TimeHistory? History { get; init; }

    /// <summary>Null for a steady flow.</summary>
    public MarchState? March { get; init; }
}
