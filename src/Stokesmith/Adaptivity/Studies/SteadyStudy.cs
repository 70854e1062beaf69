using Stokesmith.Adaptivity.Refining;
using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using Stokesmith.Methods;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>
/// One steady flow on each mesh. A mesh on the way is solved only as tightly as its discretisation error warrants, and gets only the
/// errors that the tolerances need. The rest is made up for when the mesh turns out to be the last.
/// </summary>
internal sealed class SteadyStudy : IStudy
{
    private readonly FlowProblem problem;
    private readonly RunOptions options;
    private readonly SchemeHolder holder = new();
    private readonly Method method;
    private readonly IProver prover;
    private readonly Assessor assessor;
    private readonly ProofCost proofCost;
    private readonly DegreeChoice degrees;
    private Start? start;
    private Work? work;

    public SteadyStudy(FlowProblem problem, Singularities singularities, RunOptions options)
    {
        this.problem = problem;
        this.options = options;
        method = Method.Of(problem);
        prover = Proofs.For(problem, singularities, holder);
        assessor = new Assessor(problem, method, singularities, prover, holder);
        proofCost = new ProofCost(new Budget(problem), prover.IsDemanded);
        degrees = new DegreeChoice(problem, method, singularities);
    }

    // The work that a mesh gets in turn while it stays the last.
    private enum Scrutiny { Iteration, Errors, Done }

    public Verdict Verdict => Level.Verdict;

    public string? WhyNeverProven => prover.Obstacle;

    /// <summary>On the present mesh.</summary>
    public Solution Solution => Present.Solution;

    /// <summary>Of that solution's error, one for each cell.</summary>
    public double[] Indicators => Level.Assessment?.Indicators ?? new double[Solution.Mesh.CellCount];

    private Work Present => work ?? throw new InvalidOperationException("No mesh is solved.");

    private Level Level => Present.Level ?? throw new InvalidOperationException("The mesh is not estimated.");

    public void Solve(IReadOnlyList<LevelResult> earlier)
    {
        var from = start ?? FirstStart();
        var scheme = holder.Hold(method.Discretise(from.Mesh, from.Degree));
        var solver = new LevelSolver(scheme, method, assessor.Enriches, (count, iterate) =>
            options.OnStep?.Invoke(new StepProgress(earlier.Count + 1, scheme.Unknowns, count, iterate.Increment, iterate.Blend)));
        bool mayBeLoose = problem.IsAdaptive && !assessor.Enriches && !from.IsLikelyLast;
        var solution = from.Stored is { } stored ? Solution.At(scheme, stored.Iterate) : solver.Solve(from.Guess, from.Blend, mayBeLoose);
        work = new Work(solver, earlier, from.Stored?.Levels[^1].Iterations ?? 0) { Solution = solution };
    }

    public void Estimate() =>
        Present.Level = proofCost.Choose(assessor.Assess(Present.Solution, Present.Previous), Present.Earlier, WithoutProof);

    public Demand? Demand() => Demand(Verdict);

    /// <summary>The same for a verdict that has further goals.</summary>
    public Demand? Demand(Verdict verdict)
    {
        if (!verdict.WantsRefinement)
            return null;
        var model = Level.Model;
        var next = Level.Assessment is { Resolved: true } ? degrees.Next(Level.Solution.Mesh, model, verdict.Goals) : model;
        return new Demand(Level.Solution.Mesh, verdict.Goals, model, next)
        {
            IsEndless = verdict.IsEndless,
            IsContinuing = Level.Solution.Iterate.Blend < 1,
        };
    }

    public bool Reconsider(bool atLimit)
    {
        var present = Present;
        if (present.Due == Scrutiny.Iteration && !present.Solver.IsFinished(present.Solution))
        {
            present.Due = Scrutiny.Errors;
            present.Solution = present.Solver.Finish(present.Solution);
            Estimate();
            return true;
        }

        if (present.Due == Scrutiny.Done)
            return false;
        present.Due = Scrutiny.Done;
        var level = atLimit ? proofCost.AtLimit(Level, WithoutProof) : Level;
        present.Level = assessor.Complete(level, present.Previous, present.Remarks);

        // The further errors may have shown that the mesh does not resolve the flow, which matters only if another may follow.
        return !atLimit;
    }

    public LevelReport Report(bool isLast)
    {
        var solution = Level.Solution;
        if (isLast)
            options.OnLastFlow?.Invoke(solution.Field);
        var constants = prover.APrioriConstants(solution);
        var figures = Level.Result(Present.StoredSteps + Present.Solver.Steps) with { APriori = constants };
        return new LevelReport(figures, Level.Flow(), solution.Iterate, Level.NoProof?.Reason, isLast ? Present.Remarks : []);
    }

    public void MoveTo(NextLevel next)
    {
        var (demand, refinement) = next;
        var solution = Level.Solution;
        FlowGuess? guess = null;
        if (problem.Nonlinear.Start == StartKind.Previous)
        {
            var flow = Level.Assessment?.BetterFlow ?? solution.Field;
            guess = flow.Through(refinement);
        }

        start = new Start(next.Mesh, demand.NextModel.Degree, guess, solution.Iterate.Blend)
        {
            IsLikelyLast = Pace.IsLikelyEnough((double)next.Mesh.CellCount / demand.Mesh.CellCount, demand.Goals, demand.Model),
        };
        Dispose();
    }

    public IEnumerable<string> ClosingWarnings() => Advice.OnLaw(Level.Solution, method);

    /// <inheritdoc cref="SchemeHolder.MakeRoom"/>
    public void MakeRoom() => holder.MakeRoom();

    public void Dispose()
    {
        work = null;
        holder.Dispose();
    }

    private Level WithoutProof() => assessor.Estimate(Present.Solution, Present.Previous);

    private Start FirstStart() => options.Resume is { } resume
        ? new Start(resume.Mesh, resume.Levels[^1].Degree, null) { Stored = resume }
        : new Start(problem.Mesh, degrees.First(prover), options.Guess?.Onto(problem.Mesh));

    /// <summary>A mesh to solve on, with a flow to start from and the blend at which that was found.</summary>
    private sealed record Start(Mesh Mesh, int Degree, FlowGuess? Guess, double Blend = 1)
    {
        /// <summary>Whether the mesh is expected to meet the tolerances, so that a loose solve would only be repeated.</summary>
        public bool IsLikelyLast { get; init; }

        /// <summary>Holds this mesh's solution, if an earlier run found it.</summary>
        public Checkpoint? Stored { get; init; }
    }

    /// <summary>What has been done on the present mesh.</summary>
    /// <param name="StoredSteps">The nonlinear steps that an earlier run took on it.</param>
    private sealed record Work(LevelSolver Solver, IReadOnlyList<LevelResult> Earlier, int StoredSteps)
    {
        public LevelResult? Previous { get; } = Earlier.Count > 0 ? Earlier[^1] : null;

        public required Solution Solution { get; set; }

        public Level? Level { get; set; }

        public Scrutiny Due { get; set; }

        /// <summary>The warnings to give if the run ends on this mesh.</summary>
        public List<string> Remarks { get; } = [];
    }
}
