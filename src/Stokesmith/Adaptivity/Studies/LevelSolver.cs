using Stokesmith.Estimators;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Settings;
using Stokesmith.Iterations;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>Solves on one mesh: chooses the start and the stopping rule, and can go on if the mesh turns out to be the last.</summary>
internal sealed class LevelSolver(Discretisation scheme, IEstimator indicator, Action<int, Iterate>? report)
{
    // Below this size a start from a coarser mesh saves less than it costs.
    private const int NestedUnknowns = 12_000;

    private readonly NonlinearSolver solver = new(scheme, scheme.Problem.Nonlinear, report);

    public int Steps => solver.Steps;

    private NonlinearSettings Settings => scheme.Problem.Nonlinear;

    /// <param name="guess">A flow near the solution at <paramref name="blend"/>.</param>
    /// <param name="mayBeLoose">Whether the default rule may stop at the discretisation error.</param>
    public Solution Solve(FlowTransfer? guess, double blend, bool mayBeLoose)
    {
        var problem = scheme.Problem;
        guess = scheme.IsLinear ? null : guess ?? CoarserFlow(scheme, 1)?.Onto(scheme.Mesh);
        var start = guess is null ? null : Iterate.At(scheme.Interpolate(guess), blend);
        bool mayStopShort = problem is { IsAdaptive: true, HasConvection: true, Nonlinear.Start: StartKind.Previous };
        var rule = mayBeLoose && Settings.Stop == StopKind.Auto ? StoppingRules.Loose(scheme) : Rule();
        return new Solution(scheme, solver.Solve(start, rule, mayStopShort));
    }

    /// <summary>Whether the solution is fit to be the run's answer.</summary>
    public bool IsFinished(Solution solution) =>
        solution.Iterate.Blend == 1 && (Settings.Stop != StopKind.Auto || StoppingRules.Tight(scheme)(solution.Iterate));

    public Solution Finish(Solution solution) => new(scheme, solver.Solve(solution.Iterate, Rule()));

    // Continuation costs many factorisations, so it is done on the coarsest mesh that manages it.
    private static FlowField? CoarserFlow(Discretisation fine, int coarsening)
    {
        var problem = fine.Problem;
        if (fine.Unknowns < NestedUnknowns || problem.Nonlinear is not { Iteration: IterationKind.Auto, Start: StartKind.Previous })
            return null;
        if (problem.CoarserMesh?.Invoke(coarsening) is not { } mesh || mesh.CellCount > 0.6 * fine.Mesh.CellCount)
            return null;

        using var coarse = Discretisation.Create(problem, mesh, fine.Degree);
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
        _ => StoppingRules.Tight(scheme),
    };

    private double[] DiscretisationIndicators(Iterate iterate)
    {
        var assessment = indicator.Assess(new Solution(scheme, iterate));
        return assessment.CellData.GetValueOrDefault("indicator", assessment.Indicators);
    }
}
