using Stokesmith.Bounds;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>What <c>degree = "auto"</c> means. Taylor–Hood starts at 2, and rises while the tolerances are far away.</summary>
internal static class DegreeChoice
{
    // On one mesh, each degree divides a quantity's error, or a norm's square, by about this.
    private const double GainPerDegree = 12;

    // A higher degree is cheaper than this many times the cells.
    private const double MostCells = 3;

    /// <summary>A tolerance is met with proof if the degree matches the boundary data.</summary>
    public static int First(FlowProblem problem, Prover prover)
    {
        if (problem.Method.Degree is { } given)
            return given;
        if (problem.Method.Scheme != SchemeKind.TaylorHood)
            return 1;
        int least = problem.HasTolerance ? prover.FirstDegree ?? 2 : 2;
        return Math.Clamp(problem.MeshOrder, least, MethodSettings.MaxDegree);
    }

    public static int Next(FlowProblem problem, int degree, IReadOnlyList<Goal> goals)
    {
        if (problem.Method is not { Scheme: SchemeKind.TaylorHood, Degree: null })
            return degree;

        // The indicators with unknown constants mean something else at each degree.
        bool normsCount = problem.Method.Estimator is EstimatorKind.Auto or EstimatorKind.Enriched or EstimatorKind.Equilibrated;
        double excess = goals.Where(goal => normsCount || !goal.IsNorm).Max(goal => goal.Excess) ?? 0;
        int highest = problem.Fluid.Law is null ? 6 : 4;
        for (; degree < highest && Math.Pow(excess, 1.0 / degree) > MostCells; excess /= GainPerDegree)
            degree++;
        return degree;
    }
}
