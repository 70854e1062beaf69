using System.Globalization;
using Stokesmith.Adaptivity;

namespace Stokesmith.Files.Results;

/// <summary>Values and errors for people to read. Rounding never makes an error look smaller than it is.</summary>
internal static class ErrorText
{
    /// <summary>The word for the kind of error in the result files; null if no error is known.</summary>
    public static string? KindWord(this QuantityResult quantity) =>
        quantity.ErrorKind switch { ErrorKind.Bound => "bound", ErrorKind.Estimate => "estimate", _ => null };

    /// <summary>A quantity's value with its error and its unit.</summary>
    public static string WithError(this QuantityResult quantity) =>
        WithError(quantity.Value, quantity.Error) + (quantity.Unit is { } unit ? $" {unit}" : "");

    /// <summary>
    /// A value to the second digit of its error, as in <c>5.57953523 ± 4.2e-7</c>. The error includes the value's rounding.
    /// </summary>
    public static string WithError(double value, double? error)
    {
        if (error is not { } known || !double.IsFinite(known) || !double.IsFinite(value))
            return Short(value, 8);
        if (known == 0)
            return $"{Short(value, 17)} ± 0";
        int last = Exponent(known) - 1, digits = Math.Min(17, Exponent(value) - last + 1);
        string text = digits < 1 ? "0" : Short(value, digits, keepZeros: true);
        return $"{text} ± {Up(known + Math.Abs(double.Parse(text, CultureInfo.InvariantCulture) - value))}";
    }

    /// <summary>Rounded up to two digits.</summary>
    public static string Up(double error)
    {
        string text = Short(error, 2);
        double rounded = double.IsFinite(error) ? double.Parse(text, CultureInfo.InvariantCulture) : error;
        return rounded < error ? Short(rounded + Math.Pow(10, Exponent(rounded) - 1), 2) : text;
    }

    /// <summary>To this many significant digits, with an exponent only where that is shorter.</summary>
    public static string Short(double value, int digits, bool keepZeros = false)
    {
        if (value == 0 || !double.IsFinite(value))
            return value == 0 ? "0" : value.ToString(CultureInfo.InvariantCulture);
        string[] parts = value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture).Split('e');
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        bool plain = exponent >= -3 && exponent < (keepZeros ? digits : Math.Max(digits, 4));
        string number = plain
            ? double.Parse($"{parts[0]}e{parts[1]}", CultureInfo.InvariantCulture)
                .ToString($"F{Math.Max(0, digits - 1 - exponent)}", CultureInfo.InvariantCulture)
            : parts[0];
        number = keepZeros || !number.Contains('.') ? number : number.TrimEnd('0').TrimEnd('.');
        return plain ? number : FormattableString.Invariant($"{number}e{exponent}");
    }

    private static int Exponent(double value) => value == 0 ? -400 : (int)Math.Floor(Math.Log10(Math.Abs(value)));
}
