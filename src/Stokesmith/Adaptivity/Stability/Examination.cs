using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Settings;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Stability;
using static System.FormattableString;
using static Stokesmith.Adaptivity.Stability.ExaminationCost;

namespace Stokesmith.Adaptivity.Stability;

/// <summary>How many unknowns the enriched flow may have in an examination that nobody asked for. Benchmark: <c>stability</c>.</summary>
internal static class ExaminationCost
{
    /// <summary>A plane flow's first mesh is examined up to this size, and refined up to it for a mode that seems to grow.</summary>
    public const int MostPlaneUnknowns = 90_000;

    /// <summary>If every mode seems to decay, it is refined only up to this size, or to the run's own.</summary>
    public const int UsualPlaneUnknowns = 25_000;

    /// <summary>A solid's factors cost far more than the multigrid's steps, so it gets only this share of the run's unknowns.</summary>
    public const double ShareOfSolid = 0.25;

    public const int MostSolidUnknowns = 40_000;
}

/// <summary>What follows a steady run: the verdict on its flow's stability, and the search for a critical value.</summary>
internal static class Examination
{
    public const string Phase = "stability";

    private const string Damped = "the flow is so slow that friction damps every one";

    /// <summary>The run with all that its problem asks about the stability, and with a warning if its flow is unstable.</summary>
    public static RunResult Complete(RunResult run, RunOptions options)
    {
        if (run is not { Problem.Stability: { } settings, Flow: { } flow, Final.Continuation: 1 })
            return run;
        using var phase = PhaseClock.Time(Phase);
        var (result, pictures) = run.Final.Stability is { } found ? new Examined(found, flow.Modes)
            : Alone(() => settings.Modes is { } count ? OnLastMesh(run, count) : OnSmallMesh(run));
        if (settings.Critical is { } critical)
        {
            var (value, search) = Alone(() => CriticalStudy.Run(run, critical, options.OnCritical));
            result = result with { Critical = value };
            if (search.Status != RunStatus.Converged)
            {
                run = run with
                {
                    Status = (RunStatus)Math.Max((int)run.Status, (int)search.Status),
                    Message = run.Message is null ? search.Message : $"{run.Message}; {search.Message}",
                    HasImpossibleTolerance = search.HasImpossibleTolerance && (run.Message is null || run.HasImpossibleTolerance),
                };
            }
        }

        return run with
        {
            Levels = [.. run.Levels.SkipLast(1), run.Final with { Stability = result }],
            Flow = flow with { Modes = pictures },
            Warnings = result.Growing is { } mode ? [Warning(mode), .. run.Warnings] : run.Warnings,
        };
    }

    /// <summary>Examines a steady flow of any scheme at a cost that is small beside that of a run with so many unknowns.</summary>
    /// <param name="seconds">Those that have passed of <c>adapt.max_seconds</c>, after which it begins no further mesh.</param>
    public static Examined OnSmallMesh(FlowProblem problem, FlowField flow, int unknowns, double seconds = 0) => Attempt(() =>
        problem.Fluid.Density == 0 || FlowScales.Of(problem, flow).IsDamped
            ? new(new(StabilityKind.Stable, []) { Reason = Damped }, ModePictures.None)
            : Search(problem, flow, unknowns, seconds));

    /// <summary>The degree of the Taylor–Hood flow that stands for a run's flow of this degree.</summary>
    public static int DegreeFor(FlowProblem problem, int degree) => problem.Method.Scheme == SchemeKind.TaylorHood ? degree : 2;

    /// <summary>The modes need the built-in LU, which runs in one process. So each rank does all of the work.</summary>
    public static T Alone<T>(Func<T> work) => Team.Current.Together(() =>
    {
        using var alone = Team.Use(null);
        using var workers = Workers.Use(Workers.Count, Workers.Signal);
        return work();
    });

    // Whatever goes wrong on the examination's meshes, such as data that are not finite at their points, must not spoil the run.
    private static Examined Attempt(Func<Examined> examine)
    {
        try
        {
            return examine();
        }
        catch (Exception exception) when (exception is SolverException or MemoryBudgetException or OutOfMemoryException or InputException)
        {
            return Examined.Undecided(exception is OutOfMemoryException ? "the memory ran out" : exception.Message);
        }
    }

    private static Examined Search(FlowProblem problem, FlowField flow, int unknowns, double seconds)
    {
        bool isSolid = problem.Mesh.Dimension > 2;
        double most = isSolid ? Math.Min(MostSolidUnknowns, ShareOfSolid * unknowns) : MostPlaneUnknowns;
        double usual = Math.Min(most, Math.Max(UsualPlaneUnknowns, unknowns));
        var budget = new AdaptSettings { MaxVertices = int.MaxValue, MaxSeconds = problem.Adapt?.MaxSeconds, UsedSeconds = seconds };
        var small = SteadyFlows.Small(problem) with { Adapt = budget };
        if (SideStudy.EnrichedUnknowns(small.Mesh, VerdictStudy.FirstDegree) > most)
        {
            return Examined.Undecided(isSolid
                ? "a search in this solid would add too much to the run"
                : "the first mesh is so large that a search would add too much to the run");
        }

        using var study = new VerdictStudy(small, flow, unknowns, usual, most);
        return AdaptiveLoop.Drive(study) is { Status: not RunStatus.Converged, Message: { } message }
            ? Examined.Undecided(message)
            : study.Outcome;
    }

    private static Examined OnSmallMesh(RunResult run) => OnSmallMesh(run.Problem, run.Flow!.Field, run.Final.Unknowns, run.Final.Seconds);

    // A mesh that was refined for a force may be too coarse where the modes live, and the small one may then do better.
    private static Examined OnLastMesh(RunResult run, int count)
    {
        var flow = run.Flow!.Field;
        var examined = Attempt(() =>
        {
            var steady = SteadyFlows.Near(SteadyFlows.Plain(run.Problem), flow.Mesh, DegreeFor(run.Problem, run.Final.Degree), flow);
            using var level = new ModeLevel(flow.Mesh, steady, Singularities.Of(run.Problem), flow, count);
            level.Spectrum?.Sharpen(count);
            level.Spectrum?.Decide();
            return level.Report(count);
        });
        if (examined.Result.Verdict != StabilityKind.Undecided)
            return examined;
        var second = OnSmallMesh(run);
        return second.Result.Verdict switch
        {
            StabilityKind.Unstable => second,
            StabilityKind.Stable => examined with { Result = examined.Result with { Verdict = StabilityKind.Stable, Reason = null } },
            _ => examined,
        };
    }

    private static string Warning(ModeResult mode) => "this steady flow is UNSTABLE, so a real flow would not stay like it: a disturbance "
        + (mode.Oscillates ? Invariant($"of period {Math.Tau / mode.AngularFrequency:G3} ") : "without oscillation ")
        + Invariant($"doubles in a time of about {Math.Log(2) / mode.Growth:G2}. ")
        + "To see what the flow does instead, add [time] with end = \"periodic\"";
}
