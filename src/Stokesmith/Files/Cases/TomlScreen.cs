using System.Globalization;
using System.Text.RegularExpressions;

namespace Stokesmith.Files.Cases;

/// <summary>
/// Goes over a text that the TOML parser has refused. It mends what has only one meaning (typographic quotes, minus signs and spaces,
/// <c>True</c>, backslashes in a path), and names the cause of values that are no TOML. Every character keeps its place.
/// </summary>
internal sealed partial class TomlScreen(string original, string source, CaseFaults faults)
{
    private const int MaxDepth = 32;

    private readonly char[] text = original.ToCharArray();
    private readonly List<char> open = [];
    private int at, line = 1, lineStart, keyStart, values;
    private bool inValue, isPath;

    /// <summary>The offsets of the values that were reported, and replaced by 0.</summary>
    public HashSet<int> Refused { get; } = [];

    /// <summary>The mended text; null if it is not worth parsing.</summary>
    public string? Run()
    {
        while (at < text.Length)
        {
            if (!Step())
                return null;
        }

        return new string(text);
    }

    private static bool IsSpace(char c) =>
        c is not ('\n' or '\r') && (char.IsWhiteSpace(c) || c is '\u200B' or '\u200E' or '\u200F' or '\u2060' or '\uFEFF');

    private static bool IsDoubleQuote(char c) => c is '"' or '“' or '”' or '„' or '«' or '»';

    private static bool IsSingleQuote(char c) => c is '\'' or '‘' or '’' or '‚';

    private static string WhyNoValue(string word)
    {
        string asNumber = word.Replace('d', 'e').Replace('D', 'e');
        if (double.TryParse(asNumber, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value))
        {
            string cause = asNumber != word ? "an exponent is written with e, not d"
                : word.TrimStart('+', '-') is ['0', >= '0' and <= '9', ..]
                    ? "a number has no leading zero, and decimals follow a point, not a comma"
                : "a decimal point needs a digit on both sides";
            return FormattableString.Invariant($"'{word}' is no number: {cause}; write {value:R}");
        }

        if (word.Contains(';'))
            return $"'{word}' has a semicolon: separate values with commas, start comments with #, and give each key its own line";
        return word.Contains('=') && !word.Contains("==")
            ? $"'{word}' is no value: give each key its own line, and put formulas in quotes"
            : $"'{word}' is no number; a formula or a word needs quotes, as in \"{word}\"";
    }

    // An integer or a float in TOML's own spelling.
    [GeneratedRegex("^(0[xob][0-9a-fA-F_]+|[+-]?(inf|nan|(0|[1-9][0-9_]*)(\\.[0-9][0-9_]*)?([eE][+-]?[0-9][0-9_]*)?))$")]
    private static partial Regex Number();

    private static bool StartsDecimals(ReadOnlySpan<char> rest) =>
        rest is [>= '0' and <= '9', ..] && rest[Math.Max(0, rest.IndexOfAny("=,}\n"))] != '=';

    private bool Step()
    {
        char c = text[at];
        if (IsDoubleQuote(c) || IsSingleQuote(c))
            return SkipString();
        if ((c is '=' or ',' || (c == '[' && !inValue)) && ++values > Limits.CaseValues)
            return Report(at, $"the case has more values than the limit of {Limits.CaseValues}; give a shape so detailed as a mesh file");
        switch (c)
        {
            case '\n':
                line = line + 1;
                lineStart = at + 1;
                keyStart = at + 1;
                inValue &= open.Count > 0;
                break;
            case '#':
                for (; at < text.Length && text[at] != '\n'; at++)
                    text[at] = ' ';
                return true;
            case '=' when !inValue:
                isPath = WrittenPath.IsName(new string(text, keyStart, at - keyStart).Split('.')[^1].Trim().Trim('"', '\''));
                inValue = true;
                break;
            case '[' or '{' when inValue:
                open.Add(c);
                inValue = c == '[';
                keyStart = at + 1;
                if (open.Count > MaxDepth)
                    return Report(at, $"brackets are nested more than {MaxDepth} deep");
                break;
            case ']' or '}' when open.Count > 0:
                open.RemoveAt(open.Count - 1);
                inValue = true;
                break;
            case ',':
                inValue = open is [.., '['];
                keyStart = at + 1;
                break;
            case not (']' or '}') when inValue && !IsSpace(c):
                return CheckBareValue();
            default:
                text[at] = IsSpace(c) ? ' ' : c;
                break;
        }

        at++;
        return true;
    }

    private bool SkipString()
    {
        int start = at;
        char quote = IsDoubleQuote(text[at]) ? '"' : '\'';
        bool typographic = text[at] != quote, multiline = text.AsSpan(at).StartsWith([quote, quote, quote]);
        text[at] = quote;
        for (at += multiline ? 3 : 1; at < text.Length && (multiline || text[at] != '\n'); at++)
        {
            if (text[at] == '\\' && inValue && isPath && WrittenPath.IsSeparator(text.AsSpan(at)))
                text[at] = '/';
            else if (text[at] == '\\' && quote == '"' && at + 1 < text.Length && text[at + 1] != '\n')
                at++;
            else if (text[at] == '\n')
            {
                line = line + 1;
                lineStart = at + 1;
            }
            else if (multiline ? text.AsSpan(at).StartsWith([quote, quote, quote]) && (at + 3 == text.Length || text[at + 3] != quote)
                : text[at] == quote || (typographic && (quote == '"' ? IsDoubleQuote(text[at]) : IsSingleQuote(text[at]))))
            {
                text[at] = quote;
                at += multiline ? 3 : 1;
                return true;
            }
        }

        return Report(
            Math.Max(start, lineStart), $"the text that starts here has no closing {quote} (a typographic quote does not close it)");
    }

    private bool CheckBareValue()
    {
        int start = at;
        for (int brackets = 0; at < text.Length && !EndsValue(brackets); at++)
        {
            brackets += text[at] == '(' ? 1 : text[at] == ')' ? -1 : 0;
            text[at] = text[at] is '−' or '–' or '‐' or '‑' ? '-' : IsSpace(text[at]) ? ' ' : text[at];
        }

        var span = text.AsSpan(start, at - start).TrimEnd();
        string word = span.ToString(), lower = word.ToLowerInvariant();
        if (lower is "true" or "false")
        {
            lower.CopyTo(span);
        }
        else if (open is [.., '['] && word.Contains('=') && !word.Contains("==")
            && text.AsSpan(lineStart, start - lineStart).IsWhiteSpace())
        {
            return Report(start, "a new key starts here, but an earlier '[' has no closing ']'");
        }
        else if (!Number().IsMatch(word))
        {
            string pointed = word.Replace(',', '.');
            Report(start, Number().IsMatch(pointed) ? $"'{word}' has a decimal comma; write {pointed}" : WhyNoValue(word));
            Refused.Add(start);
            span.Fill(' ');
            text[start] = '0';
        }

        return true;
    }

    // Outside a list, a comma before a digit is a decimal comma, unless that digit starts a key.
    private bool EndsValue(int brackets) => text[at] switch
    {
        '\n' or '#' => true,
        ']' or '}' => open.Count > 0,
        ',' => brackets <= 0 && open.Count > 0 && (open[^1] == '[' || !StartsDecimals(text.AsSpan(at + 1))),
        _ => false,
    };

    private bool Report(int offset, string cause)
    {
        faults.Add(new Place(source, line, offset - lineStart + 1), cause);
        return false;
    }
}
