using Stokesmith.Bounds;
using Stokesmith.Estimators;
using Stokesmith.Flows;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity;

/// <summary>Compares a level's errors with the tolerances: whether they are met, and what refinement can still do.</summary>
internal sealed class Verdict
{
    // Refinement stops when an error is within this factor of the part that no mesh removes.
    private const double FloorMargin = 3;

    // A fault of the boundary is in no error. It may change an answer by this many times its share of the domain, as in a narrow slot.
    private const double BoundaryLeverage = 100;

    private readonly List<Goal> goals = [];
    private readonly List<string> obstacles = [];
    private readonly Singularities singularities;
    private readonly Mesh mesh;

    // Whether a tolerance is still to be met, and whether an error is missing or infinite.
    private bool pending, unknown;
    private double worst;

    /// <param name="previous">The level before, against which estimates are checked.</param>
    public Verdict(Solution solution, Assessment? assessment, IReadOnlyList<QuantityResult> values, LevelResult? previous,
        Singularities singularities)
    {
        this.singularities = singularities;
        mesh = solution.Mesh;
        var problem = solution.Problem;
        if (assessment is null || !problem.HasTolerance || solution.Iterate.Blend < 1)
        {
            pending = problem.IsAdaptive;
            unknown = true;
        }
        else
        {
            JudgeVelocity(problem.Adapt, solution, assessment, previous);
            foreach (var (quantity, value) in problem.Quantities.Zip(values))
                Judge(quantity, value, assessment, previous?.Quantities.FirstOrDefault(old => old.Name == quantity.Name));
        }

        if (!pending && problem.BoundaryFault is { } fault && BoundaryLeverage * fault.Size > TightestShare(problem, values))
            obstacles.Add($"the tolerances are met only for the boundary as it is meshed: {fault.Text}");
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

    public double? ErrorOverTolerance => unknown ? null : worst;

    // The least tolerance as a share of its value.
    private static double TightestShare(FlowProblem problem, IReadOnlyList<QuantityResult> values) => problem.Quantities
        .Zip(values, (quantity, result) => quantity.Tolerance / Math.Abs(result.Value))
        .Append(problem.Adapt?.Tolerance).Min() ?? double.PositiveInfinity;

    private void JudgeVelocity(AdaptSettings? settings, Solution solution, Assessment assessment, LevelResult? previous)
    {
        var proof = assessment as BoundedAssessment;
        var bound = proof?.Bound;
        double error = bound?.Velocity ?? assessment.VelocityError, rounding = proof?.Rounding ?? solution.VelocityRounding;
        bool trusted = bound is not null || assessment.Resolved;

        // An indicator has its caveat in any case. Norms differ by at most the distance between their flows.
        double noise = Math.Max(solution.NegligibleNorm, FloorMargin * rounding);
        bool IsConfirmed(double allowed) => bound is not null || assessment.Caveat is not null || error <= noise
            || (previous is { Continuation: 1, Estimate.Value: var before } && Math.Abs(solution.VelocityNorm - previous.VelocityNorm)
                <= (previous.Bound is null ? before : Math.Min(before, allowed)) + error);
        void Compare(string key, double value, double allowed)
        {
            bool confirmed = IsConfirmed(allowed);
            var goal = Goal.OfNorm(assessment.Indicators, null) with { AwaitsConfirmation = trusted && !confirmed && value <= allowed };
            if (Weigh(key, goal, value, allowed, rounding, trusted && confirmed) is { } ratio)
                goals.Add(goal with { Excess = trusted && double.IsFinite(ratio) ? ratio * ratio : null });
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
        else if (Math.Max(solution.VelocityNorm, error) <= noise && trusted)
        {
            bool isAtRest = solution.VelocityNorm == 0 && error == 0;
            Caveat = isAtRest ? null : "the velocity is uniform up to rounding, so adapt.tolerance has no gradient to refer to";
        }
        else if (trusted && error >= solution.VelocityNorm && 2 * solution.VelocityNorm < previous?.VelocityNorm
            && error <= tolerance * solution.Scheme.TypicalSpeed(solution.Iterate.State))
        {
            // The gradient is all error and falls with it, so their ratio never would.
            obstacles.Add(FormattableString.Invariant($"adapt.tolerance cannot be met: the velocity is uniform within {error:0.0e0} ")
                + "in the H¹ seminorm, so there is no gradient to refer to; use adapt.absolute_tolerance or a quantity's tolerance");
            unknown = true;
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

            // A loose bound would confirm anything, so an earlier proven value must agree within the tolerance.
            bool confirmed = result.Proven || error <= FloorMargin * rounding
                || (earlier is { Error: { } before }
                    && Math.Abs(result.Value - earlier.Value) <= (earlier.Proven ? Math.Min(before, tolerance) : before) + error);
            bool resolved = result.Proven || assessment.Resolved;
            var goal = new Goal(estimate.Shares, null, IsNorm: false)
            {
                Foci = estimate.Foci,
                AwaitsConfirmation = resolved && !confirmed && error <= tolerance,
            };
            if (Weigh(key, goal, error, tolerance, rounding, resolved && confirmed) is { } ratio)
                goals.Add(goal with { Excess = ratio });
        }
    }

    // The error over what refinement should aim at; null if refinement cannot help.
    private double? Weigh(string key, Goal goal, double error, double allowed, double rounding, bool trusted)
    {
        worst = Math.Max(worst, error == 0 ? 0 : error / allowed);
        unknown |= !double.IsFinite(worst);
        double reachable = Math.Max(allowed, FloorMargin * rounding);
        if (trusted && error <= reachable && (error > allowed || rounding > allowed))
        {
            obstacles.Add(FormattableString.Invariant(
                $"{key} cannot be met: rounding alone leaves an error of about {Math.Max(error, rounding):0.0e0}"));
            return null;
        }

        if (trusted && CornerResidue.Of(mesh, goal.Shares, singularities) is { } residue
            && error * (goal.IsNorm ? Math.Sqrt(residue.Share) : residue.Share) is var left
            && left > allowed && error <= FloorMargin * left)
        {
            obstacles.Add($"{key} cannot be met: {residue.Cause}");
            return null;
        }

        pending |= !(trusted && error <= allowed);
        return error == 0 ? 0 : error / reachable;
    }
}
