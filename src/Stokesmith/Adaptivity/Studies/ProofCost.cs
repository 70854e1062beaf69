using Stokesmith.Algebra.Kernels;
using Stokesmith.Estimators.Proven;
using Stokesmith.Runtime;
using static Stokesmith.Adaptivity.CostTuning.Proof;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>
/// Gives up a proof that nobody demanded where it needs far more unknowns than the estimate, as it does with narrow forces and strong
/// reactions. Each decision follows from the level and the stored figures of those before it, so a resumed run decides alike.
/// Whichever error is reported, it is labelled as what it is.
/// </summary>
/// <param name="isDemanded">Whether the user wants a proof at any cost.</param>
internal sealed class ProofCost(Budget budget, bool isDemanded)
{
    /// <summary>The level as it is, or as <paramref name="estimate"/> judges it if that is the one to follow.</summary>
    public Level Choose(Level level, IReadOnlyList<LevelResult> earlier, Func<Level> estimate)
    {
        if (!IsOpen(level) || earlier.Count == 0)
            return level;
        bool wasGivenUp = earlier[^1].Bound is null && earlier.Any(old => old.Bound is not null);
        if ((wasGivenUp ? StillBetter(level, estimate) : FarCheaper(level, earlier, estimate)) is not { } estimated)
            return level;
        const string Reason =
            "a bound would need far more unknowns than the estimate to meet the tolerances, or more than the budget allows";
        return estimated with { NoProof = new(Reason, IsForCost: true) };
    }

    /// <summary>For a level that a budget makes the last: the estimated one, if that meets the tolerances and the proof does not.</summary>
    public Level AtLimit(Level level, Func<Level> estimate)
    {
        if (!IsOpen(level))
            return level;
        var bound = level.Proof!.Bound;
        bool provablyUnmet = level.Verdict.Goals.Any(goal => goal.IsNorm && goal.Excess > Math.Pow(bound.Velocity / LowerBound(bound), 2));
        if (provablyUnmet || Try(estimate) is not { Verdict.IsMet: true } estimated)
            return level;
        return estimated with { NoProof = new("a bound did not meet the tolerances within the budget", IsForCost: true) };
    }

    // Going back and forth would refine for neither, so the proof returns only when it is about as near to the tolerances.
    private static Level? StillBetter(Level level, Func<Level> estimate)
    {
        if (Try(estimate) is not { } estimated)
            return null;
        double comparable = WithinReach * Math.Max(1, estimated.Verdict.ErrorOverTolerance ?? 1);
        return estimated.Verdict.IsMet || level.Verdict.ErrorOverTolerance > comparable ? estimated : null;
    }

    private Level? FarCheaper(Level level, IReadOnlyList<LevelResult> earlier, Func<Level> estimate)
    {
        var solution = level.Solution;
        var bound = level.Proof!.Bound;
        int unknowns = solution.Scheme.Unknowns;
        double growth = GrowthAtObservedRate(level, earlier);
        bool isUncertain = earlier.Count < ObservedSteps || CellsAtFault(level.Proof.Indicators) <= FewCells;
        bool isCostly = unknowns >= (isUncertain ? Affordable : Patience) && growth >= WithinReach && growth * unknowns >= Affordable;

        // An estimate needs a second mesh to confirm it, so it must take over before the vertices run out.
        double room = Math.Max(1, (double)budget.Vertices(level.Model, endless: false) / solution.Mesh.VertexCount);
        bool isCramped = room < WithinReach && growth > room;

        // The estimate costs a solve of higher degree, so a sharp bound is questioned only where that is little beside what is to come.
        bool isSharp = bound.Velocity <= Sharp * LowerBound(bound) && (HasOnlyNorms(level) || (growth < TooCostly && !isCramped));
        if (!(isCostly || isCramped) || isSharp)
            return null;
        if (Try(estimate) is not { Assessment.Resolved: true, Verdict.ErrorOverTolerance: not null } estimated)
            return null;
        double estimateGrowth = Math.Max(GrowthAtFullRate(estimated), (double)earlier[0].Unknowns / unknowns);
        return (isCostly && growth >= TooCostly * estimateGrowth) || (isCramped && estimateGrowth <= room) ? estimated : null;
    }

    private static double LowerBound(Bound bound) => bound.VelocityLower ?? 0;

    // This is (Σs)²/Σs² for the squares s of the indicators, which is n if n cells share the error equally.
    private static double CellsAtFault(double[] indicators)
    {
        double whole = Vectors.Norm(indicators);
        return 1 / indicators.Sum(indicator => Math.Pow(indicator / whole, 4));
    }

    private static bool HasOnlyNorms(Level level) => level.Verdict.Goals.All(goal => goal.IsNorm);

    // This factor in the unknowns meets the tolerances if each goal falls as the model says. It is below 1 where fewer would do.
    private static double GrowthAtFullRate(Level level) => level.Model.Growth(level.Verdict.Goals.Max(goal => goal.Excess) ?? 0);

    // This factor meets them if each proven error goes on falling as it has. The earlier errors are taken as they are, and not in
    // relation to their tolerances, which a resumed run may have changed.
    private static double GrowthAtObservedRate(Level level, IReadOnlyList<LevelResult> earlier)
    {
        var proof = level.Proof!;
        var unknowns = level.Solution.Scheme.Unknowns;
        double Growth(double excess, double error, Func<LevelResult, double?> errorOf) =>
            excess > 1 && ObservedRate(earlier, unknowns, error, errorOf) is { } rate ? Math.Pow(excess, 1 / rate) : 1;

        double squaredExcess = level.Verdict.Goals.Where(goal => goal.IsNorm).Max(goal => goal.Excess) ?? 0;
        double growth = Growth(Math.Sqrt(squaredExcess), proof.Bound.Velocity, old => old.Bound?.Velocity);
        foreach (var (quantity, result) in level.Solution.Problem.Quantities.Zip(level.Quantities.Results))
        {
            if (quantity.AllowedError(result.Value) is not { } tolerance || result is not { Proven: true, Error: { } error })
                continue;
            double? Earlier(LevelResult old) => old.Quantities.FirstOrDefault(value => value.Proven && value.Name == quantity.Name)?.Error;
            growth = Math.Max(growth, Growth(error / tolerance, error, Earlier));
        }

        return growth;
    }

    // An error fell with this power of the unknowns in the better of the last steps. It is null if those steps do not tell.
    private static double? ObservedRate(IReadOnlyList<LevelResult> earlier, int unknowns, double error, Func<LevelResult, double?> errorOf)
    {
        double? rate = null;
        foreach (var old in earlier.TakeLast(ObservedSteps).Reverse())
        {
            if (errorOf(old) is not { } before || old.Unknowns >= unknowns)
                break;
            rate = Math.Max(rate ?? 0, Math.Log(before / error) / Math.Log((double)unknowns / old.Unknowns));
            error = before;
            unknowns = old.Unknowns;
        }

        return rate;
    }

    // An estimate for which there is no memory leaves the proof as it is.
    private static Level? Try(Func<Level> estimate)
    {
        try
        {
            return estimate();
        }
        catch (MemoryBudgetException)
        {
            return null;
        }
    }

    private bool IsOpen(Level level) =>
        !isDemanded && level is { Proof: not null, Verdict: { WantsRefinement: true, ErrorOverTolerance: > 1 } };
}
