using Stokesmith.Flows.Boundaries;

namespace Stokesmith.Flows;

/// <summary>
/// Near a corner a Stokes flow goes like r^λ, with an exponent that the angle and the two conditions fix. Below 1 the stress is unbounded.
/// </summary>
internal static class CornerExponent
{
    // Gentler bends, as in a polygon that stands for a curve, are hardly singular.
    public const double SmallestTurn = 0.3;

    // Between slip walls the gentlest bend is the most singular. Below this turn it is taken for the rounding of a straight or smooth wall.
    private const double SmallestSlipTurn = 1e-3;

    // Above this exponent a convex corner's error falls nearly as a smooth flow's does.
    private const double MildExponent = 0.85;

    /// <summary>What two conditions do where they meet.</summary>
    /// <param name="turn">π − ω, by which the boundary turns towards the fluid. A slit has π as well as −π.</param>
    /// <param name="isEdge">Whether they meet along an edge of a solid, along which the fluid can flow too.</param>
    /// <returns>The exponent, whether the corner needs care, and whether its pressure is unbounded.</returns>
    public static (double Exponent, bool IsSingular, bool IsSharp) Classify(
        BoundaryCondition first, BoundaryCondition second, double turn, bool isEdge)
    {
        bool isSlit = turn > Math.PI - 1e-6, reentrant = turn < -SmallestTurn || isSlit, mixed = AreMixed(first, second);
        bool slipBends = first.Kind == BoundaryKind.Slip && second.Kind == BoundaryKind.Slip && Math.Abs(turn) > SmallestSlipTurn;
        double angle = isSlit ? 2 * Math.PI : Math.PI - turn;
        double across = reentrant || mixed || slipBends ? Of(first, second, angle) : 1;

        // The flow along an edge obeys Laplace's equation, with its value or its slope given on each side.
        double along = isEdge && (reentrant || mixed) ? Math.PI / angle / (first.FixesVelocity == second.FixesVelocity ? 1 : 2) : 1;
        double exponent = along < 1 - 1e-6 ? Math.Min(across, along) : across;
        return (exponent, reentrant || mixed || exponent < MildExponent, reentrant || (mixed && across < MildExponent));
    }

    /// <summary>Whether two conditions are of different kinds.</summary>
    public static bool AreMixed(BoundaryCondition first, BoundaryCondition second) =>
        first.FixesVelocity != second.FixesVelocity || (!first.FixesVelocity && first.Kind != second.Kind);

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
