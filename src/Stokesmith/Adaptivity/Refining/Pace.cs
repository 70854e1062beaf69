using Stokesmith.Schemes;
using static Stokesmith.Adaptivity.CostTuning.Growth;

namespace Stokesmith.Adaptivity.Refining;

/// <summary>By how much the default marking may multiply the cells in one level.</summary>
internal static class Pace
{
    /// <summary>The largest factor for a demand, before any budget.</summary>
    public static double Most(Demand demand) =>
        demand.Growth is { } own ? own
        : demand.RaisesDegree ? demand.Model.Dimension > 2 ? CostTuning.Tetrahedra.GrowthWithDegree : WithDegree
        : demand.IsContinuing ? WithContinuation
        : Towards(demand.Goals, demand.Mesh.CellCount, demand.Model);

    /// <summary>
    /// Where the cells needed can be foreseen, this level takes the step that leaves a whole number of strides to go.
    /// The last levels, which cost the most, are then as few as possible.
    /// </summary>
    public static double Towards(IReadOnlyList<Goal> goals, int cells, ErrorModel model)
    {
        if (cells < SettledCells || model.Order > SlowOrder || Needed(goals, model) is not { } needed)
            return model.Dimension > 2 ? CostTuning.Tetrahedra.UsualGrowth : Usual;
        double strides = Math.Ceiling(Math.Log(needed / LongestStride, Stride));
        return strides <= 0 ? Closure * LongestStride : needed / Math.Pow(Stride, strides);
    }

    /// <summary>Whether this factor in the cells may well meet the tolerances.</summary>
    public static bool IsLikelyEnough(double growth, IReadOnlyList<Goal> goals, ErrorModel model) =>
        growth >= LikelyEnough * Needed(goals, model);

    /// <summary>Spreads the factor that is left of a budget evenly over the fewest levels, so that the last step is not tiny.</summary>
    /// <param name="needed">The factor that meets the tolerances, if it is known. If the budget is ample for it, it does not bind.</param>
    public static double Within(double left, double most, double? needed)
    {
        double levels = Math.Ceiling(Math.Log(left) / Math.Log(Closure * most));
        if (levels > LevelsPlannedAhead || AmpleBudget * needed < left)
            return most;
        return levels > 1 ? Math.Pow(left, 1 / levels) / Closure : left;
    }

    /// <summary>The factor in the cells that meets the tolerances; null unless all are on norms.</summary>
    public static double? Needed(IReadOnlyList<Goal> goals, ErrorModel model) =>
        goals.Count > 0 && goals.All(goal => goal is { IsNorm: true, Excess: not null })
            ? model.Growth(goals.Max(goal => goal.Excess!.Value))
            : null;
}
