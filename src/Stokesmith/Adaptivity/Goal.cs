using Stokesmith.Geometry;

namespace Stokesmith.Adaptivity;

/// <summary>An error that refinement is to lessen: a quantity's, or the square of a norm.</summary>
/// <param name="Shares">Each cell's part of it, in proportion.</param>
/// <param name="Excess">The error divided by what is allowed; null if no tolerance says.</param>
/// <param name="IsNorm">Whether the shares are the squares of indicators.</param>
internal sealed record Goal(double[] Shares, double? Excess, bool IsNorm)
{
    /// <summary>Points at which a quantity samples the flow.</summary>
    public IReadOnlyList<Point> Foci { get; init; } = [];

    /// <summary>Whether the error is small enough, and only awaits another mesh that confirms it.</summary>
    public bool AwaitsConfirmation { get; init; }

    /// <summary>The key and the value that the case gives; null while the error is not believed.</summary>
    public (string Key, double Value, bool IsShare)? Tolerance { get; init; }

    public static Goal OfNorm(double[] indicators) => new(Array.ConvertAll(indicators, x => x * x), null, IsNorm: true);
}
