namespace Stokesmith.Estimators.Stability;

/// <summary>
/// The constants that decide whether a mode's error is believed, and so whether a flow is called stable or unstable. They are to the
/// modes what <see cref="TrustMargins"/> are to the quantities. Benchmark: <c>stability</c>.
/// </summary>
internal static class ModeMargins
{
    /// <summary>The enriched rate is reported, so this factor on its change is more of a margin than a quantity's.</summary>
    public const double Safety = 1.25;

    /// <summary>Without the cells' parts, the change must cover a corner too, where a degree removes a quarter of the error.</summary>
    public const double QuickSafety = 3;

    /// <summary>A mode that decays by less than this share of its rate's size is held against the lower degree.</summary>
    public const double LightDamping = 0.08;

    /// <summary>
    /// No second degree is needed if a flow is within the first share of a much finer one, and every mode decays by the second share of
    /// its rate's size, up to the flow's typical rate, and by the third of that rate. Degree 2 errs by about 0.08 of the size there.
    /// </summary>
    public const double NearFlow = 0.01, PlainDamping = 0.2, PlainDecay = 0.05;

    /// <summary>The rounding of a rate, in relation to its size and its condition number.</summary>
    public const double Noise = 1e-12;

    /// <summary>A flow on a small mesh stands for the run's own if their velocities differ by less than this share, in the mean.</summary>
    public const double SameFlow = 0.25;

    /// <summary>The share is this where other branches may be near, and the run's flow is the finer of the two.</summary>
    public const double SameBranch = 0.02;

    /// <summary>The last step to a critical value goes by a slope that may be off by this share.</summary>
    public const double SlopeError = 0.25;

    /// <summary>The error counts this many times if that slope was taken over a large part of the range.</summary>
    public const double WideSlope = 3;

    /// <summary>Extrapolating from four growth rates, each half the one before, multiplies the error of the last by this.</summary>
    public const double Extrapolation = 3;

    /// <summary>The difference of two extrapolations counts this many times.</summary>
    public const double ExtrapolationSafety = 2;
}
