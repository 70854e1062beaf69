using Stokesmith.Estimators;

namespace Stokesmith.Adaptivity.Verdicts;

/// <summary>Judges the velocity's error by <c>adapt.absolute_tolerance</c> and <c>adapt.tolerance</c>.</summary>
internal sealed class VelocityJudge(Evidence evidence, VelocityEvidence velocity)
{
    private const string RelativeKey = "adapt.tolerance";

    private bool IsResolved => velocity.IsProven || evidence.IsResolved;

    private double Noise => Math.Max(velocity.NegligibleNorm, TrustMargins.Reach.Floor * velocity.Rounding);

    public Finding Absolute(double tolerance) => Compare("adapt.absolute_tolerance", velocity.EstimatorValue, tolerance, tolerance);

    public Finding Relative(double tolerance)
    {
        if (evidence.Jumps is [var jump, ..])
        {
            return new Finding
            {
                IsPending = true,
                Goal = Goal.OfNorm(velocity.Indicators),
                Obstacle = $"{RelativeKey} cannot be met: the velocity jumps at {jump}, so its error in the H¹ seminorm "
                    + "is infinite on every mesh; give a quantity a tolerance instead, or make the velocity continuous",
            };
        }

        if (IsResolved && Math.Max(velocity.Norm, velocity.Error) <= Noise)
        {
            const string Uniform = $"the velocity is uniform up to rounding, so {RelativeKey} has no gradient to refer to";
            bool isAtRest = velocity is { Norm: 0, Error: 0 };
            return new Finding { Ratio = 0, Caveat = isAtRest ? null : Uniform };
        }

        if (IsResolved && GradientIsAllError && velocity.Error <= tolerance * velocity.TypicalNorm)
        {
            return new Finding
            {
                Obstacle = $"{RelativeKey} cannot be met: "
                    + FormattableString.Invariant($"the velocity is uniform within {velocity.Error:0.0e0} ")
                    + "in the H¹ seminorm, so there is no gradient to refer to; use adapt.absolute_tolerance or a quantity's tolerance",
            };
        }

        // Since |u|₁ ≥ |u_h|₁ − error, this makes the tolerance relative to the exact flow.
        return Compare(RelativeKey, velocity.Error, tolerance * velocity.Norm / (1 + tolerance), tolerance);
    }

    // The computed gradient falls together with its error, so the ratio of the two would never fall.
    private bool GradientIsAllError =>
        velocity.Error >= velocity.Norm && TrustMargins.Reach.VanishingGradient * velocity.Norm < evidence.Previous?.VelocityNorm;

    private Finding Compare(string key, double error, double allowed, double written)
    {
        var comparison = new Comparison(key, error, allowed, velocity.Rounding, IsResolved, IsConfirmed(allowed)) { Written = written };
        var finding = comparison.Weigh(Goal.OfNorm(velocity.Indicators), evidence.ResidueOf);
        return finding with { Caveat = velocity.IsProven ? null : velocity.Caveat };
    }

    // A bound needs no second mesh, and an indicator is reported with its caveat in any case. An estimate is confirmed if the norms
    // of two meshes differ by no more than their errors allow. A loose bound would confirm anything, so it counts only up to the tolerance.
    private bool IsConfirmed(double allowed)
    {
        if (velocity.IsProven || velocity.Caveat is not null || velocity.Error <= Noise)
            return true;
        if (evidence.Previous is not { Continuation: 1, Estimate.Value: var before } previous)
            return false;
        double earlierError = previous.Bound is null ? before : Math.Min(before, allowed);
        return Math.Abs(velocity.Norm - previous.VelocityNorm) <= earlierError + velocity.Error;
    }
}
