using System.Diagnostics;
using Stokesmith.Adaptivity.Preparation;
using Stokesmith.Adaptivity.Refining;
using Stokesmith.Adaptivity.Studies;
using Stokesmith.Algebra;
using Stokesmith.Algebra.Distributed;
using Stokesmith.Bounds.Recovery;
using Stokesmith.Flows;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Adaptivity;

/// <summary>The one loop: solve, estimate, mark, refine, until the tolerances are met or a budget is spent.</summary>
internal sealed class AdaptiveLoop
{
    private readonly FlowProblem problem;
    private readonly RunOptions options;
    private readonly PhaseClock phases = PhaseClock.Start();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Singularities singularities;
    private readonly Assessor assessor;
    private readonly ProofCost proofCost;
    private readonly MeshAdapter adapter;
    private readonly Budget budget;
    private readonly List<string> warnings;
    private readonly List<LevelResult> levels;
    private FinalFlow? flow;
    private Checkpoint? checkpoint;

    private AdaptiveLoop(FlowProblem problem, RunOptions options)
    {
        this.problem = problem;
        this.options = options;
        singularities = new Singularities(problem);
        budget = new Budget(problem);
        assessor = new Assessor(problem, singularities);
        proofCost = new ProofCost(assessor.Prover);
        adapter = new MeshAdapter(problem, singularities);
        warnings = [.. problem.Warnings, .. Advice.Warnings(problem, singularities, adapter.Floor)];
        levels = [.. options.Resume?.Levels.SkipLast(1) ?? []];
    }

    private double Seconds => clock.Elapsed.TotalSeconds + (options.Resume?.Levels[^1].Seconds ?? 0);

    /// <exception cref="InputException">The problem cannot be solved as described.</exception>
    public static RunResult Run(FlowProblem problem, RunOptions? options = null)
    {
        options ??= new();
        if (MethodChecks.Faults(problem).ToList() is { Count: > 0 } faults)
            throw new InputException(faults);
        using var solvers = LinearSolvers.Use(problem.Method.LinearSolver == LinearSolverKind.Petsc ? Ranks.ConnectPetsc() : null);
        AdaptiveLoop loop;
        using (Workers.Use(options.Threads, CancellationToken.None))
        {
            // A resumed run goes on with the mesh that it has.
            var fitted = options.Resume is null ? JumpFitting.Fit(problem) : problem;
            loop = new AdaptiveLoop(TypicalFlow.Calibrate(FirstMesh.Prepare(fitted)), options);
        }

        using var scope = Workers.Use(options.Threads, options.Cancellation);
        try
        {
            return loop.Run();
        }
        catch (OperationCanceledException)
        {
            return loop.Result(RunStatus.Interrupted, "the run was interrupted");
        }
        catch (Exception exception) when (exception is MemoryBudgetException or OutOfMemoryException)
        {
            return loop.Result(RunStatus.Budget, exception is MemoryBudgetException ? exception.Message : "the memory ran out");
        }
        catch (SolverException exception)
        {
            return loop.Result(RunStatus.Failed, exception.Message);
        }
    }

    private RunResult Run()
    {
        for (var step = options.Resume is { } resume ? ResumedStep(resume) : FirstStep(); ;)
        {
            using var scheme = Discretisation.Create(problem, step.Mesh, step.Degree);
            try
            {
                var (level, next, limit) = RunLevel(scheme, step);
                if (next is null)
                    return Conclude(level, limit);
                step = next;
            }
            catch (NoConvergenceException failure)
            {
                throw new SolverException(Advice.OnFailure(failure, scheme));
            }
        }
    }

    private NextLevel FirstStep() => new(problem.Mesh, DegreeChoice.First(problem, assessor.Prover), options.Guess?.Onto(problem.Mesh));

    private static NextLevel ResumedStep(Checkpoint resume) => new(resume.Mesh, resume.Levels[^1].Degree, null) { Resumed = resume };

    private (Level Level, NextLevel? Next, string? Limit) RunLevel(Discretisation scheme, NextLevel step)
    {
        var solver = new LevelSolver(scheme, assessor.Indicator, (count, iterate) =>
            options.OnStep?.Invoke(new StepProgress(levels.Count + 1, scheme.Unknowns, count, iterate.Increment, iterate.Blend)));
        bool mayBeLoose = problem.IsAdaptive && !assessor.Enriches && !step.IsLikelyLast;
        var solution = step.Resumed is null ? solver.Solve(step.Guess, step.Blend, mayBeLoose) : new Solution(scheme, step.Resumed.Iterate);
        var level = Assess(solution);
        var (next, limit) = Plan(level);
        if (next is null && !solver.IsFinished(solution))
        {
            level = Assess(solver.Finish(solution));
            (next, limit) = Plan(level);
        }
        if (next is null)
        {
            if (limit is not null)
                level = proofCost.AtLimit(level, () => Estimate(level.Solution));
            List<string> remarks = [];
            level = Complete(level, remarks);
            // The further errors may have shown that the mesh does not resolve the flow.
            if (limit is null)
                (next, limit) = Plan(level);
            if (next is null)
            {
                warnings.AddRange(remarks);
                options.OnLastFlow?.Invoke(level.Solution.Field);
            }
        }
        Record(level, solver.Steps + (step.Resumed?.Levels[^1].Iterations ?? 0));
        return (level, next, limit);
    }

    private Level Complete(Level level, List<string> remarks)
    {
        var all = assessor.Complete(level.Solution, level.Assessment, remarks.Add);
        return ReferenceEquals(all, level.Assessment) ? level : new Level(level.Solution, all, levels.LastOrDefault(), singularities);
    }

    private Level Assess(Solution solution) =>
        proofCost.Choose(new(solution, assessor.Assess(solution), levels.LastOrDefault(), singularities), levels, () => Estimate(solution));

    private Level Estimate(Solution solution) => new(solution, assessor.Estimate(solution), levels.LastOrDefault(), singularities);

    // The next mesh, or else the limit that forbids one.
    private (NextLevel? Next, string? Limit) Plan(Level level)
    {
        var solution = level.Solution;
        var verdict = level.Verdict;
        if (!verdict.WantsRefinement)
            return (null, null);
        var mesh = solution.Mesh;
        var scheme = solution.Scheme;
        int degree = level.Assessment is { Resolved: true } ? DegreeChoice.Next(problem, scheme.Degree, verdict.Goals) : scheme.Degree;
        int maxVertices = budget.Vertices(degree, verdict.IsEndless), rise = degree - scheme.Degree;
        if (budget.Spent(levels, mesh, clock.Elapsed.TotalSeconds, maxVertices) is { } limit)
            return (null, limit);
        bool continuing = solution.Iterate.Blend < 1;
        double growth = rise > 0 ? Pace.WithDegree
            : continuing ? Pace.WithContinuation
            : Pace.Towards(verdict.Goals, mesh.CellCount, scheme.Rate);
        var refinement = adapter.Next(mesh, verdict.Goals, scheme.Rate + rise, maxVertices, growth, mustAdvance: continuing);
        if (refinement is null && rise == 0)
            return (null, budget.Blocked(mesh, maxVertices));

        var start = problem.Nonlinear.Start == StartKind.Previous ? level.Assessment?.BetterFlow ?? solution.Field : null;
        FlowTransfer? guess = null;
        if (start is not null)
            guess = refinement is null ? start.Sample : start.Through(refinement);
        var next = refinement?.Mesh ?? mesh;
        bool likelyLast = Pace.IsLikelyEnough((double)next.CellCount / mesh.CellCount, verdict.Goals, scheme.Rate);
        return (new NextLevel(next, degree, guess, solution.Iterate.Blend, likelyLast), null);
    }

    private void Record(Level level, int iterations)
    {
        var constants = problem.Method.APriori ? APriori.Constants((PrimalScheme)level.Solution.Scheme) : null;
        levels.Add(level.Figures(iterations, () => Seconds) with { APriori = constants });
        flow = level.Flow();
        checkpoint = new Checkpoint(level.Solution.Mesh, level.Solution.Iterate, [.. levels]);
        options.OnLevel?.Invoke(Result(RunStatus.Interrupted, null));
    }

    private RunResult Conclude(Level level, string? limit)
    {
        var verdict = level.Verdict;
        warnings.AddRange(Advice.OnLaw(level.Solution));
        if (!problem.HasTolerance)
            return Result(RunStatus.Converged, null);
        if (!verdict.IsMet)
        {
            List<string> reasons = [.. verdict.Obstacles];
            if (limit is not null)
                reasons.Add($"{limit} ended the run before every tolerance was met");
            return Result(RunStatus.Budget, string.Join("; ", reasons));
        }
        if (verdict.Caveat is { } caveat)
            warnings.Add(caveat);
        return Result(RunStatus.Converged, null);
    }

    private RunResult Result(RunStatus status, string? message) => new(problem, status, flow is null ? [] : [.. levels], flow)
    {
        Message = message,
        NoBoundReason = levels is [.., { Bound: not null }] ? null : assessor.Prover.Reason,
        Warnings = [.. warnings],
        Phases = phases.Read(),
        Checkpoint = checkpoint,
    };

    /// <summary>A mesh to solve on, with a flow to start from and the blend at which that was found.</summary>
    private sealed record NextLevel(Mesh Mesh, int Degree, FlowTransfer? Guess, double Blend = 1, bool IsLikelyLast = false)
    {
        /// <summary>Holds this mesh's solution, if an earlier run found it.</summary>
        public Checkpoint? Resumed { get; init; }
    }
}
