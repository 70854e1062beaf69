using Stokesmith.Flows.Plane;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Composition;
using Stokesmith.Meshes.Plane;
using static System.FormattableString;

namespace Stokesmith.Files.Cases.Plane;

/// <summary>Reads a plane domain of shapes: a grid, or an outline with additions, holes, regions and plates.</summary>
/// <param name="findFile">Gives the path of a file that the case names.</param>
internal sealed class OutlineReader(CaseValues values, Func<string, string> findFile)
{
    private static readonly (string Key, FigureRole Role)[] Lists =
        [("additions", FigureRole.Addition), ("holes", FigureRole.Hole), ("regions", FigureRole.Region), ("plates", FigureRole.Plate)];

    private readonly ShapeReader shapes = new(values, findFile);
    private readonly List<Figure> figures = [];
    private readonly List<string> remarks = [];
    private double copies, copiedSides;

    /// <summary>The domain that the table's key <paramref name="shape"/> describes, or null after a fault.</summary>
    public Domain? Read(CaseNode table, string shape)
    {
        if (shape == "rectangle" && table["divisions"] is not null)
            return Grid(table);
        values.Forbid(table, "only a rectangle can be a structured grid", "divisions");
        values.Forbid(table, "this needs a rectangle with divisions = [nx, ny]", "cells");
        var name = table["name"]?.Text;
        var outer = shapes.Closed(table, shape, shape == "rectangle" ? null : name).Outline;
        bool isWhole = outer is not null && table["name"] is not { Value: null } && !table.HasUnknownKey;
        if (outer is not null)
            figures.Add(new Figure(FigureRole.Outline, Named(outer, name), table.Key, name));
        foreach (var (key, role) in Lists)
        {
            isWhole &= table[key] is not { Value: null };
            foreach (var item in table[key]?.Items ?? [])
                isWhole &= Add(item, role);
        }

        double? size = values.Number(table["size"]);
        return isWhole ? new OutlinedDomain(figures, size) { Remarks = remarks } : null;
    }

    private static Outline Named(Outline outline, string? name) =>
        name is null || outline.Sides.All(side => side.Name == name) ? outline : outline.With(side => side with { Whole = name });

    private GridDomain? Grid(CaseNode table)
    {
        foreach (var (key, _) in Lists.Where(list => table[list.Key]?.Items is []))
            table.Members!.Remove(key);
        const string Reason = "a structured grid cannot have this; remove it, or remove 'divisions'";
        values.Allow(table, Reason, "axis", "depth", "rectangle", "divisions", "cells");
        var corners = values.Numbers(table["rectangle"]);
        var counts = table["divisions"]!.Items?.ConvertAll(values.Integer);
        return corners is [var x0, var y0, var x1, var y1] && counts is [{ } nx, { } ny]
            ? new GridDomain(new(x0, y0), new(x1, y1), nx, ny, CaseValues.Choice<GridCells>(table["cells"]) ?? default)
            : null;
    }

    // This adds the copies of an item, and gives false after a fault.
    private bool Add(CaseNode item, FigureRole role)
    {
        if (item.Members is null)
            return false;
        int known = values.Faults.Count;
        var name = item["name"]?.Text;
        var (outline, tails) = Shape(item, role, name);
        var motions = Motions(item, (outline?.Sides.Count ?? 0) + tails.Count);
        if (outline is null || values.Faults.Count > known || item.HasGap)
            return false;
        outline = Named(outline, name);
        figures.AddRange(motions.Select(motion => new Figure(role, motion.Apply(outline), item.Key, name)));

        // A hole's tail of no thickness is still a wall.
        if (role == FigureRole.Hole && tails.Count > 0)
        {
            var plate = new Outline(tails, isOpen: true);
            figures.AddRange(motions.Select(motion => new Figure(FigureRole.Plate, motion.Apply(plate), item.Key, name)));
        }

        return true;
    }

    private (Outline? Outline, List<OutlineSide> Tails) Shape(CaseNode item, FigureRole role, string? name)
    {
        if (role == FigureRole.Plate)
            return (shapes.Plate(item["points"], name ?? ""), []);
        if (values.OneOf(item, ShapeReader.Kinds) is not { } kind)
            return (null, []);
        bool sidesNamed = item["names"] is not null || item["curves"]?.Items?.TrueForAll(curve => curve["name"] is not null) == true;
        if (role == FigureRole.Hole && !sidesNamed)
            values.Required(item, "name", "every hole has one");
        if (role == FigureRole.Region && "default".Equals(name, StringComparison.OrdinalIgnoreCase))
            values.Faults.Refuse(item["name"]!, "in a table by region, 'default' stands for the rest of the fluid; choose another name");
        return shapes.Closed(item, kind, name ?? ShapeReader.Unnamed);
    }

    // One for each copy.
    private List<Similarity> Motions(CaseNode item, int sides)
    {
        if (item["rotate"] is null && item["scale"] is null && !item.HasUnknownKey)
            values.Forbid(item, "this is the centre of a rotation, and there is none; give 'rotate', or use 'translate'", "about");
        double angle = values.Number(item["rotate"]) ?? 0, scale = values.Number(item["scale"]) ?? 1;
        if (scale <= 0)
            values.Faults.Refuse(item["scale"]!, Invariant($"must be positive, not {scale}"));
        if (Math.Abs(angle) > Math.Tau * (1 + Outline.Resolution))
            remarks.Add(Invariant($"{item.Key}.rotate: {angle:G6} radians are more than a turn; for degrees, write \"30 deg\""));
        Point about = values.Point(item["about"]) ?? default, shift = values.Point(item["translate"]) ?? default;
        var (columns, rows, pitch) = Repeat(item["repeat"], sides);
        return [.. from i in Enumerable.Range(0, columns)
                   from j in Enumerable.Range(0, rows)
                   select new Similarity(scale, angle, about, shift + new Point(i * pitch.X, j * pitch.Y))];
    }

    private (int Columns, int Rows, Point Pitch) Repeat(CaseNode? repeat, int sides)
    {
        var counts = repeat?["count"]?.Items?.ConvertAll(values.Integer);
        if (values.Point(repeat?["pitch"]) is not { } pitch || counts is not [{ } columns, { } rows])
            return (1, 1, default);
        copies += Math.Max(0, (double)columns * rows);
        copiedSides += Math.Max(0, (double)columns * rows * sides);
        (string Key, string Cause)? fault = columns < 1 || rows < 1 ? ("count", "both counts must be positive")
            : (columns > 1 && pitch.X == 0) || (rows > 1 && pitch.Y == 0)
                ? ("pitch", "the copies would lie on each other; give a pitch other than 0 where the count is more than 1")
            : copies > Limits.Copies
                ? ("count", Invariant($"this makes {copies:N0} copies in the domain, and the limit is {Limits.Copies:N0}"))
            : copiedSides > Limits.CopiedSides
                ? ("count", Invariant($"the copies have {copiedSides:N0} sides in all, and the limit is {Limits.CopiedSides:N0}"))
            : null;
        if (fault is not var (key, cause))
            return (columns, rows, pitch);
        values.Faults.Refuse(repeat![key]!, cause);
        return (1, 1, default);
    }
}
