namespace Stokesmith.Adaptivity.Refining;

/// <summary>By how much the default marking may multiply the cells in one level.</summary>
internal static class Pace
{
    /// <summary>While the degree rises too, or the flow is still that of a lower Reynolds number.</summary>
    public const double WithDegree = 1.3, WithContinuation = 1.6;

    private const double Usual = 2.2, Stride = 6, LongestStride = 8;

    // From here on levels cost time, and a norm's error follows its rate.
    private const int SettledCells = 1000;

    // At a higher rate the usual growth gains enough, and a longer step overshoots.
    private const int SlowRate = 2;

    // Conformity adds about this factor to the cells that are marked.
    private const double Closure = 1.18;

    /// <summary>
    /// Where the cells needed can be foreseen, the last levels are a whole stride apart, so that the others cost a fifth.
    /// </summary>
    public static double Towards(IReadOnlyList<Goal> goals, int cells, int rate)
    {
        if (cells < SettledCells || rate > SlowRate || Needed(goals, rate) is not { } needed)
            return Usual;
        double strides = Math.Ceiling(Math.Log(needed / LongestStride, Stride));
        return strides <= 0 ? Closure * LongestStride : needed / Math.Pow(Stride, strides);
    }

    /// <summary>
    /// Whether this factor in the cells may well meet the tolerances; cells placed better do more than their number says.
    /// </summary>
    public static bool IsLikelyEnough(double growth, IReadOnlyList<Goal> goals, int rate) => growth >= 0.8 * Needed(goals, rate);

    /// <summary>Spreads the factor that is left of a budget evenly over the fewest levels, so that the last is no sliver.</summary>
    /// <param name="needed">The factor that meets the tolerances, if it is known; well within the budget, that sets the pace.</param>
    public static double Within(double left, double most, double? needed)
    {
        double levels = Math.Ceiling(Math.Log(left) / Math.Log(Closure * most));
        if (levels > 3 || 2 * needed < left)
            return most;
        return levels > 1 ? Math.Pow(left, 1 / levels) / Closure : left;
    }

    /// <summary>The factor in the cells that meets the tolerances; null unless all are on norms.</summary>
    public static double? Needed(IReadOnlyList<Goal> goals, int rate) =>
        goals.Count > 0 && goals.All(goal => goal is { IsNorm: true, Excess: not null })
            ? Math.Pow(goals.Max(goal => goal.Excess!.Value), 1.0 / rate)
            : null;
}
