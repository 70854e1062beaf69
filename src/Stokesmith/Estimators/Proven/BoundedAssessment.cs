namespace Stokesmith.Estimators.Proven;

/// <summary>An assessment that comes with a proof. A tolerance is compared with the bound, not with the estimate.</summary>
internal sealed record BoundedAssessment(Estimate Estimate, double[] Indicators, Bound Bound) : Assessment(Estimate, Indicators)
{
    /// <summary>The part of the velocity bound that is rounding, which no refinement removes.</summary>
    public required double Rounding { get; init; }
}

/// <summary>The exact quantity, before scaling, provably lies within <paramref name="Error"/> of <paramref name="Centre"/>.</summary>
internal sealed record QuantityBound(double Centre, double Error, double[] Shares) : QuantityError(Error, Shares);
