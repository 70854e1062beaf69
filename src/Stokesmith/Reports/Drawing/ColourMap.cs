namespace Stokesmith.Reports.Drawing;

/// <summary>256 colours whose perceived lightness changes in equal steps.</summary>
internal sealed class ColourMap
{
    public const int Count = 256;

    private ColourMap(Func<double, byte[]> colour)
    {
        for (int i = 0; i < Count; i++)
            colour(i / (Count - 1.0)).CopyTo(Rgb, 3 * i);
    }

    /// <summary>From indigo through teal to yellow.</summary>
    public static ColourMap Cool { get; } =
        new(t => Oklab.Rgb(0.27 + 0.65 * t, Bezier(t, 0.115, 0.115, 0.01, 0.16, 0.17), 292 - (152 + 38 * t) * t));

    /// <summary>From violet through red to cream.</summary>
    public static ColourMap Warm { get; } = new(t => Oklab.Rgb(0.25 + 0.69 * t, Bezier(t, 0.08, 0.19, 0.21, 0.17, 0.07), 290 + 165 * t));

    /// <summary>From blue through white to red, for values about zero.</summary>
    public static ColourMap Signed { get; } = new(t =>
        Oklab.Rgb(0.97 - 0.55 * Math.Abs(2 * t - 1), Bezier(Math.Abs(2 * t - 1), 0, 0.06, 0.14, 0.17, 0.15),
            t < 0.5 ? 260 - 50 * t : 70 - 46 * t));

    /// <summary>Three bytes for each colour.</summary>
    public byte[] Rgb { get; } = new byte[3 * Count];

    public string Hex(int index) => $"#{Convert.ToHexStringLower(Rgb, 3 * index, 3)}";

    private static double Bezier(double t, double a, double b, double c, double d, double e)
    {
        double s = 1 - t;
        return s * s * s * (s * a + 4 * t * b) + 6 * s * s * t * t * c + t * t * t * (4 * s * d + t * e);
    }
}
