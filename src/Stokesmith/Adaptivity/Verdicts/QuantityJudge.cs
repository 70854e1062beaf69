using Stokesmith.Estimators;

namespace Stokesmith.Adaptivity.Verdicts;

/// <summary>Judges a quantity's error by its tolerance.</summary>
internal static class QuantityJudge
{
    // While a value may be zero, each level aims at this fall of its error. The search ends once the error is this near to the rounding,
    // which is about a millionth of the terms that cancel in the value. Neither constant can make a tolerance met.
    private const double ExcessInDoubt = 10, ZeroOverRounding = 1e8;

    public static Finding Judge(Evidence evidence, QuantityEvidence quantity)
    {
        var result = quantity.Result;
        string key = $"quantity.{result.Name}.tolerance";
        var goal = new Goal(quantity.Shares, null, IsNorm: false) { Foci = quantity.Foci };
        if (quantity.WhyUndefined is { } reason)
            return new Finding { Obstacle = $"{key} cannot be met: {reason}" };
        if (quantity.WhyNoValue is { } lack)
            return Lacking($"{key} is not met: {lack}", evidence, result.Name, goal);
        if (result.Error is not { } error)
        {
            if (quantity.IsOpen && quantity.Shares.Sum() > 0)
                return new Finding { IsPending = true, Goal = goal with { Excess = ExcessInDoubt } };
            string cause = $"{key} is not met: the formula has no finite value for some values that its quantities' errors allow";
            return quantity.Inputs.Count == 0 || quantity.Shares.Length == 0 ? new Finding { IsPending = true }
                : Doubt(cause, goal, isFinal: evidence.IsResolved && quantity.Inputs.All(IsNearRounding));
        }

        bool isResolved = result.Proven || evidence.IsResolved;
        if (quantity.IsRelative && isResolved && error >= Math.Abs(result.Value) && error > 0)
        {
            string cause = $"{key} is not met: the value cannot be told from zero, so a relative tolerance has nothing to refer to; "
                + "give an absolute one";
            return Doubt(cause, goal, isFinal: IsNearRounding(quantity));
        }

        bool isConfirmed = result.Proven || error <= TrustMargins.Reach.Floor * quantity.Rounding || Agrees(quantity, error, evidence);
        var comparison = new Comparison(key, error, quantity.Tolerance, quantity.Rounding, isResolved, isConfirmed)
        {
            Written = quantity.IsRelative ? quantity.Tolerance / (Math.Abs(result.Value) - quantity.Tolerance) : quantity.Tolerance,
            IsShare = quantity.IsRelative,
        };
        return comparison.Weigh(goal, evidence.ResidueOf);
    }

    // A value is given up once two meshes lack it, and the second leaves no place in doubt.
    private static Finding Lacking(string cause, Evidence evidence, string name, Goal goal)
    {
        if (goal.Shares.Sum() > 0)
            return Doubt(cause, goal, isFinal: false);
        if (!evidence.IsResolved || goal.Shares.Length == 0)
            return new Finding { Obstacle = cause, IsPending = true };
        return evidence.Previous?.Quantities.FirstOrDefault(old => old.Name == name) is { Value: double.NaN }
            ? new Finding { Obstacle = cause }
            : new Finding { Obstacle = cause, IsPending = true, Goal = goal with { Excess = 0, AwaitsConfirmation = true } };
    }

    // A finer mesh may end the doubt, but nothing says how much finer it must be.
    private static Finding Doubt(string cause, Goal goal, bool isFinal) =>
        new() { Obstacle = cause, IsPending = !isFinal, Goal = isFinal ? null : goal with { Excess = ExcessInDoubt } };

    private static bool IsNearRounding(QuantityEvidence quantity) => quantity.Result.Error <= ZeroOverRounding * quantity.Rounding;

    // The error bars of two meshes must overlap. A loose bound would confirm anything, so it counts only up to the tolerance.
    private static bool Agrees(QuantityEvidence quantity, double error, Evidence evidence) =>
        evidence.Previous?.Quantities.FirstOrDefault(old => old.Name == quantity.Result.Name) is { Error: { } before } earlier
        && Math.Abs(quantity.Result.Value - earlier.Value) <= (earlier.Proven ? Math.Min(before, quantity.Tolerance) : before) + error;
}
