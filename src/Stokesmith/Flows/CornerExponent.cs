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

    // A smaller exponent belongs to a right or straight angle that is off by less than half of that turn.
    private const double SmallestExponent = SmallestSlipTurn / (2 * Math.PI);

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
        bool mirrorBends = IsMirror(first) && first.Kind == second.Kind && Math.Abs(turn) > SmallestSlipTurn;
        double angle = isSlit ? 2 * Math.PI : Math.PI - turn;
        double across = reentrant || mixed || mirrorBends ? Of(first, second, angle) : 1;

        // The flow along an edge obeys Laplace's equation, with its value or its slope given on each side.
        double along = isEdge && (reentrant || mixed) ? Math.PI / angle / (first.FixesTangent == second.FixesTangent ? 1 : 2) : 1;
        double exponent = along < 1 - 1e-6 ? Math.Min(across, along) : across;
        return (exponent, reentrant || mixed || exponent < MildExponent, reentrant || (mixed && across < MildExponent));
    }

    /// <summary>Whether two conditions are of different kinds.</summary>
    public static bool AreMixed(BoundaryCondition first, BoundaryCondition second) =>
        first.FixesVelocity != second.FixesVelocity || (!first.FixesVelocity && first.Kind != second.Kind);

    /// <summary>Whether a flow goes on across it as its own mirror image, or as the reverse of that.</summary>
    public static bool IsMirror(BoundaryCondition condition) => condition.Kind is BoundaryKind.Slip or BoundaryKind.PressureInlet;

    /// <summary>The least positive λ, or 1 if there is none below that.</summary>
    /// <param name="angle">ω, measured through the fluid.</param>
    public static double Of(BoundaryCondition first, BoundaryCondition second, double angle)
    {
        int Count(BoundaryKind kind) => (first.Kind == kind ? 1 : 0) + (second.Kind == kind ? 1 : 0);
        int mirrors = Count(BoundaryKind.Slip) + Count(BoundaryKind.PressureInlet);
        double parity = Count(BoundaryKind.Slip) > 0 ? 1 : -1;
        return (Mirrors: mirrors, Outlets: Count(BoundaryKind.Outlet), Tractions: Count(BoundaryKind.Traction)) switch
        {
            (Mirrors: 2, _, _) => BetweenMirrors(angle, areAlike: first.Kind == second.Kind),

            // The corner is half of one that has the other condition on both sides. A slip wall keeps its even flows, an inlet the odd.
            (Mirrors: 1, Outlets: 0, Tractions: 0) => Root(2 * angle, parity * Math.Sin(2 * angle)),
            (Mirrors: 1, Outlets: 1, _) => Root(2 * angle, -parity * Math.Sin(2 * angle) / 3),
            (Mirrors: 1, _, Tractions: 1) => Root(2 * angle, -parity * Math.Sin(2 * angle)),
            (_, Outlets: 2, _) => Root(angle, Math.Abs(Math.Sin(angle)) / 3),

            // The roots of λ²sin²ω = 1 + 3cos²(λω) are complex, and their real part is at least this. It also stands for a traction.
            (_, Outlets: 1, _) => Root(2 * angle, 0),
            (_, _, Tractions: 1) => BetweenWallAndTraction(angle),
            _ => Root(angle, Math.Abs(Math.Sin(angle))),
        };
    }

    // sin((λ + 1)ω)·sin((λ − 1)ω) = 0. A straight wall and a slit have the root 0, which is a uniform flow.
    // Between a slip wall and an inlet, cosines take the place of the sines.
    private static double BetweenMirrors(double angle, bool areAlike)
    {
        double least = 1;
        for (int waves = 1; waves <= 4; waves++)
        {
            if (Math.Abs((areAlike ? waves : waves - 0.5) * Math.PI / angle - 1) is > SmallestExponent and var exponent)
                least = Math.Min(least, exponent);
        }

        return least;
    }

    // cos(λω) = λ|sin ω|.
    private static double BetweenWallAndTraction(double angle) =>
        Bisect(0, 0.5 * Math.PI / angle, exponent => Math.Cos(exponent * angle) > exponent * Math.Abs(Math.Sin(angle)));

    // The root of sin(λΩ) = cλ next to π/Ω.
    private static double Root(double omega, double c) =>
        Bisect(0.5 * Math.PI / omega, 1.5 * Math.PI / omega, exponent => Math.Sin(exponent * omega) > c * exponent);

    private static double Bisect(double low, double high, Func<double, bool> isBelowRoot)
    {
        if (low >= 1)
            return 1;
        high = Math.Min(high, 1 - 1e-9);
        for (int halving = 0; halving < 30; halving++)
        {
            double middle = 0.5 * (low + high);
            if (isBelowRoot(middle))
                low = middle;
            else
                high = middle;
        }

        return high > 1 - 1e-6 ? 1 : high;
    }
}
