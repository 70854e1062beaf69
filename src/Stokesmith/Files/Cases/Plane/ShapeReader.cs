using System.Security.Cryptography;
using System.Text;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Composition;
using static System.FormattableString;

namespace Stokesmith.Files.Cases.Plane;

/// <summary>Reads one shape, before it is moved or repeated. Each method gives null after a fault.</summary>
/// <param name="findFile">Gives the path of a file that the case names.</param>
internal sealed class ShapeReader(CaseValues values, Func<string, string> findFile)
{
    /// <summary>The name of a side that the case gives none.</summary>
    public const string Unnamed = "boundary";

    /// <summary>The keys of which a closed shape has one.</summary>
    public static readonly string[] Kinds = ["rectangle", "polygon", "circle", "curves", "spline"];

    /// <summary>The outline and, of a spline, the stretches that have no thickness.</summary>
    /// <param name="name">That of the sides which have none of their own; null lets a rectangle have left, right, bottom and top.</param>
    public (Outline? Outline, List<OutlineSide> Tails) Closed(CaseNode table, string kind, string? name)
    {
        if (kind != "polygon")
            values.Forbid(table, "only a polygon has these; use 'name'", "names");
        if (kind is not ("polygon" or "rectangle"))
            values.Forbid(table, "only the corners of a polygon or a rectangle can be rounded", "fillet");
        var node = table[kind]!;
        if (kind == "spline")
            return SplinePoints(node) is { } points ? Splines.Through(points, name ?? Unnamed) : (null, []);
        return (kind switch
        {
            "rectangle" => Rectangle(node, table["fillet"], name),
            "polygon" => Polygon(values.Points(node), table["names"], table["fillet"], name ?? Unnamed),
            "circle" => values.Ball(node) is { } circle ? Outline.Circle(circle.Center, circle.Radius, name ?? Unnamed) : null,
            _ => Curves(node, name ?? Unnamed),
        }, []);
    }

    public Outline? Plate(CaseNode? node, string name)
    {
        if (values.Points(node) is not { } points)
            return null;
        OutlineSide[] sides =
            [.. points.Zip(points.Skip(1), (from, to) => new OutlineSide(name, from, to, null)).Where(side => side.From != side.To)];
        return new Outline(sides, sides.Length == 0 ? ["a plate needs at least 2 different points"] : null, isOpen: true);
    }

    private Outline? Rectangle(CaseNode node, CaseNode? fillet, string? name)
    {
        var radii = Radii(fillet, 4);
        if (values.Numbers(node) is not [var x0, var y0, var x1, var y1] || radii is null)
            return null;
        var outline = Outline.Rectangle(new(x0, y0), new(x1, y1), name);
        return fillet is null ? outline : Fillets.Round(outline, radii);
    }

    private Outline? Polygon(Point[]? points, CaseNode? namesNode, CaseNode? fillet, string name)
    {
        if (points is null || namesNode?.HasGap == true)
            return null;

        // A point that repeats its neighbour is dropped, as is the first point where it is given again to close the polygon. Names and
        // radii may be listed with or without those for such a point.
        double size = Box.Around(points).Extent.Length;
        bool StartsSide(int i) => !((points[(i + 1) % points.Length] - points[i]).Length <= Blur.Computed(points[i].Length, size));
        int[] kept = [.. Enumerable.Range(0, points.Length).Where(StartsSide)];
        var names = namesNode?.Items!.ConvertAll(item => item.Text!) ?? [.. points.Select(_ => name)];
        bool CoversRepeats(int? count) => count == points.Length || (count == points.Length - 1 && !StartsSide(points.Length - 1));
        if (CoversRepeats(names.Count))
            names = [.. kept.Select(i => names[i])];
        var outline = Outline.Polygon([.. kept.Select(i => points[i])], names);
        if (fillet is null)
            return outline;

        bool isPerPoint = CoversRepeats(fillet.Items?.Count);
        return Radii(fillet, isPerPoint ? fillet.Items!.Count : kept.Length) is { } radii
            ? Fillets.Round(outline, isPerPoint ? [.. kept.Select(i => radii[i])] : radii)
            : null;
    }

    private double[]? Radii(CaseNode? fillet, int corners)
    {
        if (fillet is null)
            return [];
        var radii = fillet.Items is not null ? values.Numbers(fillet)
            : values.Number(fillet) is { } radius ? [.. Enumerable.Repeat(radius, corners)]
            : null;
        string? cause = radii is null ? null
            : radii.Length != corners
                ? $"there are {corners} corners and {radii.Length} radii; give one for each, with 0 for a sharp corner"
            : radii.Any(each => each < 0) ? Invariant($"must be zero or positive, not {radii.Min()}")
            : null;
        if (cause is not null)
            values.Faults.Refuse(fillet, cause);
        return cause is null ? radii : null;
    }

    private Outline? Curves(CaseNode list, string name)
    {
        var curves = new List<(string, Arc)>();
        foreach (var item in list.Items ?? [])
        {
            var x = values.Formula(item["x"], Variables.Only('t'));
            var y = values.Formula(item["y"], Variables.Only('t'));
            var range = values.Numbers(item["t"]);
            if (x is null || y is null || range is not [var from, var to] || item.HasGap)
                continue;
            var curve = new ParametricCurve(x, y);
            curves.Add((item["name"]?.Text ?? name, new Arc(curve, from, to)));
        }

        return curves.Count == list.Items?.Count ? Outline.Curves(curves) : null;
    }

    private Point[]? SplinePoints(CaseNode node)
    {
        if (node.Items?.Count > Limits.SplinePoints)
            values.Faults.Refuse(node, Invariant($"it has more points than the limit of {Limits.SplinePoints:N0}"));
        if (node.Text is not { } written)
            return values.Points(node);
        try
        {
            string path = findFile(written);
            var points = new PointFile(path).Parse(TextFile.Read(path));
            string text = string.Concat(points.Select(point => Invariant($"{point.X} {point.Y};")));
            byte[] digest = SHA256.HashData(Encoding.ASCII.GetBytes(text));
            node.FileContent = Invariant($"{points.Length} points with the digest {Convert.ToHexStringLower(digest)[..16]}");
            return points;
        }
        catch (InputException exception)
        {
            foreach (var fault in exception.Faults)
                values.Faults.Add(node.Place, fault.ToString(), node.Key);
            return null;
        }
    }
}
