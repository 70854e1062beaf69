using System.Globalization;
using Stokesmith.Geometry;

namespace Stokesmith.Files.Cases.Plane;

/// <summary>
/// Reads the points of an outline from a table: an aerofoil in Selig's or Lednicer's form, or columns as a spreadsheet saves them.
/// </summary>
/// <param name="path">Names the file in messages.</param>
internal sealed class PointFile(string path)
{
    // Two lists are the two sides of one body if their starts, and their ends, are within this share of the way from an end to a start.
    private const double SameEnd = 0.1;

    private const int LongestQuote = 60;

    // A spreadsheet writes these for a cell that has no value. They are no comments.
    private static readonly string[] ErrorCells = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

    private readonly List<(int Line, double[] Numbers)> rows = [];
    private string[] heading = [];

    /// <summary>The points in their order around the outline.</summary>
    /// <exception cref="InputException">With the line of the first fault.</exception>
    public Point[] Parse(string text)
    {
        ReadRows(text);
        if (rows.Count < 3)
            throw Refusal(0, $"it has {rows.Count} lines of only numbers, and an outline needs 3; write one point to a line, as x y");
        var counts = rows[0].Numbers is [>= 2 and var upper, >= 2 and var lower] && double.IsInteger(upper) && double.IsInteger(lower)
            ? rows[0].Numbers
            : null;
        if (rows.Find(row => row.Numbers.Length != rows[0].Numbers.Length) is { Numbers: not null } odd)
        {
            throw Refusal(odd.Line, $"this line has {odd.Numbers.Length} numbers, and line {rows[0].Line} has {rows[0].Numbers.Length}; "
                + "with decimal commas, separate the columns by semicolons or spaces");
        }

        var (x, y) = Columns();
        Point[] points = [.. rows.Select(row => new Point(row.Numbers[x], row.Numbers[y]))];
        if (counts is null)
            return InOneLoop(points) ?? points;

        // Lednicer's form starts with the numbers of points on the two sides. They are no point, as they lie far from all others.
        var rest = points[1..];
        var box = Box.Around(rest);
        bool isFar = !box.Widened(box.Extent.Length).Meets(Box.Around(points[0])), addsUp = counts[0] + counts[1] == rest.Length;
        if (addsUp && (InOneLoop(rest) ?? (isFar ? rest : null)) is { } loop)
            return loop;
        return isFar || InOneLoop(rest) is not null
            ? throw Refusal(rows[0].Line,
                FormattableString.Invariant($"this announces {counts[0]} + {counts[1]} points, but {rest.Length} follow"))
            : points;
    }

    // Where both sides run from the nose to the tail, the first is turned round. This is null for any other list.
    private static Point[]? InOneLoop(Point[] points)
    {
        int second = Enumerable.Range(1, points.Length - 1).MaxBy(i => (points[i] - points[i - 1]).Length);
        double near = SameEnd * (points[second] - points[second - 1]).Length;
        bool isPair = second >= 2 && points.Length - second >= 2 && points.Length > 4
            && (points[second] - points[0]).Length < near && (points[^1] - points[second - 1]).Length < near;
        return isPair ? [.. points.Take(second).Reverse(), .. points.Skip(second)] : null;
    }

    // A comma is a decimal comma if something else separates the columns, and no number beside it has a point.
    private static string[] Fields(string line)
    {
        const StringSplitOptions Filled = StringSplitOptions.RemoveEmptyEntries;
        string plain = string.Concat(line.Select(c => c switch
        {
            ';' or '|' or '"' or '\'' or '\uFEFF' or '\u200B' => ' ',
            '\u2212' or '\u2013' => '-',
            _ => c,
        }));
        string[] fields = [.. plain.Split((char[]?)null, Filled).Select(field => field.Trim(',')).Where(field => field.Length > 0)];
        return fields.Length > 1 && !fields.Any(field => field.Contains(',') && (field.Contains('.') || field.Count(',') > 1))
            && fields.All(field => !field.Contains(',') || Number(field.Replace(',', '.')) is not null)
            ? Array.ConvertAll(fields, field => field.Replace(',', '.'))
            : [.. fields.SelectMany(field => field.Split(',', Filled))];
    }

    // Fortran writes 1.0D-3.
    private static double? Number(string field) =>
        double.TryParse(field.Replace('D', 'E').Replace('d', 'e'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && Math.Abs(value) < 1e100 ? value : null;

    private static string Content(string line)
    {
        int comment = ErrorCells.Any(line.Contains) ? -1 : line.AsSpan().IndexOfAny('#', '!');
        line = (comment < 0 ? line : line[..comment]).Trim();
        return line.StartsWith('%') || line.StartsWith("//", StringComparison.Ordinal) ? "" : line;
    }

    private void ReadRows(string text)
    {
        int number = 0;
        (int Line, string Text)? title = null, footer = null;
        foreach (var span in text.AsSpan().EnumerateLines())
        {
            number++;
            string line = Content(span.ToString());
            string[] fields = Fields(line);
            var numbers = Array.ConvertAll(fields, Number);
            if (fields.Length > 1 && !numbers.Contains(null))
            {
                if (footer is var (at, words))
                    throw Refusal(at, $"expected a point, not \"{Quote(words)}\"; a file holds one outline, with no text inside it");
                if (rows.Count == Limits.SplinePoints)
                    throw Refusal(number, FormattableString.Invariant($"it has more points than the limit of {Limits.SplinePoints:N0}"));
                rows.Add((number, Array.ConvertAll(numbers, value => value!.Value)));
            }
            else if (fields.Length > 0 && rows.Count == 0)
            {
                title = (number, line);
                heading = [.. fields.Where(field => field[0] is not ('(' or '['))];
            }
            else if (line.TrimStart('"').StartsWith("camber line", StringComparison.OrdinalIgnoreCase))
            {
                // Aerofoil plotters list the camber line after the surface.
                break;
            }
            else if (fields.Length > 0)
            {
                footer ??= (number, line);
            }
        }

        if (rows.Count > 0 && title is var (before, first) && IsNearlyAPoint(first, isLast: false))
            throw NoPoint(before, first);
        if (footer is var (after, last) && IsNearlyAPoint(last, isLast: true))
            throw NoPoint(after, last);
    }

    // Text may stand before the numbers and after them, but a damaged first or last point must not pass for text. A title may well be a
    // word and a number, as "NACA 2412" is.
    private bool IsNearlyAPoint(string line, bool isLast)
    {
        string[] fields = Fields(line);
        bool startsWithWord = char.IsLetter(fields[0][0]) && !double.TryParse(fields[0], CultureInfo.InvariantCulture, out _);
        if (!isLast && startsWithWord && !line.AsSpan().ContainsAny(",;\t"))
            return false;
        int columns = rows[0].Numbers.Length;
        bool IsNumber(string field) => Number(field) is not null;
        bool hasCoordinate = fields.Any(field => IsNumber(field) && (isLast || field.Contains('.') || Number(field) is 0 or 1));
        return hasCoordinate && (fields.Length <= columns || (fields.Length <= 2 * columns && fields.Count(IsNumber) >= columns));
    }

    private InputException NoPoint(int number, string line) =>
        Refusal(number, $"expected a point, as two numbers x y, not \"{Quote(line)}\"; if this is a remark, start it with #");

    // Headings say which columns are x and y. Without them, a column that counts the rows and one that is constant are left out.
    private (int X, int Y) Columns()
    {
        int count = rows[0].Numbers.Length;
        int Headed(char axis) => heading.Length != count ? -1
            : Array.FindIndex(heading, word => char.ToLowerInvariant(word[0]) == axis && (word.Length == 1 || !char.IsLetter(word[1])));
        if (Headed('x') >= 0 && Headed('y') >= 0 && (count == 2 || !IsConstant(Headed('x')) && !IsConstant(Headed('y'))))
            return (Headed('x'), Headed('y'));
        bool IsConstant(int column) => rows.TrueForAll(row => row.Numbers[column] == rows[0].Numbers[column]);
        bool IsCounter(int column) => rows.Index().All(row => row.Item.Numbers[column] == rows[0].Numbers[column] + row.Index);
        var left = Enumerable.Range(0, count).Where(column => count == 2 || !(IsConstant(column) || IsCounter(column)));
        return left.ToList() is [var x, var y]
            ? (x, y)
            : throw Refusal(rows[0].Line, $"this line has {count} numbers, and nothing says which are x and y; keep two columns, "
                + "or head them x and y. With decimal commas, separate the columns by semicolons or spaces");
    }

    private static string Quote(string line) =>
        string.Concat(line.Take(LongestQuote).Select(c => char.IsControl(c) ? ' ' : c)) + (line.Length > LongestQuote ? "…" : "");

    private InputException Refusal(int line, string cause) =>
        new(cause, place: line == 0 ? path : FormattableString.Invariant($"{path}:{line}"));
}
