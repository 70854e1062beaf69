using Stokesmith.Algebra.Kernels;
using Stokesmith.Bounds;
using Stokesmith.Runtime;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>
/// Gives up a proof that nobody demanded where it needs far more unknowns than the estimate, as it does with narrow forces and strong
/// reactions. Each decision follows from the level and the stored figures of those before it, so a resumed run decides alike.
/// The constants steer only the cost: whichever error is reported, it is labelled as what it is.
/// </summary>
internal sealed class ProofCost(Prover prover)
{
    // On coarser meshes a bound often falls by orders of magnitude in one level, and going on costs a fraction of a second.
    private const int Patience = 8_000;

    // One step says little of the rate: the enclosure of a peak stalls until the cells are as small as the peak.
    private const int ObservedSteps = 2;

    // An error that lies in so few cells is that of a spot, not of a line. Each level then adds only a few cells, whatever the rate.
    private const int FewCells = 32;

    // A proof within so many unknowns takes a second or two, and is worth that whatever the estimate needs.
    private const int Affordable = 50_000;

    // So many times the unknowns take about a hundred times as long.
    private const double TooCostly = 30;

    // A proof that needs less than this factor in the unknowns is about one level away.
    private const double WithinReach = 3;

    // A velocity bound within this factor of its lower bound leaves an estimate little to gain.
    private const double Sharp = 5;

    /// <summary>The level as it is, or as <paramref name="estimate"/> judges it if that is the one to follow.</summary>
    public Level Choose(Level level, IReadOnlyList<LevelResult> earlier, Func<Level> estimate)
    {
        if (!IsOpen(level) || earlier.Count == 0)
            return level;
        bool wasGivenUp = earlier[^1].Bound is null && earlier.Any(old => old.Bound is not null);
        if ((wasGivenUp ? StillBetter(level, estimate) : FarCheaper(level, earlier, estimate)) is not { } estimated)
            return level;
        prover.GiveUp("a bound would need far more unknowns than the estimate to meet the tolerances, or more than the budget allows");
        return estimated;
    }

    /// <summary>For a level that a budget makes the last: the estimated one, if that meets the tolerances and the proof does not.</summary>
    public Level AtLimit(Level level, Func<Level> estimate)
    {
        if (!IsOpen(level))
            return level;
        var bound = ((BoundedAssessment)level.Assessment!).Bound;
        bool provablyUnmet = level.Verdict.Goals.Any(goal => goal.IsNorm && goal.Excess > Math.Pow(bound.Velocity / LowerBound(bound), 2));
        if (provablyUnmet || Try(estimate) is not { Verdict.IsMet: true } estimated)
            return level;
        prover.GiveUp("a bound did not meet the tolerances within the budget");
        return estimated;
    }

    // Going back and forth would refine for neither, so the proof returns only when it is about as near to the tolerances.
    private static Level? StillBetter(Level level, Func<Level> estimate)
    {
        if (Try(estimate) is not { } estimated)
            return null;
        double comparable = WithinReach * Math.Max(1, estimated.Verdict.ErrorOverTolerance ?? 1);
        return estimated.Verdict.IsMet || level.Verdict.ErrorOverTolerance > comparable ? estimated : null;
    }

    private static Level? FarCheaper(Level level, IReadOnlyList<LevelResult> earlier, Func<Level> estimate)
    {
        var solution = level.Solution;
        var bound = ((BoundedAssessment)level.Assessment!).Bound;
        int unknowns = solution.Scheme.Unknowns;
        double growth = GrowthAtObservedRate(level, earlier);
        bool isUncertain = earlier.Count < ObservedSteps || CellsAtFault(level.Assessment.Indicators) <= FewCells;
        bool isCostly = unknowns >= (isUncertain ? Affordable : Patience) && growth >= WithinReach && growth * unknowns >= Affordable;

        // An estimate needs a second mesh to confirm it, so it must take over before the vertices run out.
        double room = Math.Max(1, (double)new Budget(solution.Problem).Vertices(solution.Scheme.Degree, false) / solution.Mesh.VertexCount);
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

    private static double LowerBound(Bound bound) => bound.Constants.GetValueOrDefault("velocity_lower");

    // (Σs)²/Σs² for the squares s of the indicators: n if n cells share the error equally.
    private static double CellsAtFault(double[] indicators)
    {
        double whole = Vectors.Norm(indicators);
        return 1 / indicators.Sum(indicator => Math.Pow(indicator / whole, 4));
    }

    private static bool HasOnlyNorms(Level level) => level.Verdict.Goals.All(goal => goal.IsNorm);

    // The factor in the unknowns that meets the tolerances if each goal falls like unknowns^−rate. It is below 1 where fewer would do.
    private static double GrowthAtFullRate(Level level) =>
        Math.Pow(level.Verdict.Goals.Max(goal => goal.Excess) ?? 0, 1.0 / level.Solution.Scheme.Rate);

    // The same if each proven error goes on falling as it has. The earlier errors are taken as they are, and not in relation to their
    // tolerances, which a resumed run may have changed.
    private static double GrowthAtObservedRate(Level level, IReadOnlyList<LevelResult> earlier)
    {
        var proof = (BoundedAssessment)level.Assessment!;
        var unknowns = level.Solution.Scheme.Unknowns;
        double Growth(double excess, double error, Func<LevelResult, double?> errorOf) =>
            excess > 1 && ObservedRate(earlier, unknowns, error, errorOf) is { } rate ? Math.Pow(excess, 1 / rate) : 1;

        double squaredExcess = level.Verdict.Goals.Where(goal => goal.IsNorm).Max(goal => goal.Excess) ?? 0;
        double growth = Growth(Math.Sqrt(squaredExcess), proof.Bound.Velocity, old => old.Bound?.Velocity);
        foreach (var quantity in level.Solution.Problem.Quantities)
        {
            if (quantity.Tolerance is not { } tolerance || proof.Quantities.GetValueOrDefault(quantity.Name) is not QuantityBound interval)
                continue;
            double error = Math.Abs(quantity.Scale) * interval.Error;
            double? Earlier(LevelResult old) => old.Quantities.FirstOrDefault(value => value.Proven && value.Name == quantity.Name)?.Error;
            growth = Math.Max(growth, Growth(error / tolerance, error, Earlier));
        }

        return growth;
    }

    // The power of the unknowns with which an error fell in the better of the last steps; null if they do not tell.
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
        !prover.IsDemanded && level is { Assessment: BoundedAssessment, Verdict: { WantsRefinement: true, ErrorOverTolerance: > 1 } };
}
