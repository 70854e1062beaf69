namespace Stokesmith.Reports.Drawing;

/// <summary>Ottosson's colour space, in which equal distances look equal.</summary>
internal static class Oklab
{
    /// <summary>The red, green and blue bytes of sRGB.</summary>
    /// <param name="hue">In degrees.</param>
    public static byte[] Rgb(double lightness, double chroma, double hue)
    {
        double a = chroma * Math.Cos(hue * Math.PI / 180), b = chroma * Math.Sin(hue * Math.PI / 180);
        double l = Math.Pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
        double m = Math.Pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
        double s = Math.Pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
        return
        [
            Encode(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s),
            Encode(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s),
            Encode(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s),
        ];
    }

    public static string Hex(double lightness, double chroma, double hue) => $"#{Convert.ToHexStringLower(Rgb(lightness, chroma, hue))}";

    private static byte Encode(double linear) =>
        (byte)Math.Round(255 * Math.Clamp(linear <= 0.0031308 ? 12.92 * linear : 1.055 * Math.Pow(linear, 1 / 2.4) - 0.055, 0, 1));
}
