using Stokesmith.Geometry;

namespace Stokesmith.Flows.Boundaries;

/// <summary>
/// A given flow rate, which adds one equation and one unknown pressure P. On an outlet, P is its uniform pressure, and ∫u·n over it is
/// the rate. With a <see cref="Drive"/> d, P is a pressure drop that acts as the body force Pd, and ∫u·d over the fluid is the rate.
/// </summary>
/// <param name="Boundary">The name of the condition that gives it.</param>
/// <param name="Rate">In the measure of the frame's integrals, so per unit depth in the plane.</param>
internal sealed record GivenRate(string Boundary, double Rate)
{
    /// <summary>The unit vector along which the pressure drops, over the length of that drop; null for an outlet.</summary>
    public Point? Drive { get; init; }

    /// <summary>
    /// Whether the other openings of its part of the domain already fix this rate. Its equation then gives that part's pressure
    /// the mean zero.
    /// </summary>
    public bool IsImplied { get; init; }
}
