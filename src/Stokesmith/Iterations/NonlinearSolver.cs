using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows.Settings;
using Stokesmith.Runtime;

namespace Stokesmith.Iterations;

/// <summary>Solves one mesh's equations with the iteration asked for.</summary>
internal sealed class NonlinearSolver
{
    // Continuation gives up on a mesh when it could raise the blend only by less than a certain factor. The first factor holds on a mesh
    // that may be too coarse, the second on one whose flow hardly differs from that of the mesh before, and the third on the last mesh.
    private const double CoarseFactor = 1.3, SettledFactor = 1.04, LastFactor = 1.01;

    // Refinement has hardly changed a flow that it moved by less than this share of its H¹ seminorm.
    private const double SettledChange = 0.08;

    private readonly INonlinearSystem system;
    private readonly IterationKind kind;
    private readonly StepCounter steps;
    private readonly NewtonIteration newton;

    public NonlinearSolver(INonlinearSystem system, NonlinearSettings settings, Action<int, Iterate>? report = null)
    {
        this.system = system;
        kind = settings.Iteration;
        steps = new StepCounter(settings.MaxSteps, report);
        newton = new NewtonIteration(system, kind == IterationKind.Auto, steps);
    }

    /// <summary>The steps so far, the first linear solve not counted.</summary>
    public int Steps => steps.Count;

    /// <param name="guess">A state near the solution at its blend; null starts from the linear solution.</param>
    /// <param name="mayStopShort">
    /// Whether to return a blend below 1 when continuation gets hard, so that the mesh can be refined first.
    /// </param>
    /// <exception cref="SolverException">There is no solution to be had on this mesh.</exception>
    public Iterate Solve(Iterate? guess, StoppingRule stop, bool mayStopShort = false)
    {
        if (system.IsLinear)
            return Iterate.At(SolveLinear());
        if (!kind.IsNewton())
        {
            double[] start = guess?.State ?? SolveLinear();
            return new FixedPointIteration(system, kind, steps).Converge(start, 1, stop) ?? throw Failure(Iterate.At(start, 0));
        }

        var reached = (guess is null ? null : FromGuess(guess, stop)) ?? Iterate.At(SolveLinear(), 0);
        if (reached.Blend < 1)
        {
            double leastFactor = !mayStopShort ? LastFactor : HasSettled(guess, reached) ? SettledFactor : CoarseFactor;
            reached = new Continuation(system, newton, steps).Follow(reached, stop, leastFactor);
        }

        bool isUsefulStage = mayStopShort && reached.Blend > 0 && !steps.Exhausted;
        return reached.Blend == 1 || isUsefulStage ? reached : throw Failure(reached);
    }

    // A guess from a mesh too coarse for its Reynolds number may still be good enough for a lower one.
    private Iterate? FromGuess(Iterate guess, StoppingRule stop)
    {
        foreach (double blend in (ReadOnlySpan<double>)[guess.Blend, guess.Blend / 2, guess.Blend / 5])
        {
            var rule = Continuation.RuleAt(system, blend, stop);
            if (newton.Converge(guess.State, blend, rule, leastDamping: 1.0 / 16, maxFactorisations: 15) is { } solution)
                return solution;
        }

        return null;
    }

    // If refinement has hardly changed the flow, a failure comes from too long a step in the blend, and a finer mesh would not help.
    private bool HasSettled(Iterate? guess, Iterate solution)
    {
        double Square(double[] x) => LongVectors.Dot(x, system.Metric(x));
        return guess?.Blend == solution.Blend
            && Square(LongVectors.Combine(solution.State, -1, guess.State)) <= SettledChange * SettledChange * Square(solution.State);
    }

    private double[] SolveLinear()
    {
        double[] rest = system.Rest();
        system.Factorise(rest, 0, Linearisation.Picard);
        return LongVectors.Combine(rest, -1, system.Solve(system.Residual(rest, 0), refine: system.IsLinear || !system.IsIterative));
    }

    private SolverException Failure(Iterate reached)
    {
        string name = kind switch
        {
            IterationKind.Picard => "the Picard iteration",
            IterationKind.Averaged => "the averaged iteration",
            IterationKind.Anderson => "Anderson's iteration",
            _ => "Newton's method",
        };
        string limit = steps.Exhausted ? $" within nonlinear.max_steps = {steps.Count}" : "";
        if (newton.Stall is { } stall)
            return new StalledSolveException($"{name} did not converge, because {stall.Message}");
        return new NoConvergenceException($"{name} did not converge{limit}", reached.Blend, reached.State);
    }
}
