using Stokesmith.Adaptivity.Studies;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Iterations.Time;
using Stokesmith.Meshes;
using Stokesmith.Methods;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Stability;
using Stokesmith.Schemes.Unsteady;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>
/// The whole time on one mesh. A search for a periodic state first lets one cheap run come near it, and only then compares three.
/// Disposing it frees the factors.
/// </summary>
internal sealed class Pass(Schedule schedule, PassMemory memory, Mesh mesh, int degree) : IDisposable
{
    // An unstable steady flow is disturbed by its leading mode, with this share of its speed.
    private const double Seed = 0.1;

    // A flow is taken to rest within this share of its speed. Each time that its rest proves unstable, that share falls by the second.
    private const double Quiet = 1e-3, QuieterPerSeed = 0.03;
    private const int MostSeeds = 4;

    private readonly Dictionary<int, (SchemeInTime Scheme, QuantityGauges Gauges)> schemes = [];
    private March? march;
    private bool isApproaching;
    private int seeds, earlierSteps;

    public Mesh Mesh => mesh;

    public int Degree => degree;

    public Ending Ending { get; private set; }

    /// <summary>There is none if the pass found a stable steady flow at once.</summary>
    public March March => march ?? throw new InvalidOperationException("The pass has not marched.");

    public KeptMoments Moments { get; private set; } = new(schedule);

    /// <summary>Null unless a periodic state is sought.</summary>
    public PeriodWatch? Watch { get; private set; }

    /// <summary>The flow on which a pass ends if it has settled.</summary>
    public Moment? Rest { get; private set; }

    public int Steps => earlierSteps + (march?.Main.Steps ?? 0);

    public SchemeInTime Scheme => SchemeOf(degree).Scheme;

    /// <summary>Called after each step of the reported run of a pass that has an end.</summary>
    public Action<Trajectory>? OnStep { get; set; }

    private FlowProblem Problem => schedule.Problem;

    private int Runs => Problem.Method.Estimator == EstimatorKind.None || isApproaching ? 1 : 3;

    /// <param name="before">How the pass before ended.</param>
    /// <param name="guess">The flow in which it did, at that time. Only the search for a periodic state goes on from it.</param>
    public void Begin(Ending before, FlowGuess? guess, double time)
    {
        var forcing = schedule.Forcing;
        isApproaching = forcing is not null && before != Ending.Periodic;
        bool seeksRest =
            forcing is { Period: null } && (before == Ending.Steady || (guess is null && Problem.Time!.Initial == InitialKind.Auto));
        if (seeksRest && TryRest(guess, Math.Max(time, forcing!.Onset)))
            return;
        if (forcing is null || guess is null)
            Start(Initial, 0);
        else
            Start(scheme => Imposed(scheme, scheme.Scheme.Interpolate(guess), time), time);
    }

    /// <summary>One long step, after which the pass may have its <see cref="Ending"/>.</summary>
    public void Step()
    {
        March.Step();
        if (Watch is null)
        {
            Ending = Schedule.HasCome(schedule.End!.Value, March.Time) ? Ending.AtEnd : Ending.None;
            return;
        }

        var ending = Watch.Look(isApproaching, Quiet * Math.Pow(QuieterPerSeed, Math.Max(0, seeds - 1)), IsEnough);
        var (state, time) = (March.Main.State, March.Time);
        if (ending == Ending.Steady)
        {
            if (!TryRest(Scheme.Scheme.Field(state).Through(refinement: null), time))
                throw new SolverException(
                    "the flow comes to rest, but its steady equations have no single solution; give time.end a number");
        }
        else if (ending == Ending.Periodic && isApproaching)
        {
            isApproaching = false;
            memory.EvenStep = schedule.BreaksInPeriod ? 0 : ShortestStep(time - memory.Period) / memory.Fineness;
            var flow = Scheme.Scheme.Field(state);
            Start(scheme => Imposed(scheme, scheme.Scheme.Lift(flow), time), time);
        }
        else
        {
            Ending = ending;
        }
    }

    /// <summary>Goes through one more period with the reported run alone.</summary>
    public void Repeat(double period, Action<Trajectory> onStep)
    {
        var (scheme, gauges) = SchemeOf(degree);
        double start = March.Time;
        var finer = new PassMemory { Fineness = memory.Fineness / 2, Speed = memory.Speed };
        using var again = new March(schedule, finer, [new(schedule, scheme, gauges, March.Main.State, start)], EvenStep / 2);
        again.OnStep = () => onStep(again.Main);
        while (!Schedule.HasCome(start + period, again.Time))
            again.Step();
    }

    public void Exchange(Archive archive)
    {
        memory.Exchange(archive);
        Ending = (Ending)archive.Kept((int)Ending);
        archive.Keep(ref isApproaching);
        archive.Keep(ref seeds);
        archive.Keep(ref earlierSteps);
        int size = Scheme.Scheme.Unknowns;
        if (Ending == Ending.Steady)
        {
            Rest = new Moment(archive.Kept(Rest?.Time ?? 0), Rest?.State ?? new double[size], Rate: null);
            archive.Keep(Rest.State);
            return;
        }

        if (archive.IsReading)
            Start(scheme => new double[scheme.Scheme.Unknowns], 0);
        March.Exchange(archive, needsFactors: Ending == Ending.None);
        Moments.Exchange(archive, size);
        Watch?.Exchange(archive);
    }

    public void Dispose() => march?.Dispose();

    private double? EvenStep => isApproaching || memory.EvenStep == 0 ? null : memory.EvenStep * memory.Fineness;

    private static double[] Imposed(SchemeInTime scheme, double[] state, double time)
    {
        scheme.Impose(state, time);
        return state;
    }

    // The force gets a finer rule at the higher degree, since the same rule would hide its quadrature error.
    private (SchemeInTime Scheme, QuantityGauges Gauges) SchemeOf(int order)
    {
        if (schemes.TryGetValue(order, out var known))
            return known;
        var scheme = new SchemeInTime(Problem, mesh, order, schedule.Instants, BodyForce.UsualDegree + 2 * (order - degree));
        return schemes[order] = (scheme, new QuantityGauges(scheme, schedule.Singularities));
    }

    private void Start(Func<SchemeInTime, double[]> stateOf, double time)
    {
        End();
        int[] degrees = Runs == 1 ? [degree] : [degree, degree, degree + 1];
        var states = degrees.Distinct().ToDictionary(order => order, order => stateOf(SchemeOf(order).Scheme));
        var tracks = Array.ConvertAll(degrees,
            order => new Trajectory(schedule, SchemeOf(order).Scheme, SchemeOf(order).Gauges, states[order], time));
        Moments = new KeptMoments(schedule);
        march = new March(schedule, memory, tracks, EvenStep);
        march.OnStep = () =>
        {
            Moments.Watch(march.Main, memory.Period > 0 ? memory.Period : march.Time - march.Start);
            OnStep?.Invoke(march.Main);
        };
        Watch = schedule.Forcing is null ? null : new PeriodWatch(schedule, memory, march);
    }

    private void End()
    {
        earlierSteps = Steps;
        Dispose();
        march = null;
    }

    private double[] Initial(SchemeInTime scheme) => Problem.Time!.Initial == InitialKind.Steady
        ? SolveSteady(scheme.Scheme.Degree, 0, null).Iterate.State
        : scheme.Project(Problem.Time.InitialVelocity.When(0));

    private PrimalSolution SolveSteady(int order, double time, FlowGuess? guess)
    {
        var method = Method.Of(Problem.At(time));
        using var scheme = method.Discretise(mesh, order);
        var solver = new LevelSolver(scheme, method, isEnriched: false, report: null);
        var solution = solver.Solve(guess, blend: 1, mayBeLoose: false);
        return (PrimalSolution)(solver.IsFinished(solution) ? solution : solver.Finish(solution));
    }

    // A symmetric flow would leave its steady state only through rounding, so the leading mode of that state is put in.
    private bool TryRest(FlowGuess? guess, double time)
    {
        PrimalSolution steady;
        try
        {
            steady = SolveSteady(degree, time, guess);
        }
        catch (SolverException)
        {
            return false;
        }

        double[] state = [.. steady.Iterate.State];
        var velocity = steady.Scheme.Space.Velocities(state);
        var (mode, isComplete) = Problem.HasConvection && Vectors.MaxAbs(velocity) > 0 ? ModeSearch.Leading(steady) : (null, true);
        if (mode is null || (mode.Rate.Real <= 0 && (isComplete || seeds > 0)))
        {
            End();
            Rest = new Moment(time, state, Rate: null);
            Ending = Ending.Steady;
            return true;
        }

        if (++seeds > MostSeeds)
            throw new SolverException("the steady flow is unstable, but the flow returns to it; it may be too near the onset to tell");
        var shape = steady.Scheme.Space.Velocities(mode.Real.State);
        Vectors.AddScaled(velocity, Seed * Vectors.MaxAbs(velocity) / Vectors.MaxAbs(shape), shape);
        isApproaching = true;
        Start(_ => state, time);
        return true;
    }

    private double ShortestStep(double since) =>
        March.Times.Zip(March.Times.Skip(1)).Where(step => step.Second > since).Min(step => step.Second - step.First);

    // The quantities with a tolerance decide, if there are any.
    private bool IsEnough((Turn Last, Turn Before)[] turns)
    {
        for (int i = 0; i < schedule.Followed.Length; i++)
        {
            var quantity = schedule.Followed[i];
            var kind = Schedule.KindOf(quantity);
            bool counts = !Problem.HasTolerance || Problem.IsControlled(quantity);
            if (!counts || (kind == OverTime.End && schedule.Forcing!.Period is null))
                continue;
            var courses = turns.Select((turn, track) => Watch!.CourseOf(track, i, turn.Last)).ToArray();
            double factor = quantity.IsFrequency ? Math.Abs(quantity.Scale) / quantity.UnitSize : 1;
            double others = courses[1].DifferenceFrom(courses[2], kind) + courses[0].DifferenceFrom(courses[1], kind) / 7;
            double allowed = quantity.AllowedError(factor * courses[1].Take(kind)) / factor ?? 0;
            if (Watch!.Remainder(i, turns) > Math.Max(CostTuning.Passes.TransientShare * allowed,
                CostTuning.Passes.TransientPerError * others))
                return false;
        }

        return true;
    }
}
