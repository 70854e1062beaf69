using System.Text;
using Stokesmith.Geometry;
using static System.FormattableString;

namespace Stokesmith.Tests.Drawing;

/// <summary>Aerofoils as people have them.</summary>
internal static class PointFiles
{
    /// <summary>NACA 0012 with a closed tail, from there over the top and back, with so many steps on each side.</summary>
    public static Point[] Naca(int steps, double lastCoefficient = 0.1036) => [.. Enumerable.Range(0, 2 * steps + 1).Select(i =>
    {
        double x = 0.5 * (1 + double.CosPi((double)i / steps));
        double y = 0.6 * (0.2969 * Math.Sqrt(x) - 0.126 * x - 0.3516 * x * x + 0.2843 * x * x * x - lastCoefficient * x * x * x * x);
        return new Point(x, i <= steps ? y : -y);
    })];

    /// <summary>One list of points in each of the forms.</summary>
    public static string[] Forms(Point[] points)
    {
        static string Rows(IEnumerable<Point> rows, Func<Point, int, FormattableString> row) =>
            string.Concat(rows.Select((point, i) => Invariant(row(point, i)) + "\n"));
        static string Plain(IEnumerable<Point> rows) => Rows(rows, (p, _) => $"  {p.X:F6} {p.Y,10:F6}");
        int side = points.Length / 2 + 1;
        string upper = Plain(points.Take(side).Reverse()), lower = Plain(points.Skip(side - 1));
        return
        [
            "NACA 0012 AIRFOILS\n" + Plain(points),
            Invariant($"NACA 0012\n   {side}.   {side}.\n\n{upper}\n{lower}"),
            $"0012\n{upper}\n{lower}\nfrom Abbott and von Doenhoff, 1959\n",
            "Wing root, 12.5 % thick\n\nx (m),y (m)\n" + Rows(points, (p, _) => $"{p.X:F6},{p.Y:F6}"),
            "sep=;\nx;y\n" + Rows(points, (p, _) => $"{p.X:F6};{p.Y:F6};").Replace('.', ','),
            "\"y/c\",\"x/c\"\n" + Rows(points, (p, _) => $"\"{p.Y:F6}\",\"{p.X:F6}\"").Replace('.', ','),
            Invariant($"{points.Length}\n") + Rows(points, (p, i) => $"{i + 1}\t{p.X:F6}D0\t{p.Y:F6}\t0 # point").Replace('-', '\u2212'),
            "Name,NACA 0012\nChord(mm),1\nAirfoil surface,\nX(mm),Y(mm)\n" + Rows(points, (p, _) => $"{p.X:F6}, {p.Y:F6}")
                + ",\nCamber line,\nX(mm),Y(mm)\n0,0\n1,0\n",
        ];
    }

    /// <summary>The text with a few random cuts, copies and changed characters.</summary>
    public static string Mutated(string text, Random random)
    {
        string[] tokens =
            ["\n", "\n\n", ",", ";", ".", "-", " ", "\"", "e308", "e-320", "NaN", "0", "9", "#", "\0", "x", "y", "(", "\uD800", "5 5\n"];
        var changed = new StringBuilder(text);
        for (int edits = random.Next(1, 5); edits > 0 && changed.Length > 0; edits--)
        {
            int at = random.Next(changed.Length), length = Math.Min(changed.Length - at, random.Next(4) == 0 ? random.Next(400) : 1);
            string part = changed.ToString(at, length);
            _ = random.Next(4) switch
            {
                0 => changed.Remove(at, length),
                1 => changed.Insert(random.Next(changed.Length), part),
                2 => changed.Remove(at, 1).Insert(at, (char)random.Next(256)),
                _ => changed.Insert(at, tokens[random.Next(tokens.Length)]),
            };
        }

        return changed.ToString();
    }
}
