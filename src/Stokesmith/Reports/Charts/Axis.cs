using System.Globalization;
using Stokesmith.Files.Results;
using Stokesmith.Reports.Drawing;

namespace Stokesmith.Reports.Charts;

/// <param name="Label">Empty for a minor tick.</param>
internal sealed record Tick(double Value, string Label);

/// <summary>A linear or logarithmic scale, with round values to mark.</summary>
internal sealed record Axis(double Low, double High, bool Logarithmic = false)
{
    // An axis stays within these limits, so that its span and its margins are finite.
    private const double Smallest = 1e-250, Largest = 1e250;

    /// <summary>If given, the axis shows these names at 0, 1, 2, ... and no numbers.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    private double Decades => Math.Log10(High) - Math.Log10(Low);

    /// <summary>The scale from the least to the largest value, with a margin as a fraction of that; never empty.</summary>
    public static Axis Around(double least, double most, bool logarithmic, double margin)
    {
        if (!(least <= most))
        {
            least = 1;
            most = 1;
        }
        double lowest = logarithmic ? Smallest : -Largest;
        least = Math.Clamp(least, lowest, Largest);
        most = Math.Clamp(most, lowest, Largest);
        if (logarithmic)
        {
            double factor = most > 1.001 * least ? Math.Pow(most, margin) / Math.Pow(least, margin) : 2;
            return new Axis(least / factor, most * factor, Logarithmic: true);
        }

        double size = Math.Max(Math.Abs(least), Math.Abs(most));
        double room = most - least > 1e-12 * size ? margin * (most - least) : size > 0 ? 0.1 * size : 1;
        return new Axis(least - room, most + room);
    }

    /// <summary>0 at the low end and 1 at the high one.</summary>
    public double Fraction(double value) => Logarithmic ? (Math.Log10(value) - Math.Log10(Low)) / Decades : (value - Low) / (High - Low);

    /// <summary>Ticks whose labels do not touch on an axis of this length.</summary>
    public List<Tick> Ticks(double length, bool horizontal)
    {
        for (double count = Math.Max(1.5, length / (horizontal ? 60 : 34)); ; count /= 1.3)
        {
            var ticks = Names is not null ? Named(length) : Logarithmic && High > 4 * Low ? Powers(count) : Steps(count);
            var labelled = ticks.FindAll(tick => tick.Label != "");
            bool touch = false;
            for (int i = 1; i < labelled.Count && horizontal && Names is null; i++)
                touch |= length * (Fraction(labelled[i].Value) - Fraction(labelled[i - 1].Value)) < Svg.Width(labelled[i].Label) + 8;
            if (!touch || count < 1.5)
                return ticks;
        }
    }

    private static string Power(int exponent) =>
        "10" + string.Concat(exponent.ToString(CultureInfo.InvariantCulture).Select(c => c == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c - '0']));

    private List<Tick> Named(double length) => [.. Names!.Select((name, i) => new Tick(i, Svg.Fit(name, length / Names!.Count)))];

    // The marks lie at multiples of 1, 2 or 5 times a power of ten.
    private List<Tick> Steps(double count)
    {
        double least = (High - Low) / count, power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step = power * (least <= 1.2 * power ? 1 : least <= 2.5 * power ? 2 : least <= 6 * power ? 5 : 10);
        double largest = Math.Max(-Low, High);

        // All labels are written alike: 0.0005 beside 0.001, and not 5e-4.
        bool plain = largest is >= 1e-3 and < 1e5 && step >= 1e-6;
        var ticks = new List<Tick>();
        for (double i = Math.Ceiling(Low / step - 1e-6); i <= High / step + 1e-6 && ticks.Count < 50; i++)
        {
            int digits = i == 0 ? 1 : Math.Min(17, 2 + (int)Math.Log10(Math.Abs(i)));
            string label = plain && i != 0
                ? (i * step).ToString("0.######", CultureInfo.InvariantCulture)
                : ErrorText.Short(i * step, digits);
            ticks.Add(new Tick(i * step, label.Replace('-', '−')));
        }

        return ticks;
    }

    private List<Tick> Powers(double count)
    {
        int stride = (int)Math.Ceiling(Decades / (1.3 * count));
        bool few = Decades < 2 && count >= 2.5 * Decades, plain = Low >= 1e-3 && High < 1e5;
        var ticks = new List<Tick>();
        for (int exponent = (int)Math.Floor(Math.Log10(Low)); exponent <= Math.Log10(High) + 1e-9; exponent++)
        {
            for (int digit = 1; digit <= (Decades < 7 ? 9 : 1); digit++)
            {
                double value = digit * Math.Pow(10, exponent);
                string label = few && digit is 1 or 2 or 5 ? (plain ? ErrorText.Short(value, 6) : $"{digit}·{Power(exponent)}")
                    : digit == 1 && exponent % stride == 0 ? Power(exponent)
                    : "";
                if (value >= Low && value <= High)
                    ticks.Add(new Tick(value, label));
            }
        }

        return ticks;
    }
}
