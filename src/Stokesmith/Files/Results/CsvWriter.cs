using System.Globalization;
using System.Text;

namespace Stokesmith.Files.Results;

/// <summary>Comma-separated values as in RFC 4180, in UTF-8.</summary>
internal sealed class CsvWriter(Stream stream) : IDisposable
{
    private readonly StreamWriter writer = new(stream, new UTF8Encoding(false), leaveOpen: true);

    /// <summary>A number with all its digits; an empty cell if it is missing or not finite.</summary>
    public static string Number(double? value) =>
        value is { } number && double.IsFinite(number) ? number.ToString(CultureInfo.InvariantCulture) : "";

    public static string NumberOrText(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? Number(number)
            : Text(text);

    /// <summary>A text that no spreadsheet takes for a formula, even one that splits at semicolons or tabs.</summary>
    public static string Text(string? text)
    {
        var cell = new StringBuilder();
        bool atStart = true;
        foreach (char c in text ?? "")
        {
            cell.Append(atStart && c is '=' or '+' or '-' or '@' ? "'" : "").Append(char.IsControl(c) ? ' ' : c);
            atStart = c == ';' || (atStart && (char.IsWhiteSpace(c) || char.IsControl(c)));
        }

        return text.AsSpan().ContainsAny(",;\"") ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell.ToString();
    }

    /// <summary>Writes cells that <see cref="Number"/> and <see cref="Text"/> made.</summary>
    public void Row(params IEnumerable<string> cells)
    {
        writer.Write(string.Join(',', cells));
        writer.Write('\n');
    }

    public void Dispose() => writer.Dispose();
}
