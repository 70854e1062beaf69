using Stokesmith.Estimators;

namespace Stokesmith.Adaptivity.Verdicts;

/// <summary>One error beside its tolerance, whether it is the velocity's or a quantity's.</summary>
/// <param name="Key">The case key of the tolerance.</param>
/// <param name="Rounding">The part of the error that no refinement removes.</param>
/// <param name="IsResolved">Whether the error is proven, or else estimated on a mesh that resolves the flow.</param>
/// <param name="IsConfirmed">Whether it needs no second mesh, or agrees with the mesh before.</param>
internal sealed record Comparison(string Key, double Error, double Allowed, double Rounding, bool IsResolved, bool IsConfirmed)
{
    /// <summary>The tolerance as the case gives it, which for a relative one is not what is allowed.</summary>
    public double Written { get; init; } = Allowed;

    /// <summary>Whether that is a share of a quantity's value, which a case writes in per cent.</summary>
    public bool IsShare { get; init; }

    /// <param name="goal">Has the error's shares; the finding's goal also says how far the error is from what can be reached.</param>
    public Finding Weigh(Goal goal, Func<double[], CornerResidue?> residueOf)
    {
        double? ratio = Over(Allowed) is var over && double.IsFinite(over) ? over : null;
        bool isBelieved = IsResolved && IsConfirmed;
        double reachable = Math.Max(Allowed, TrustMargins.Reach.Floor * Rounding);
        if (isBelieved && (WhyRoundingForbids(reachable) ?? WhyCornerForbids(goal, residueOf(goal.Shares))) is { } cause)
            return new Finding { Obstacle = $"{Key} cannot be met: {cause}", Ratio = ratio };

        // A norm's goal is its square, and one that cannot be believed yet says nothing of how many cells are needed.
        double excess = Over(reachable);
        return new Finding
        {
            IsPending = !(isBelieved && Error <= Allowed),
            Ratio = ratio,
            Goal = goal with
            {
                Excess = !goal.IsNorm ? excess : IsResolved && double.IsFinite(excess) ? excess * excess : null,
                AwaitsConfirmation = IsResolved && !IsConfirmed && Error <= Allowed,
                Tolerance = isBelieved ? (Key, Written, IsShare) : null,
            },
        };
    }

    private double Over(double limit) => Error == 0 ? 0 : Error / limit;

    private string? WhyRoundingForbids(double reachable) => Error <= reachable && (Error > Allowed || Rounding > Allowed)
        ? FormattableString.Invariant($"rounding alone leaves an error of about {Math.Max(Error, Rounding):0.0e0}")
        : null;

    private string? WhyCornerForbids(Goal goal, CornerResidue? residue)
    {
        if (residue is null)
            return null;
        double left = Error * (goal.IsNorm ? Math.Sqrt(residue.Share) : residue.Share);
        return left > Allowed && Error <= TrustMargins.Reach.Floor * left ? residue.Cause : null;
    }
}
