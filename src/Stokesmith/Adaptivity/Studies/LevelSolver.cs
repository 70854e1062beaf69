using Stokesmith.Estimators;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Settings;
using Stokesmith.Iterations;
using Stokesmith.Methods;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>Solves on one mesh: chooses the start and the stopping rule, and can go on if the mesh turns out to be the last.</summary>
/// <param name="isEnriched">Whether the errors will come from an enriched solution.</param>
internal sealed class LevelSolver(Discretisation scheme, Method method, bool isEnriched, Action<int, Iterate>? report)
{
    private readonly IEstimator indicator = method.Indicator();
    private readonly NonlinearSolver solver = new(scheme, scheme.Problem.Nonlinear, report);

    public int Steps => solver.Steps;

    private NonlinearSettings Settings => scheme.Problem.Nonlinear;

    // A solid's steps cost as much at the end as at the start. Under a law a short step may still be far from the solution.
    private bool StopsBelowEstimate => isEnriched && scheme is { Mesh.Dimension: > 2, HasLaw: false, Problem.HasTolerance: true };

    /// <param name="guess">A flow near the solution at <paramref name="blend"/>.</param>
    /// <param name="mayBeLoose">Whether the default rule may stop at the discretisation error.</param>
    public Solution Solve(FlowGuess? guess, double blend, bool mayBeLoose)
    {
        var problem = scheme.Problem;
        guess = scheme.IsLinear ? null : guess ?? CoarserFlow(scheme, 1)?.Onto(scheme.Mesh);
        var start = guess is null ? null : Iterate.At(scheme.Interpolate(guess), blend);
        bool mayStopShort = problem is { IsAdaptive: true, HasConvection: true, Nonlinear.Start: StartKind.Previous };
        var rule = mayBeLoose && Settings.Stop == StopKind.Auto ? StoppingRules.Loose(scheme) : Rule();
        return Iterated(start, rule, mayStopShort);
    }

    /// <summary>Whether the solution is fit to be the run's answer.</summary>
    public bool IsFinished(Solution solution) =>
        solution.Iterate.Blend == 1
        && (Settings.Stop != StopKind.Auto || StopsBelowEstimate || StoppingRules.Tight(scheme)(solution.Iterate));

    public Solution Finish(Solution solution) => Iterated(solution.Iterate, Rule(), mayStopShort: false);

    private Solution Iterated(Iterate? start, StoppingRule rule, bool mayStopShort)
    {
        try
        {
            return Solution.At(scheme, solver.Solve(start, rule, mayStopShort));
        }
        catch (NoConvergenceException failure)
        {
            throw new SolverException(Advice.OnFailure(failure, scheme));
        }
    }

    // Continuation costs many factorisations, so it is done on the coarsest mesh that manages it.
    private FlowField? CoarserFlow(Discretisation fine, int coarsening)
    {
        var problem = fine.Problem;
        if (fine.Unknowns < CostTuning.NestedStart.LeastUnknowns
            || problem.Nonlinear is not { Iteration: IterationKind.Auto, Start: StartKind.Previous })
            return null;
        if (problem.CoarserMesh?.Invoke(coarsening) is not { } mesh
            || mesh.CellCount > CostTuning.NestedStart.MostCells * fine.Mesh.CellCount)
            return null;

        using var coarse = method.Discretise(mesh, fine.Degree);
        try
        {
            var start = CoarserFlow(coarse, coarsening + 1) is { } flow ? Iterate.At(coarse.Interpolate(flow.Onto(mesh))) : null;
            var iterate = new NonlinearSolver(coarse, problem.Nonlinear).Solve(start, StoppingRules.Loose(coarse), mayStopShort: true);
            return iterate.Blend == 1 ? coarse.Field(iterate.State) : null;
        }
        catch (SolverException)
        {
            return null;
        }
    }

    private StoppingRule Rule() => Settings.Stop switch
    {
        StopKind.Increment => StoppingRules.Increment(scheme, Settings.Tolerance),
        StopKind.Balanced => StoppingRules.Balanced(scheme, Settings.Gamma, DiscretisationIndicators),
        StopKind.BalancedLocal => StoppingRules.BalancedLocally(scheme, Settings.Gamma, DiscretisationIndicators),
        _ => StopsBelowEstimate ? StoppingRules.BelowEstimate(scheme) : StoppingRules.Tight(scheme),
    };

    private double[] DiscretisationIndicators(Iterate iterate) => indicator.Assess(Solution.At(scheme, iterate)).ReportedIndicators;
}
