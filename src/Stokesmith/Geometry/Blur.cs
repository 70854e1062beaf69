namespace Stokesmith.Geometry;

/// <summary>How far a coordinate may be from the one that was meant, in a domain of a given size.</summary>
internal static class Blur
{
    /// <summary>The rounding error that a few operations on doubles leave in a coordinate.</summary>
    public static double Computed(double coordinate, double size) => 1e-14 * size + 1e-15 * Math.Abs(coordinate);

    /// <summary>
    /// The error of a coordinate in single precision, or with seven typed digits. The term in the size covers coordinates that should be
    /// zero.
    /// </summary>
    public static double Typed(double coordinate, double size) =>
        1e-10 * size + 2.5e-7 * Math.Min(Math.Abs(coordinate), size) + 1e-14 * Math.Abs(coordinate);

    public static Point Computed(Point point, double size) => new(Computed(point.X, size), Computed(point.Y, size));

    public static Point Typed(Point point, double size) => new(Typed(point.X, size), Typed(point.Y, size));

    /// <summary>The error of one coordinate along an edge of a mesh file, judged by its digits at the edge's ends.</summary>
    public static double Stored(double first, double second, double size)
    {
        double largest = Math.Max(Math.Abs(first), Math.Abs(second));
        if (first == second && HasDigits(first, 5))
            return Computed(largest, size);
        return IsShortened(first) && IsShortened(second) ? Typed(largest, size) : 1e-10 * size + 1e-14 * largest;
    }

    /// <summary>Whether both coordinates have so few digits that they were given, not computed.</summary>
    public static bool IsRound(Point point) => HasDigits(point.X, 5) && HasDigits(point.Y, 5);

    private static bool IsShortened(double value) => (float)value == value || HasDigits(value, 9);

    private static bool HasDigits(double value, int digits)
    {
        if (value == 0)
            return true;
        double scaled = value * Math.Pow(10, digits - 1 - Math.Floor(Math.Log10(Math.Abs(value))));
        return Math.Abs(scaled - Math.Round(scaled)) <= 1e-15 * Math.Abs(scaled);
    }
}
