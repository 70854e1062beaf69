using Stokesmith.Formulas;

namespace Stokesmith.Flows.Boundaries;

/// <summary>
/// A given flow rate, which adds one equation and one unknown pressure P. On an outlet, P is its uniform pressure, and ∫u·n over it is
/// the rate. On the first side of a periodic pair, P is the pressure there less that on the second side.
/// </summary>
/// <param name="Boundary">The name of the condition that gives it.</param>
/// <param name="Rate">In the measure of the frame's integrals, so per unit depth in the plane.</param>
internal sealed record GivenRate(string Boundary, double Rate)
{
    public bool IsPeriodic { get; init; }

    /// <summary>
    /// Whether the other openings of its part of the domain already fix this rate. Its equation then gives that part's pressure
    /// the mean zero.
    /// </summary>
    public bool IsImplied { get; init; }

    /// <inheritdoc cref="BoundaryCondition.Waveform"/>
    public Formula? Waveform { get; init; }

    public double At(double time) => Waveform is null ? Rate : Rate * Waveform.Evaluate(0, t: time);
}
