using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Stokesmith.Reports.Drawing;

/// <summary>
/// HTML or SVG, written as an interpolated string. Every string put into it is escaped, so users' names stay text;
/// only other markup goes in as it is. Numbers are coordinates, with two decimals.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Markup(int literalLength = 0, int formattedCount = 0)
{
    private readonly StringBuilder text = new(literalLength + 8 * formattedCount);

    /// <summary>For the product's own scripts, styles and encoded data.</summary>
    public static Markup Verbatim(string trusted)
    {
        var markup = new Markup();
        markup.AppendLiteral(trusted);
        return markup;
    }

    public void Add(Markup more) => text.Append(more.text);

    public void AppendLiteral(string literal) => text.Append(literal);

    public void AppendFormatted(Markup? more) => text.Append(more?.text);

    public void AppendFormatted(IEnumerable<Markup> parts)
    {
        foreach (var part in parts)
            Add(part);
    }

    public void AppendFormatted(double number) => text.Append(Math.Round(number, 2).ToString(CultureInfo.InvariantCulture));

    public void AppendFormatted(string? plain)
    {
        foreach (char c in plain ?? "")
        {
            _ = c switch
            {
                '&' => text.Append("&amp;"),
                '<' => text.Append("&lt;"),
                '>' => text.Append("&gt;"),
                '"' => text.Append("&quot;"),

                // XML has no way to write these characters.
                (< ' ' and not ('\n' or '\r' or '\t')) or >= '\uFFFE' => text.Append('\uFFFD'),
                _ => text.Append(c),
            };
        }
    }

    public void WriteTo(Stream stream)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true);
        writer.Write(text);
    }

    public override string ToString() => text.ToString();
}
