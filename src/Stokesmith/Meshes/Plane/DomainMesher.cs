using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Composition;
using Stokesmith.Geometry.Plane.Selections;
using Stokesmith.Meshes.Plane.Generation;
using Stokesmith.Meshes.Plane.Periodic;
using Stokesmith.Runtime;

namespace Stokesmith.Meshes.Plane;

/// <summary>The built-in mesher: constrained Delaunay refinement of an outline with holes, or of a layout.</summary>
internal static class DomainMesher
{
    // This is the mean area of a generated cell when the edge length is 1.
    private const double CellArea = 0.41;

    /// <summary>
    /// A triangle mesh with angles of 25° or more away from sharp corners, whose boundary edges carry their side's name and arc.
    /// </summary>
    /// <param name="outer">The rim of the domain.</param>
    /// <param name="holes">The rims of its holes, which must lie inside it and apart.</param>
    /// <param name="size">The edge length away from small features; null chooses a coarse one.</param>
    /// <param name="ends">Places on the sides that become vertices.</param>
    /// <param name="boundaryPoints">Those that lie on the boundary become vertices.</param>
    /// <param name="scale">A factor on the edge length, given or chosen.</param>
    /// <param name="seams">Periodic boundaries, which get the same vertices as their partners.</param>
    /// <param name="keys">The keys by which faults name the outline and the holes; null counts the holes in order.</param>
    public static Mesh Generate(
        Outline outer,
        IReadOnlyList<Outline> holes,
        double? size,
        IReadOnlyList<SelectionEnd>? ends = null,
        IReadOnlyList<Point>? boundaryPoints = null,
        double scale = 1, IReadOnlyList<Seam>? seams = null, IReadOnlyList<string>? keys = null)
    {
        var survey = new DomainSurvey([outer, .. holes]) { Keys = keys };
        List<Fault> faults = [.. survey.Faults, .. SizeFaults(size)];
        if (faults.Count > 0)
            throw new InputException(faults);

        double length = scale * EdgeLength(survey.Area, survey.Perimeter, size);
        var rings = WallRings.Around(WithCorners([.. survey.Oriented], ends, boundaryPoints, seams), length, seams);
        foreach (var ((first, second), place) in WallSeparation.Separate(rings, survey.Grid.Resolution))
            faults.Add(new Fault(survey.Contact(first, second, place), survey.KeyOf(second)));
        var mesh = faults.Count > 0 ? throw new InputException(faults) : Fill(rings, survey.Grid, length, null);
        return mesh.FindInvertedCell() is { } cell
            ? throw new InputException($"the outline is too fine or too rough near {mesh.Corner(cell, 0)} to be meshed", "domain")
            : mesh;
    }

    /// <summary>The same for any layout. The mesh follows its regions, and is cut open along its plates.</summary>
    public static Mesh Generate(
        Layout layout, double? size, IReadOnlyList<SelectionEnd> ends, IReadOnlyList<Point> points, double scale, IReadOnlyList<Seam> seams)
    {
        if (SizeFaults(size) is [var fault])
            throw new InputException([fault]);
        Outline[] outlines = [.. layout.Rings.Select(each => each.Ring)];
        var grid = new Grid(layout.Bounds);
        Wall[] Separated(Wall[] rings) =>
            WallSeparation.Separate(rings, grid.Resolution, shareCorners: true).Values.ToList() is [var place, ..]
                ? throw Rings.NearMiss(place)
                : rings;

        var coarse = Separated(WallRings.Around(outlines, double.PositiveInfinity));
        Slivers.Check(coarse);
        double area = coarse.Sum(ring => DomainSurvey.SignedArea([.. ring.Ring().Select(wall => wall.Side.From)]));
        double perimeter = coarse.Sum(ring => ring.Ring().Sum(wall => wall.Side.Kind == SideKind.Interface ? 0 : wall.Side.ChordLength));
        double length = scale * EdgeLength(area, perimeter, size);
        var fine = Separated(WallRings.Around(WithCorners(outlines, ends, points, seams), length, seams));

        var regions = layout.Rings.All(each => each.Regions.Length == 0) ? null : fine.Zip(layout.Rings)
            .ToDictionary(pair => pair.First.Outline, pair => Array.ConvertAll(pair.Second.Regions, name => new Group(name)));
        var mesh = Fill(fine, grid, length, regions);
        return mesh.FindInvertedCell() is { } cell
            ? throw Rings.NearMiss(mesh.Corner(cell, 0))
            : Slits.Open(mesh, tag => tag.Groups.Count > 0);
    }

    private static Fault[] SizeFaults(double? size) => size is null or > 0 ? [] : [new Fault("the size must be positive", "domain.size")];

    private static Mesh Fill(Wall[] rings, Grid grid, double length, Dictionary<Outline, Group[]>? regions)
    {
        var draft = new DraftMesh(rings, grid);
        new DelaunayRefinement(draft, length).Run();
        Smoothing.Apply(draft);
        return draft.ToMesh(regions);
    }

    // The outlines with a corner at each end and point, and then at the image of each corner that lies on a periodic boundary.
    private static IReadOnlyList<Outline> WithCorners(
        IReadOnlyList<Outline> outlines, IReadOnlyList<SelectionEnd>? ends, IReadOnlyList<Point>? points, IReadOnlyList<Seam>? seams)
    {
        var cut = SideCuts.Apply(outlines, ends is { Count: > 0 } ? ends.ToLookup(end => end.Track.Side) : null, points ?? []);
        return SideCuts.Apply(cut, null, [.. (seams ?? []).SelectMany(seam => cut.SelectMany(seam.ImagesOfCorners))]);
    }

    // The default length gives eight edges across a square, and three across a channel unless that is very long.
    private static double EdgeLength(double area, double perimeter, double? size)
    {
        double width = 2 * area / perimeter;
        MeshLimits.CheckCellCount(perimeter / width, "domain", $"a domain so slender needs", "shorten it");
        double length = size ?? Math.Min(Math.Sqrt(area) / 8, Math.Clamp(Math.Sqrt(area / (5000 * CellArea)), width / 3, width));
        MeshLimits.CheckCellCount(area / (CellArea * length * length),
            size is null ? "domain" : "domain.size", $"a size of {length:G6} gives", "use a larger one");
        return Math.Min(length, perimeter);
    }
}
