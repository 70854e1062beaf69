using System.Text.RegularExpressions;

namespace Stokesmith.Files.Cases;

/// <summary>A file's path in a case, where a backslash may be Windows' separator instead of TOML's escape.</summary>
internal static partial class WrittenPath
{
    /// <summary>Whether keys of this name under <c>[domain]</c> hold a path.</summary>
    public static bool IsName(string name) => name.ToLowerInvariant() is "mesh" or "spline";

    public static bool IsKey(string key) => key.StartsWith("domain.", StringComparison.Ordinal) && IsName(key.Split('.')[^1]);

    /// <summary>
    /// Whether the backslash that starts this text separates folders. No path holds a tab or a line end, so it does unless it gives
    /// a letter by its number, doubles itself, quotes a quote or continues the line.
    /// </summary>
    public static bool IsSeparator(ReadOnlySpan<char> text) => !Escape().IsMatch(text);

    /// <summary>A string as it stands in the file, with slashes for separators.</summary>
    public static string WithSlashes(string literal)
    {
        char[] text = literal.ToCharArray();
        for (int at = 0; at < text.Length; at++)
        {
            if (text[at] == '\\' && IsSeparator(text.AsSpan(at)))
                text[at] = '/';
            else if (text[at] == '\\')
                at++;
        }

        return new string(text);
    }

    [GeneratedRegex("""^\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[\\"]|[ \t]*\n)""")]
    private static partial Regex Escape();
}
