using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Runtime;

namespace Stokesmith.Reproduction;

internal static class Runs
{
    /// <summary>Runs a problem with the ambient threads; an interruption ends the whole reproduction.</summary>
    public static RunResult Run(this FlowProblem problem, FlowField? guess = null, Action<RunResult>? onLevel = null)
    {
        var options = new RunOptions { Threads = Workers.Count, Cancellation = Workers.Cancellation, Guess = guess, OnLevel = onLevel };
        var result = AdaptiveLoop.Run(problem, options);
        Workers.Cancellation.ThrowIfCancellationRequested();
        return result;
    }

    /// <summary>The same for a run that has to succeed.</summary>
    public static RunResult Solve(this FlowProblem problem, FlowField? guess = null, Action<RunResult>? onLevel = null)
    {
        var result = problem.Run(guess, onLevel);
        return result.Status == RunStatus.Converged ? result : throw new SolverException(result.Message ?? "");
    }
}
