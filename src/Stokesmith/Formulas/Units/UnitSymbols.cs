using Stokesmith.Runtime;

namespace Stokesmith.Formulas.Units;

/// <summary>The symbols of units, with their exact definitions. Letter case matters, as it does between mPa and MPa.</summary>
internal static class UnitSymbols
{
    private const string Prefixes = "fpnumcdhkMG";
    private const double Inch = 0.0254, Pound = 0.45359237, Gravity = 9.80665, PoundForce = Pound * Gravity;

    private static readonly string[] Usual =
    [
        "m", "cm", "mm", "um", "nm", "km", "in", "ft", "s", "ms", "min", "h", "day", "kg", "g", "lb", "L", "mL", "uL", "nL", "gal", "N",
        "mN", "uN", "Pa", "mPa", "kPa", "MPa", "bar", "mbar", "atm", "psi", "mmHg", "cP", "W", "mW", "Hz", "rpm", "deg", "rad",
    ];

    private static ReadOnlySpan<int> PrefixDecades => [-15, -12, -9, -6, -3, -2, -1, 2, 3, 6, 9];

    public static Unit? Find(string symbol)
    {
        symbol = symbol.Replace('µ', 'u').Replace('μ', 'u');
        if ((Plain(symbol) ?? Metric(symbol)) is { } unit)
            return unit;
        return Prefixes.IndexOf(symbol[0]) is >= 0 and var prefix && Metric(symbol[1..]) is { } root
            ? root with { Decades = root.Decades + PrefixDecades[prefix] }
            : null;
    }

    public static string WhyUnknown(string symbol) => Spelling.Nearest(symbol, Usual) is { } nearest
        ? $"unknown unit '{symbol}'; did you mean '{nearest}'?"
        : $"unknown unit '{symbol}'; join units with * and /, as in \"mPa*s\", from {string.Join(", ", Usual)}";

    // These take a prefix.
    private static Unit? Metric(string symbol) => symbol switch
    {
        "m" => new(Dimensions.Length),
        "g" => new(new(0, 1), Decades: -3),
        "s" => new(Dimensions.Time),
        "L" or "l" => new(new(3), Decades: -3),
        "N" => new(Dimensions.Force),
        "Pa" => new(Dimensions.Pressure),
        "bar" => new(Dimensions.Pressure, Decades: 5),
        "P" => new(Dimensions.Viscosity, Decades: -1),
        "St" => new(new(2, 0, -1), Decades: -4),
        "J" => new(new(2, 1, -2)),
        "W" => new(new(2, 1, -3)),
        "Hz" => new(new(0, 0, -1)),
        "rad" => new(Dimensions.None),
        "D" or "darcy" => new(new(2), 1 / 1.01325, -12),
        _ => null,
    };

    private static Unit? Plain(string symbol) => symbol switch
    {
        "%" => new(new(0, Percent: 1), Decades: -2),
        "deg" or "degree" or "degrees" or "°" => new(Dimensions.None, Math.PI / 180),
        "rev" => new(Dimensions.None, Math.Tau),
        "rpm" => new(new(0, 0, -1), Math.Tau / 60),
        "sec" => new(Dimensions.Time),
        "min" => new(Dimensions.Time, 60),
        "h" or "hr" => new(Dimensions.Time, 3600),
        "day" => new(Dimensions.Time, 86400),
        "micron" or "microns" => new(Dimensions.Length, Decades: -6),
        "in" or "inch" => new(Dimensions.Length, Inch),
        "ft" => new(Dimensions.Length, 12 * Inch),
        "cc" => new(new(3), Decades: -6),
        "gal" => new(new(3), 231 * Inch * Inch * Inch),
        "gpm" => new(Dimensions.VolumeRate, 231 * Inch * Inch * Inch / 60),
        "lb" => new(new(0, 1), Pound),
        "lbf" => new(Dimensions.Force, PoundForce),
        "dyn" or "dyne" => new(Dimensions.Force, Decades: -5),
        "atm" => new(Dimensions.Pressure, 101325),
        "psi" => new(Dimensions.Pressure, PoundForce / (Inch * Inch)),
        "Torr" => new(Dimensions.Pressure, 101325.0 / 760),
        "mmHg" => new(Dimensions.Pressure, 13.5951 * Gravity),
        "mmH2O" => new(Dimensions.Pressure, Gravity),
        "cmH2O" => new(Dimensions.Pressure, 10 * Gravity),
        "mph" => new(Dimensions.Speed, 63360 * Inch / 3600),
        _ => null,
    };
}
