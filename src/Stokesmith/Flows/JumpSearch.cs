using Stokesmith.Geometry;

namespace Stokesmith.Flows;

/// <summary>Finds where a given velocity jumps along a path.</summary>
internal static class JumpSearch
{
    /// <summary>A change of the given velocity counts as a jump from this fraction of its largest value on.</summary>
    public const double Smallest = 1e-6;

    /// <summary>
    /// Halves a stretch towards its larger change. A jump stays as the ends close in; a steep but continuous profile does not.
    /// </summary>
    /// <returns>The place of a jump above the threshold and its size; null if none was met.</returns>
    public static (double At, Point Step)? Between(Func<double, Point> velocity, double low, double high, double threshold)
    {
        double earlier = 0, change = 0;
        for (int halving = 0; halving < 34; halving++)
        {
            double middle = 0.5 * (low + high);
            var there = velocity(middle);
            double left = (there - velocity(low)).Length, right = (velocity(high) - there).Length;
            (low, high, change) = left > right ? (low, middle, left) : (middle, high, right);
            earlier = halving == 24 ? change : earlier;
            if (change <= threshold)
                return null;
        }

        return change > 0.9 * earlier ? (low, velocity(high) - velocity(low)) : null;
    }
}
