using Stokesmith.Bounds;
using Stokesmith.Estimators;
using Stokesmith.Flows;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity;

/// <summary>Compares a level's errors with the tolerances: whether they are met, and what refinement can still do.</summary>
internal sealed class Verdict
{
    // An estimate that no earlier mesh confirms is believed only this far below its tolerance.
    private const double Unconfirmed = 0.2;

    // Refinement stops when an error is within this factor of its rounding.
    private const double RoundingMargin = 3;

    private readonly List<Goal> goals = [];
    private readonly List<string> obstacles = [];
    private readonly Singularities singularities;

    // Whether a tolerance is still to be met, and whether an error is missing or infinite.
    private bool pending, unknown;
    private double worst;

    /// <param name="previous">The level before, against which estimates are checked.</param>
    public Verdict(Solution solution, Assessment? assessment, IReadOnlyList<QuantityResult> values, LevelResult? previous,
        Singularities singularities)
    {
        this.singularities = singularities;
        var problem = solution.Problem;
        if (assessment is null || !problem.HasTolerance || solution.Iterate.Blend < 1)
        {
            (pending, unknown) = (problem.IsAdaptive, true);
        }
        else
        {
            JudgeVelocity(problem.Adapt, solution, assessment);
            foreach (var (quantity, value) in problem.Quantities.Zip(values))
                Judge(quantity, value, assessment, previous?.Quantities.FirstOrDefault(old => old.Name == quantity.Name));
        }

        if (!pending || assessment is null)
            return;
        // The indicators stand in where no goal says where to refine, and join the goals of quantities until the flow is resolved.
        if (goals.Count == 0 || (!assessment.Resolved && !goals.Exists(goal => goal.IsNorm)))
            goals.Add(Goal.OfNorm(assessment.Indicators, null));
    }

    /// <summary>Whether a finer mesh would serve any purpose.</summary>
    public bool WantsRefinement => pending;

    public bool IsMet => !pending && obstacles.Count == 0;

    /// <summary>Whether only a budget can end the run.</summary>
    public bool IsEndless { get; private set; }

    public IReadOnlyList<Goal> Goals => goals;

    /// <summary>Why a tolerance cannot be met on any mesh.</summary>
    public IReadOnlyList<string> Obstacles => obstacles;

    /// <summary>What to say if the run ends on this verdict with its tolerances met.</summary>
    public string? Caveat { get; private set; }

    /// <summary>Whether any error that was compared with a tolerance is an estimate, and not a bound.</summary>
    public bool RestsOnEstimate { get; private set; }

    public double? ErrorOverTolerance => unknown ? null : worst;

    private void JudgeVelocity(AdaptSettings? settings, Solution solution, Assessment assessment)
    {
        var proof = assessment as BoundedAssessment;
        var bound = proof?.Bound;
        double error = bound?.Velocity ?? assessment.VelocityError, rounding = proof?.Rounding ?? solution.VelocityRounding;
        bool trusted = bound is not null || assessment.Resolved;
        RestsOnEstimate = bound is null && (settings?.Tolerance ?? settings?.AbsoluteTolerance) is not null;
        void Compare(string key, double value, double allowed)
        {
            if (Weigh(key, value, allowed, rounding, trusted) is { } ratio)
                goals.Add(Goal.OfNorm(assessment.Indicators, trusted && double.IsFinite(ratio) ? ratio : null));
        }

        if (settings?.AbsoluteTolerance is { } absolute)
        {
            Compare("adapt.absolute_tolerance", assessment.Estimate.Value, absolute);
            Caveat = bound is null ? assessment.Caveat : null;
        }

        if (settings?.Tolerance is not { } tolerance)
        {
            IsEndless = pending && singularities.Jumps.Count > 0;
        }
        else if (singularities.Jumps.Count > 0)
        {
            obstacles.Add($"adapt.tolerance cannot be met: the velocity jumps at {singularities.Jumps[0]}, so its error in the H¹ seminorm "
                + "is infinite on every mesh; give a quantity a tolerance instead, or make the velocity continuous");
            goals.Add(Goal.OfNorm(assessment.Indicators, null));
            pending = unknown = IsEndless = true;
        }
        else if (Math.Max(solution.VelocityNorm, error) <= Math.Max(solution.NegligibleNorm, RoundingMargin * rounding) && trusted)
        {
            bool isAtRest = solution.VelocityNorm == 0 && error == 0;
            Caveat = isAtRest ? null : "the velocity is uniform up to rounding, so adapt.tolerance has no gradient to refer to";
        }
        else
        {
            // |u|₁ ≥ |u_h|₁ − error, so this is the tolerance relative to the exact flow.
            Compare("adapt.tolerance", error, tolerance * solution.VelocityNorm / (1 + tolerance));
            Caveat = bound is null ? assessment.Caveat : null;
        }
    }

    private void Judge(Quantity quantity, QuantityResult result, Assessment assessment, QuantityResult? earlier)
    {
        if (quantity.Tolerance is not { } tolerance)
            return;
        string key = $"quantity.{quantity.Name}.tolerance";
        if (singularities.WhyUndefined(quantity) is { } reason)
        {
            obstacles.Add($"{key} cannot be met: {reason}");
            unknown = true;
        }
        else if (result.Error is not { } error)
        {
            pending = unknown = true;
        }
        else
        {
            var estimate = assessment.Quantities[quantity.Name];
            double rounding = Math.Abs(quantity.Scale) * estimate.Rounding;
            RestsOnEstimate |= !result.Proven;
            bool confirmed = earlier?.Error is { } before && Math.Abs(result.Value - earlier.Value) <= before + error;
            bool trusted = result.Proven
                || (assessment.Resolved && (confirmed || error <= Math.Max(Unconfirmed * tolerance, RoundingMargin * rounding)));
            if (Weigh(key, error, tolerance, rounding, trusted) is { } ratio)
                goals.Add(new Goal(estimate.Shares, ratio, IsNorm: false) { Foci = estimate.Foci });
        }
    }

    // The error over what refinement should aim at; null if refinement cannot help.
    private double? Weigh(string key, double error, double allowed, double rounding, bool trusted)
    {
        worst = Math.Max(worst, error == 0 ? 0 : error / allowed);
        unknown |= !double.IsFinite(worst);
        double reachable = Math.Max(allowed, RoundingMargin * rounding);
        if (trusted && error <= reachable && (error > allowed || rounding > allowed))
        {
            obstacles.Add(FormattableString.Invariant(
                $"{key} cannot be met: rounding alone leaves an error of about {Math.Max(error, rounding):0.0e0}"));
            return null;
        }

        pending |= !(trusted && error <= allowed);
        return error == 0 ? 0 : error / reachable;
    }
}
