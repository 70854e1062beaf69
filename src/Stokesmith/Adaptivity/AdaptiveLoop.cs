using System.Diagnostics;
using Stokesmith.Adaptivity.Preparation;
using Stokesmith.Adaptivity.Refining;
using Stokesmith.Adaptivity.Stability;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Flows;
using Stokesmith.Runtime;

namespace Stokesmith.Adaptivity;

/// <summary>
/// The one loop: solve, estimate, mark and refine, until the tolerances are met or a budget is spent. All work on a mesh is done by an
/// <see cref="IStudy"/>, of which the loop sees only the goals and the verdict.
/// </summary>
internal sealed class AdaptiveLoop : IDisposable
{
    private readonly FlowProblem problem;
    private readonly RunOptions options;
    private readonly PhaseClock phases = PhaseClock.Start();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly IStudy study;
    private readonly Singularities singularities;
    private readonly Marker marker;
    private readonly Budget budget;
    private readonly List<string> warnings;
    private readonly List<LevelResult> levels;
    private LevelReport? last;

    private AdaptiveLoop(FlowProblem problem, RunOptions options, SideStudy? side = null)
    {
        this.problem = problem;
        this.options = options;
        singularities = side?.Singularities ?? Singularities.Of(problem);
        study = side ?? IStudy.For(problem, singularities, options);
        marker = new Marker(problem, singularities);
        budget = new Budget(problem);
        warnings = [.. problem.Warnings, .. OpeningWarnings.Of(problem, singularities, marker.Floor)];
        levels = [.. options.Resume?.Earlier ?? []];
    }

    // All ranks go by the slowest clock.
    private double Seconds => Team.Current.Max(clock.Elapsed.TotalSeconds);

    /// <exception cref="InputException">The problem cannot be solved as described.</exception>
    public static RunResult Run(FlowProblem problem, RunOptions? options = null)
    {
        options ??= new();
        if (MethodChecks.Faults(problem) is { Count: > 0 } faults)
            throw new InputException(faults);
        using var loop = Prepare(problem, options);
        using var scope = Workers.Use(options.Threads, options.Cancellation);
        try
        {
            var result = loop.RunToEnd();
            return result.Status is RunStatus.Converged or RunStatus.Budget ? Team.Current.Together(() => loop.Examine(result)) : result;
        }
        catch (OperationCanceledException)
        {
            return loop.Result(RunStatus.Interrupted, "the run was interrupted");
        }
    }

    /// <summary>Drives a study that follows a run, with that run's threads. An interruption is left to that run.</summary>
    public static RunResult Drive(SideStudy study)
    {
        using var loop = new AdaptiveLoop(study.Problem, new(), study);
        return loop.RunToEnd();
    }

    public void Dispose() => study.Dispose();

    // The preparation cannot be cancelled, because even an interrupted run reports the prepared problem.
    private static AdaptiveLoop Prepare(FlowProblem problem, RunOptions options)
    {
        using var scope = Workers.Use(options.Threads, CancellationToken.None);
        return new AdaptiveLoop(PreparedProblem.Of(problem, options.Resume), options);
    }

    private RunResult RunToEnd()
    {
        try
        {
            return Team.Current.Together(Run);
        }
        catch (Exception exception) when (exception is MemoryBudgetException or OutOfMemoryException)
        {
            return Result(RunStatus.Budget, exception is MemoryBudgetException ? exception.Message : "the memory ran out");
        }
        catch (PassBudgetException exception)
        {
            return Result(RunStatus.Budget, exception.Message);
        }
        catch (SolverException exception)
        {
            return Result(RunStatus.Failed, exception.Message);
        }
    }

    private RunResult Examine(RunResult result)
    {
        if (problem.Stability is null || result.Flow is null)
            return result;
        study.Dispose();
        double before = Seconds;
        result = Examination.Complete(result, options);
        var final = result.Final with { Seconds = result.Final.Seconds + Seconds - before };
        return result with { Levels = [.. result.Levels.SkipLast(1), final], Phases = phases.Read() };
    }

    private RunResult Run()
    {
        while (true)
        {
            study.Solve(levels);
            study.Estimate();
            var (next, limit) = MarkAndRefine(study.Demand());
            while (next is null && study.Reconsider(atLimit: limit is not null))
                (next, limit) = MarkAndRefine(study.Demand());

            Record(study.Report(isLast: next is null));
            if (next is null)
                return Conclude(study.Verdict, limit);
            study.MoveTo(next);
        }
    }

    private static string Ended(string limit) => $"{limit} ended the run before every tolerance was met";

    // The next level, or else what to say of the limit that forbids one. Both are null if nothing is demanded.
    private (NextLevel? Next, string? Limit) MarkAndRefine(Demand? demand)
    {
        if (demand is null)
            return (null, null);
        int maxVertices = budget.Vertices(demand.NextModel, demand.IsEndless);
        if ((demand.Limit ?? budget.Spent(levels, demand.Mesh, Seconds, maxVertices)) is { } limit)
            return (null, Ended(limit));
        if (demand.KeepsMesh)
            return (new NextLevel(demand, null), null);
        if (budget.WhyOutOfReach(levels.Count + 1, singularities, demand, maxVertices) is { } forecast)
            return (null, forecast);

        using var phase = PhaseClock.Time("refinement");
        var marks = marker.Mark(demand, maxVertices);
        var refinement = Marks.RefineFirstThatFits(marks, demand.Mesh, maxVertices);
        return refinement is not null || demand.RaisesDegree
            ? (new NextLevel(demand, refinement), null)
            : (null, Ended(budget.Blocked(demand.Mesh, maxVertices)));
    }

    private void Record(LevelReport report)
    {
        last = report;
        warnings.AddRange(report.Warnings);
        double earlier = options.Resume?.Levels is [.., var stored] ? stored.Seconds : 0;
        levels.Add(report.Figures with { Seconds = earlier + Seconds, Period = report.History?.Period });
        options.OnLevel?.Invoke(Result(RunStatus.Interrupted, null));
    }

    private RunResult Conclude(Verdict verdict, string? limit)
    {
        warnings.AddRange([.. study.ClosingWarnings(), .. ClosingRemarks.On(problem, levels[^1])]);
        if (study.WhyUnanswered is { } unanswered)
        {
            string message = limit is null ? unanswered : $"{unanswered}; {limit}";
            return Result(RunStatus.Budget, message) with { HasImpossibleTolerance = limit is null };
        }

        if (!problem.HasTolerance)
            return Result(RunStatus.Converged, null);
        if (!verdict.IsMet)
        {
            List<string> reasons = [.. verdict.Obstacles];
            if (limit is not null)
                reasons.Add(limit);
            return Result(RunStatus.Budget, string.Join("; ", reasons)) with { HasImpossibleTolerance = limit is null };
        }

        if (verdict.Caveat is { } caveat)
            warnings.Add(caveat);
        return Result(RunStatus.Converged, null);
    }

    private RunResult Result(RunStatus status, string? message) => new(problem, status, last is null ? [] : [.. levels], last?.Flow)
    {
        Message = message,
        NoBoundReason = last is null ? study.WhyNeverProven : last.NoBoundReason,
        Warnings = [.. warnings],
        Phases = phases.Read(),
        Checkpoint = last is null ? null : new Checkpoint(last.Flow.Field.Mesh, last.Iterate, [.. levels]) { March = last.March },
        History = last?.History,
    };
}
