using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Quantities;

/// <summary>What makes the stress unbounded: the geometry, or a given velocity that jumps, or whose slope does.</summary>
internal enum Roughness { Corner, Bend, Jump, Kink }

/// <summary>A point of a plane boundary, or a line of a solid's, towards which the exact stress grows like r^(λ − 1).</summary>
/// <param name="Exponent">λ, which is 0 at a jump. It is 1 where the stress grows like log r.</param>
internal sealed record RoughPlace(Roughness Kind, Point From, Point To, double Exponent)
{
    /// <summary>Above this λ the stress grows by less than 2 % in a decade, which is taken for the rounding of an angle.</summary>
    public const double LargestExponent = 0.993;

    /// <summary>The boundary facet of the first mesh inside which it lies; negative if its ends are vertices.</summary>
    public int Facet { get; init; } = -1;

    public bool HasUnboundedPressure { get; init; } = true;

    /// <summary>The sign of an unbounded pressure; zero if it may have both.</summary>
    public int PressureSign { get; init; }

    public bool HasUnboundedGradient { get; init; } = true;

    /// <summary>Whether the velocity falls like r^λ towards it.</summary>
    public bool IsAtRest { get; init; }

    /// <summary>What two conditions make of the place where they meet; null if its stress is bounded.</summary>
    /// <param name="turn">As for <see cref="CornerExponent.Classify"/>.</param>
    public static RoughPlace? Between(BoundaryCondition first, BoundaryCondition second, double turn, Point from, Point to)
    {
        var (across, isSingular, isSharp) = CornerExponent.Classify(first, second, turn, isEdge: false);
        bool isBend = !isSingular && turn < -1e-3 && first.FixesVelocity && second.FixesVelocity;
        if (isBend)
            across = CornerExponent.Of(first, second, Math.PI - turn);

        // Beside an outlet the exponent is only a lower limit, and the true one passes 1 about where the corner counts as sharp.
        else if (!isSharp && (first.Kind == BoundaryKind.Outlet || second.Kind == BoundaryKind.Outlet))
            across = 1;
        double exponent = from == to ? across : Math.Min(across, CornerExponent.Classify(first, second, turn, isEdge: true).Exponent);
        return exponent >= LargestExponent ? null : new RoughPlace(isBend ? Roughness.Bend : Roughness.Corner, from, to, exponent)
        {
            HasUnboundedPressure = across < LargestExponent,
            IsAtRest = first.Kind == BoundaryKind.Wall || second.Kind == BoundaryKind.Wall,
        };
    }
}
