using Stokesmith.Flows.Plane;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Files.Cases.Plane;

/// <summary>Reads a plane domain that a case describes by shapes: a grid, or an outline with holes.</summary>
internal sealed class OutlineReader(CaseValues values)
{
    // The sides of an outline have this name if the case gives them none.
    private const string Unnamed = "boundary";

    /// <summary>The domain that the table's key <paramref name="shape"/> describes, or null after a fault.</summary>
    public Domain? Read(CaseNode table, string shape)
    {
        if (shape == "rectangle" && table["divisions"] is not null)
            return Grid(table);
        values.Forbid(table, "only a rectangle can be a structured grid", "divisions");
        values.Forbid(table, "this needs a rectangle with divisions = [nx, ny]", "cells");
        var outer = Rim(table, shape, isHole: false);
        var holes = table["holes"]?.Items?.ConvertAll(Hole) ?? [];
        double? size = values.Number(table["size"]);
        bool whole = outer is not null && !holes.Contains(null) && table["holes"] is not { Value: null } && !table.HasUnknownKey;
        return whole ? new OutlinedDomain(outer!, holes!, size) : null;
    }

    private GridDomain? Grid(CaseNode table)
    {
        if (table["holes"]?.Items is [])
            table.Members!.Remove("holes");
        const string Reason = "a structured grid cannot have this; remove it, or remove 'divisions'";
        values.Allow(table, Reason, "axis", "depth", "rectangle", "divisions", "cells");
        var corners = values.Numbers(table["rectangle"]);
        var counts = table["divisions"]!.Items?.ConvertAll(values.Integer);
        return corners is [var x0, var y0, var x1, var y1] && counts is [{ } nx, { } ny]
            ? new GridDomain(new(x0, y0), new(x1, y1), nx, ny, CaseValues.Choice<GridCells>(table["cells"]) ?? default)
            : null;
    }

    private Rim? Hole(CaseNode table)
    {
        if (table.Members is null || values.OneOf(table, "rectangle", "polygon", "circle", "curves") is not { } shape)
            return null;
        bool sidesNamed = table["names"] is not null || table["curves"]?.Items?.TrueForAll(curve => curve["name"] is not null) == true;
        return sidesNamed || values.Required(table, "name", "every hole has one") is not null ? Rim(table, shape, isHole: true) : null;
    }

    private Rim? Rim(CaseNode table, string shape, bool isHole)
    {
        if (shape != "polygon")
            values.Forbid(table, "only a polygon has these; use 'name'", "names");
        var node = table[shape]!;
        var name = table["name"]?.Text;
        var outline = shape switch
        {
            "rectangle" => values.Numbers(node) is [var x0, var y0, var x1, var y1]
                ? Outline.Rectangle(new(x0, y0), new(x1, y1), isHole ? name : null)
                : null,
            "polygon" => Polygon(values.Points(node), table["names"], name ?? Unnamed),
            "circle" => values.Ball(node) is { } circle ? Outline.Circle(circle.Center, circle.Radius, name ?? Unnamed) : null,
            _ => Curves(node, name ?? Unnamed),
        };
        return outline is null || table["name"] is { Value: null } ? null : new Rim(outline, name);
    }

    private static Outline? Polygon(Point[]? points, CaseNode? names, string name)
    {
        if (points is null || names?.HasGap == true)
            return null;

        // Many users close a polygon by repeating its first point, so that point is dropped.
        if (points.Length > 3 && points[0] == points[^1] && names?.Items!.Count != points.Length)
            points = points[..^1];
        return Outline.Polygon(points, names?.Items!.ConvertAll(item => item.Text!) ?? [.. points.Select(_ => name)]);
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
}
