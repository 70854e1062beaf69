using System.Globalization;

namespace Stokesmith.Geometry;

/// <summary>Searches on the number line.</summary>
internal static class Scalars
{
    /// <summary>
    /// A zero of a function that changes sign between a and b: false position with Illinois weights, and a bisection now and then.
    /// </summary>
    public static double Root(Func<double, double> function, double a, double b, double tolerance)
    {
        double atA = function(a), atB = function(b);
        for (int step = 1; step < 400 && Math.Abs(atB) > tolerance; step++)
        {
            double c = b - atB * (b - a) / (atB - atA);
            if (step % 6 == 0 || !IsBetween(a, c, b))
                c = 0.5 * (a + b);
            if (!IsBetween(a, c, b))
                break;
            double atC = function(c);
            (a, atA) = atC < 0 != atB < 0 ? (b, atB) : (a, 0.5 * atA);
            b = c;
            atB = atC;
        }

        return b;
    }

    /// <summary>The place between a and b where a function with one valley is least.</summary>
    public static double Minimum(Func<double, double> function, double a, double b)
    {
        for (int step = 0; step < 100; step++)
        {
            double left = a + (b - a) / 3, right = b - (b - a) / 3;
            (a, b) = function(left) < function(right) ? (a, right) : (left, b);
        }

        return 0.5 * (a + b);
    }

    /// <summary>The number with the fewest decimal digits within a margin of a value.</summary>
    public static double Roundest(double value, double margin)
    {
        if (Math.Abs(value) <= margin)
            return 0;
        for (int digits = 0; digits < 16; digits++)
        {
            double rounded = double.Parse(value.ToString($"E{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
            if (Math.Abs(rounded - value) <= margin)
                return rounded;
        }

        return value;
    }

    public static bool IsBetween(double a, double value, double b) => Math.Min(a, b) < value && value < Math.Max(a, b);
}
