using System.Diagnostics;
using Stokesmith.Adaptivity.Studies;
using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Methods;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using static System.FormattableString;
using static Stokesmith.Adaptivity.CostTuning.Passes;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>
/// A flow in time. Each level is one <see cref="Pass"/> over the whole time, on one mesh. The loop refines the mesh for the error in space,
/// and this study shortens the steps for the error in time.
/// </summary>
internal sealed class TransientStudy : IStudy
{
    private const string NoProof = "no bound is known for a flow in time";

    // Without a budget of the user's, a pass ends after this many steps, so that every run ends.
    private const int UsualMostSteps = 200_000;

    // A first mesh on which the flow diverges has all its edges halved, at most so often.
    private const int MostRetries = 2;

    private readonly FlowProblem problem;
    private readonly RunOptions options;
    private readonly Schedule schedule;
    private readonly Method method;
    private readonly DegreeChoice degrees;
    private readonly PassMemory memory = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private Outset? outset;
    private IReadOnlyList<LevelResult> earlier = [];
    private Pass? pass;
    private PassOutcome? outcome;
    private Verdict? verdict;
    private string? unansweredBefore;
    private int framesGiven;

    public TransientStudy(FlowProblem problem, Singularities singularities, RunOptions options)
    {
        this.problem = problem;
        this.options = options;
        schedule = new Schedule(problem, singularities);
        method = Method.Of(problem);
        degrees = new DegreeChoice(problem, method, singularities);
    }

    public Verdict Verdict => verdict ?? throw new InvalidOperationException("The pass is not estimated.");

    public string? WhyNeverProven => NoProof;

    public string? WhyUnanswered => Outcome.Doubts.Unanswered;

    private Pass Pass => pass ?? throw new InvalidOperationException("No pass is made.");

    private PassOutcome Outcome => outcome ?? throw new InvalidOperationException("The pass is not estimated.");

    private int MostSteps => problem.Time!.MaxSteps ?? UsualMostSteps;

    private string StepLimit =>
        problem.Time!.MaxSteps is null ? $"the default of time.max_steps, {MostSteps}," : $"time.max_steps = {MostSteps}";

    // A pass on the same mesh confirms nothing about the error in space.
    private LevelResult? Previous =>
        earlier.LastOrDefault(level => level.Cells != Pass.Mesh.CellCount || level.Degree != Pass.Degree) is { } previous
            ? previous with { Quantities = [.. previous.Quantities.Select(result => WithMeasuredError(result, previous))] }
            : null;

    public void Solve(IReadOnlyList<LevelResult> earlier)
    {
        this.earlier = [.. earlier];
        if (outset is null && options.Resume is { March: { } stored } resume)
            Restore(resume.Mesh, stored);
        else
            Begin(outset ??= new Outset(problem.Mesh, FirstDegree(), Ending.None, Guess: null, Time: 0));
        for (int retry = 0; ; retry++)
        {
            try
            {
                Run();
                return;
            }
            catch (DivergenceException divergence)
            {
                if (retry == MostRetries || Finer() is not { } mesh)
                    throw new SolverException(divergence.Message);
                memory.Speed = 0;
                Begin(new Outset(mesh, Pass.Degree, Ending.None, Guess: null, Time: 0));
            }
        }
    }

    public void Estimate()
    {
        Pass.Dispose();
        outcome = new PassOutcome(schedule, Pass, memory, isFirst: earlier.Count == 0);
        verdict = new Verdict(outcome.Evidence(Previous));
    }

    public Demand? Demand()
    {
        if (!Verdict.WantsRefinement || Outcome.Doubts.IsHopeless)
            return null;
        var inSpace = new Verdict(Outcome.Evidence(Previous, spaceWeight: 1 / (1 - MostTimeShare), timeWeight: 0));
        bool keepsMesh = !inSpace.WantsRefinement && Outcome.Excesses().Any(excess => excess.Time > MostTimeShare);
        var goals = (inSpace.WantsRefinement ? inSpace : Verdict).Goals;
        var model = ErrorModel.Of(Outcome.Solution.Scheme);
        var next = keepsMesh ? model : degrees.Next(Pass.Mesh, model, goals);
        bool isPlane = model.Dimension == 2;
        double gain = isPlane ? Math.Pow(DegreeGain, next.Degree - model.Degree) : 1;
        return new Demand(Pass.Mesh, [.. goals.Select(goal => goal with { Excess = goal.Excess / gain })], model, next)
        {
            Growth = isPlane ? Growth : null,
            IsEndless = Verdict.IsEndless,
            KeepsMesh = keepsMesh,
            Limit = problem.Time!.IsPeriodic || Pass.Steps * memory.Fineness / NextFineness() <= MostSteps ? null : StepLimit,
        };
    }

    public bool Reconsider(bool atLimit) => false;

    public LevelReport Report(bool isLast)
    {
        var state = new MarchState(IsUnderway: false, Archive.Write(Exchange));
        if (isLast && problem.Time!.IsPeriodic)
            GiveFramesOfPeriod();
        List<string> remarks = [.. Outcome.Doubts.Warnings];
        if (!Outcome.IsResolved && WhyUnanswered is null && problem.Method.Estimator != EstimatorKind.None)
            remarks.Add("the last pass does not resolve the flow, so its estimated errors are missing or may be too small");
        var figures = Outcome.Figures() with { ErrorOverTolerance = Verdict.ErrorOverTolerance };
        return new LevelReport(figures, Outcome.Flow, Outcome.Solution.Iterate, NoProof, isLast ? remarks : [])
        {
            History = Outcome.History,
            March = state,
        };
    }

    public void MoveTo(NextLevel next)
    {
        var guess = problem.Time!.IsPeriodic ? Outcome.BestFlow.Through(next.Refinement) : null;
        outset = new Outset(next.Mesh, next.Demand.NextModel.Degree, Pass.Ending, guess, Outcome.History.FinalTime);
        unansweredBefore = WhyUnanswered;
        memory.Fineness = NextFineness();
        memory.Irregular = Pass.Ending == Ending.Irregular ? memory.Irregular + 1 : 0;
        Dispose();
    }

    public IEnumerable<string> ClosingWarnings() => Advice.OnLaw(Outcome.Solution, method);

    public void Dispose()
    {
        pass?.Dispose();
        pass = null;
        outcome = null;
    }

    // A pass whose runs parted reports no errors, but it has measured their differences, and keeps the largest in relation to its
    // tolerance. With that it confirms the next pass as any coarse mesh does. A pass that has measured nothing confirms nothing.
    private QuantityResult WithMeasuredError(QuantityResult result, LevelResult level)
    {
        double? allowed = problem.Quantities.First(quantity => quantity.Name == result.Name).AllowedError(result.Value);
        return result with { Error = result.Error ?? level.ErrorOverTolerance * allowed };
    }

    private int FirstDegree() =>
        problem.Method.Degree
            ?? Math.Max(method.FirstDegree(null), problem.HasTolerance && problem.Mesh.Dimension == 2 ? CostTuning.Passes.FirstDegree : 0);

    // The steps aim at a share of the tolerance, unless the next mesh will be far from that anyway.
    private double NextFineness()
    {
        double excess = Outcome.Excesses().Select(each => each.Time / Math.Max(1, each.Space / MostGain)).DefaultIfEmpty(TimeShare).Max();
        double factor = Math.Clamp(Math.Pow(TimeShare / excess, 1 / TimeOrder), 1 / MostShortening, MostLengthening);
        return Math.Min(1, memory.Fineness * (Outcome.Doubts.HaveParted ? Math.Clamp(factor, 0.4, 0.85) : factor));
    }

    private void Begin(Outset from)
    {
        Open(from.Mesh, from.Degree);
        framesGiven = 0;
        Pass.Begin(from.Before, from.Guess, from.Time);
    }

    private void Open(Mesh mesh, int degree)
    {
        Dispose();
        pass = new Pass(schedule, memory, mesh, degree);
        if (schedule.End is { } end)
            pass.OnStep = track => GiveFrames(track, 0, end);
    }

    private void Restore(Mesh mesh, MarchState stored)
    {
        try
        {
            Archive.Read(stored.Data, archive =>
            {
                Open(mesh, (int)archive.Kept(0));
                archive.Keep(ref framesGiven);
                Pass.Exchange(archive);
            });
        }
        catch (InvalidDataException damage)
        {
            throw new InputException($"the checkpoint cannot be used: {damage.Message}; run without --resume to start afresh");
        }
    }

    private void Exchange(Archive archive)
    {
        archive.Kept(Pass.Degree);
        archive.Keep(ref framesGiven);
        Pass.Exchange(archive);
    }

    // A step is never interrupted, so that the state that is offered is whole.
    private void Run()
    {
        var (began, offered, stepsBefore) = (clock.Elapsed, clock.Elapsed, Pass.Steps);
        while (Pass.Ending == Ending.None)
        {
            string? limit = Pass.Steps >= MostSteps ? StepLimit
                : earlier.Count > 0 && clock.Elapsed.TotalSeconds >= problem.Adapt?.MaxSeconds
                    ? Invariant($"adapt.max_seconds = {problem.Adapt!.MaxSeconds}")
                : null;
            bool isInterrupted = Workers.Cancellation.IsCancellationRequested;
            if (limit is not null || isInterrupted || clock.Elapsed - offered >= options.CheckpointInterval)
            {
                options.OnCheckpoint?.Invoke(
                    new Checkpoint(Pass.Mesh, Iterate.At([]), earlier) { March = new(IsUnderway: true, Archive.Write(Exchange)) });
                offered = clock.Elapsed;
            }

            if (isInterrupted)
                throw new OperationCanceledException();
            if (limit is not null)
            {
                string ended = Invariant($"{limit} ended pass {earlier.Count + 1} at t = {Pass.March.Time:G4}");
                throw new PassBudgetException(unansweredBefore is null ? ended : $"{unansweredBefore}; {ended}");
            }

            using (Workers.Use(Workers.Count, CancellationToken.None))
                Pass.Step();
            if (Pass.Ending != Ending.Steady)
                Tell((clock.Elapsed - began).TotalSeconds / (Pass.Steps - stepsBefore));
        }
    }

    private void Tell(double secondsPerStep)
    {
        const int TellingSteps = 20;
        var main = Pass.March.Main;
        double? left = main.Steps < TellingSteps ? null
            : secondsPerStep * (schedule.End - main.Time) / Math.Max(main.Stepper.Step.Length, main.Time / main.Steps);
        options.OnTime?.Invoke(new TimeProgress(earlier.Count + 1, main.State.Length, Pass.Steps, main.Time, schedule.End, left));
    }

    private Mesh? Finer()
    {
        var mesh = Pass.Mesh;
        int most = new Budget(problem).Vertices(ErrorModel.Of(Pass.Scheme.Scheme), endless: false);
        if (!problem.HasTolerance || !problem.HasConvection || mesh.VertexCountWhenHalved() > most)
            return null;
        return Refiners.For(mesh.Reference, problem.Adapt ?? new())
            .Refine(mesh, [.. Enumerable.Repeat((byte)mesh.Dimension, mesh.CellCount)]).Mesh;
    }

    // The cubic of the first step after a break may hold a jump, so that step's end stands for all of it.
    private void GiveFrames(Trajectory track, double start, double length)
    {
        int count = problem.Time!.Frames;
        for (; framesGiven < count && length * (framesGiven + 1) / count is var time
            && Schedule.HasCome(start + time, track.Time); framesGiven++)
        {
            double at = Math.Min(start + time, track.Time);
            options.OnFrame?.Invoke(new TimeFrame(earlier.Count + 1, framesGiven, count, time, problem.At(at),
                track.Scheme.Scheme.Field(track.Stepper.IsSmooth ? track.Stepper.Step.At(at) : track.State)));
        }
    }

    private void GiveFramesOfPeriod()
    {
        if (options.OnFrame is null || problem.Time!.Frames == 0 || Outcome.History.Period is not { } period)
            return;
        double start = Pass.March.Time;
        Pass.Repeat(period, track => GiveFrames(track, start, period));
    }

    /// <summary>What a pass starts from.</summary>
    /// <param name="Before">How the pass before ended.</param>
    /// <param name="Guess">The flow in which it did, at that time; null unless a periodic state is sought.</param>
    private sealed record Outset(Mesh Mesh, int Degree, Ending Before, FlowGuess? Guess, double Time);
}
