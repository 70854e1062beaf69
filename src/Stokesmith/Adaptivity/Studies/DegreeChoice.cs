using Stokesmith.Adaptivity.Solid;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using Stokesmith.Methods;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>What <c>degree = "auto"</c> means: the degree starts low, and rises while the tolerances are far away.</summary>
internal sealed class DegreeChoice(FlowProblem problem, Method method, Singularities singularities)
{
    /// <summary>A tolerance can be met with proof only if the degree matches the boundary data, so a run with one starts there.</summary>
    public int First(IProver prover) => problem.Method.Degree ?? method.FirstDegree(
        problem.HasTolerance && method.ProofRoute == ProofRoute.Direct ? prover.FirstDegree : null);

    /// <summary>The model of the next level, at the lowest degree at which a few times the cells would meet the goals.</summary>
    public ErrorModel Next(Mesh mesh, ErrorModel model, IReadOnlyList<Goal> goals)
    {
        if (problem.Method.Degree is not null)
            return model;

        // The indicators with unknown constants mean something else at each degree.
        bool normsCount = problem.Method.Estimator is EstimatorKind.Auto or EstimatorKind.Enriched or EstimatorKind.Equilibrated;
        double excess = goals.Where(goal => normsCount || !goal.IsNorm).Max(goal => goal.Excess) ?? 0;
        int highest = Math.Min(method.HighestAutomaticDegree, mesh.Dimension > 2 ? HighestInSolid(mesh, model, goals) : int.MaxValue);
        double gain = CostTuning.Degree.Gain, worth = CostTuning.Degree.WorthCells;
        if (problem is { Time: not null, Mesh.Dimension: 2, Fluid.Law: null })
        {
            highest += CostTuning.Passes.FurtherDegrees;
            worth = CostTuning.Passes.WorthCells;
            gain = CostTuning.Passes.DegreeGain;
        }

        while (model.Degree < highest && model.Growth(excess) > worth)
        {
            model = model.AtDegree(model.Degree + 1);
            excess /= gain;
        }

        return model;
    }

    // Each degree at least doubles a solid's unknowns, so it rises by one a level. At a singular edge it gains little.
    private int HighestInSolid(Mesh mesh, ErrorModel model, IReadOnlyList<Goal> goals) =>
        (model.Degree >= CostTuning.Edges.HighestDegree && goals.MaxBy(goal => goal.Excess) is { } farthest
        && EdgeGrading.PartAtEdges(mesh, singularities, farthest.Shares) > CostTuning.Edges.Dominant)
        || MemoryReach.Vertices(problem, model.AtDegree(model.Degree + 1)) < mesh.VertexCount
            ? model.Degree
            : model.Degree + 1;
}
