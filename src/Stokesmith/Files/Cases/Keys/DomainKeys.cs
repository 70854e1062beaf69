using Stokesmith.Meshes.Plane;
using static Stokesmith.Files.Cases.Keys.ValueShapes;

namespace Stokesmith.Files.Cases.Keys;

/// <summary>The keys of <c>[domain]</c>.</summary>
internal static class DomainKeys
{
    private static readonly TableShape Curve = new(
        new("name", Name, "The boundary's name."),
        new("x", Coordinate, "A formula of t.", Required: true),
        new("y", Coordinate, "A formula of t.", Required: true),
        new("t", new ListShape(Any, "[t0, t1]", 2, 2), "The range of t.", Required: true));

    private static readonly Key[] Shapes =
    [
        new("rectangle", new ListShape(Length, "[x0, y0, x1, y1]", 4, 4),
            "Two opposite corners. The sides are left, right, bottom and top."),
        new("polygon", new ListShape(Point, "[[x, y], ...] with at least 3 points", 3), "Side i runs from point i to the next."),
        new("circle", Circle, "A disc."),
        new("curves", new ListShape(Curve, "[{ name, x, y, t }, ...]", 1), "A closed chain of parametric curves."),
        new("spline", new EitherShape(Text, new ListShape(Point, "[[x, y], ...] with at least 3 points", 3)),
            "A closed smooth curve through these points, or those of an aerofoil file or a CSV file. Sharp corners are kept."),
        new("fillet", new EitherShape(Length, new ListShape(Length, "[r, ...] with one radius per corner", 1)),
            "Rounds the corners of the polygon or the rectangle."),
    ];

    private static readonly Key[] Outline =
    [
        .. Shapes,
        new("names", new ListShape(Name, "[\"name\", ...]", 1), "One name per side of the polygon; names may repeat."),
        new("name", Name, "The name of the whole outline."),
    ];

    private static readonly TableShape Repeat = new(
        new("count", new ListShape(Integer, "[nx, ny]", 2, 2), "The numbers of copies along x and y.", Required: true),
        new("pitch", new ListShape(Length, "[dx, dy]", 2, 2), "Their distances along x and y.", Required: true));

    private static readonly Key[] Motions =
    [
        new("scale", Any, "Enlarges the shape by this factor, from about."),
        new("rotate", Number, "Then turns it anticlockwise around about, by this angle in radians."),
        new("about", Point, "The point that scale and rotate leave in place; the origin."),
        new("translate", new ListShape(Length, "[dx, dy]", 2, 2), "Then moves it."),
        new("repeat", Repeat, "Then makes an array of copies, which share the name."),
    ];

    private static readonly TableShape Piece = new([.. Outline, .. Motions]);
    private static readonly TableShape Region = new([new("name", Name, "The region's name.", Required: true), .. Shapes, .. Motions]);

    private static readonly TableShape Plate = new(
    [
        new("name", Name, "The name of both its sides.", Required: true),
        new("points", new ListShape(Point, "[[x, y], ...] with at least 2 points", 2), "Its ends and bends, in turn.", Required: true),
        .. Motions,
    ]);

    public static readonly TableShape Domain = new(
    [
        .. Outline,
        new("axis", new ChoiceShape("x", "y"),
            "Makes the flow axisymmetric about this axis. The other coordinate is the radius, and a vector's third entry is the swirl."),
        new("depth", Length, "Makes the flow one between two plates this far apart, averaged across the gap."),
        new("box", new ListShape(Length, "[x0, y0, z0, x1, y1, z1]", 6, 6),
            "Two opposite corners of a solid. The sides are left and right (x), bottom and top (y), back and front (z)."),
        new("extrude", new ListShape(Length, "[z0, z1]", 2, 2), "Makes the plane domain a solid with the ends back and front."),
        new("layers", Integer, "extrude: how many layers of cells the first mesh has; chosen from the geometry if absent."),
        new("mesh", Text, "A mesh file, relative to the case file."),
        new("scale", Length, "Multiplies the coordinates of the mesh file, as 0.001 turns millimetres into metres."),
        new("fluid", new ListShape(Name, "[\"region\", ...]", 1), "Keeps only these regions of the mesh file."),
        new("additions", new ListShape(Piece, "[[domain.additions]] tables", 0), "Shapes joined to the outline, before the holes are cut."),
        new("holes", new ListShape(Piece, "[[domain.holes]] tables", 0),
            "Named shapes that are cut out. They may overlap, and cut the outline."),
        new("regions", new ListShape(Region, "[[domain.regions]] tables", 0), "Named shapes whose outlines the mesh follows."),
        new("plates", new ListShape(Plate, "[[domain.plates]] tables", 0), "Walls of no thickness."),
        new("size", Length, "The edge length of the first mesh; chosen from the geometry if absent."),
        new("divisions", new ListShape(Integer, "[nx, ny], or [nx, ny, nz] in a solid", 2, 3),
            "Makes the rectangle or the box a structured grid."),
        new("cells", Choice<GridCells>(), "How each rectangle of the grid is cut."),
    ]);
}
