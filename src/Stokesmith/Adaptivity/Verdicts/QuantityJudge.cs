using Stokesmith.Estimators;

namespace Stokesmith.Adaptivity.Verdicts;

/// <summary>Judges a quantity's error by its tolerance.</summary>
internal static class QuantityJudge
{
    public static Finding Judge(Evidence evidence, QuantityEvidence quantity)
    {
        var result = quantity.Result;
        string key = $"quantity.{result.Name}.tolerance";
        if (quantity.WhyUndefined is { } reason)
            return new Finding { Obstacle = $"{key} cannot be met: {reason}" };
        if (result.Error is not { } error)
            return new Finding { IsPending = true };

        var earlier = evidence.Previous?.Quantities.FirstOrDefault(old => old.Name == result.Name);
        bool isConfirmed = result.Proven || error <= TrustMargins.Reach.Floor * quantity.Rounding || Agrees(quantity, error, earlier);
        bool isResolved = result.Proven || evidence.IsResolved;
        var comparison = new Comparison(key, error, quantity.Tolerance, quantity.Rounding, isResolved, isConfirmed);
        return comparison.Weigh(new Goal(quantity.Shares, null, IsNorm: false) { Foci = quantity.Foci }, evidence.ResidueOf);
    }

    // The error bars of two meshes must overlap. A loose bound would confirm anything, so it counts only up to the tolerance.
    private static bool Agrees(QuantityEvidence quantity, double error, QuantityResult? earlier) =>
        earlier is { Error: { } before }
        && Math.Abs(quantity.Result.Value - earlier.Value) <= (earlier.Proven ? Math.Min(before, quantity.Tolerance) : before) + error;
}
