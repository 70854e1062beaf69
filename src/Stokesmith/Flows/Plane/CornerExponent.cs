using Stokesmith.Flows.Boundaries;

namespace Stokesmith.Flows.Plane;

/// <summary>
/// Near a corner a Stokes flow goes like r^λ, with an exponent that the angle and the two conditions fix. Below 1 the stress is unbounded.
/// </summary>
internal static class CornerExponent
{
    /// <summary>The least positive λ, or 1 if there is none below that.</summary>
    /// <param name="angle">ω, measured through the fluid.</param>
    public static double Of(BoundaryCondition first, BoundaryCondition second, double angle)
    {
        int Count(BoundaryKind kind) => (first.Kind == kind ? 1 : 0) + (second.Kind == kind ? 1 : 0);
        return (Slip: Count(BoundaryKind.Slip), Outlets: Count(BoundaryKind.Outlet)) switch
        {
            (Slip: 2, _) => BetweenSlipWalls(angle),

            // A slip wall is a mirror, so the corner is half of one that has the other condition on both sides.
            (Slip: 1, Outlets: 0) => Root(2 * angle, Math.Sin(2 * angle)),
            (Slip: 1, Outlets: 1) => Root(2 * angle, -Math.Sin(2 * angle) / 3),
            (_, Outlets: 2) => Root(angle, Math.Abs(Math.Sin(angle)) / 3),

            // The roots of λ²sin²ω = 1 + 3cos²(λω) are complex, and their real part is at least this.
            (_, Outlets: 1) => Root(2 * angle, 0),
            _ => Root(angle, Math.Abs(Math.Sin(angle))),
        };
    }

    // sin((λ + 1)ω)·sin((λ − 1)ω) = 0. A straight wall and a slit have the root 0, which is a uniform flow.
    private static double BetweenSlipWalls(double angle)
    {
        double least = 1;
        for (int waves = 1; waves <= 3; waves++)
        {
            if (Math.Abs(waves * Math.PI / angle - 1) is > 1e-6 and var exponent)
                least = Math.Min(least, exponent);
        }

        return least;
    }

    // The root of sin(λΩ) = cλ next to π/Ω, by bisection.
    private static double Root(double omega, double c)
    {
        double low = 0.5 * Math.PI / omega, high = 1.5 * Math.PI / omega;
        if (low >= 1)
            return 1;
        high = Math.Min(high, 1 - 1e-9);
        for (int halving = 0; halving < 30; halving++)
        {
            double middle = 0.5 * (low + high);
            if (Math.Sin(middle * omega) > c * middle)
                low = middle;
            else
                high = middle;
        }

        return high > 1 - 1e-6 ? 1 : high;
    }
}
