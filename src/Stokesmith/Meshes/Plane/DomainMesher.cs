using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Selections;
using Stokesmith.Meshes.Plane.Generation;
using Stokesmith.Meshes.Plane.Periodic;
using Stokesmith.Runtime;

namespace Stokesmith.Meshes.Plane;

/// <summary>The built-in mesher: constrained Delaunay refinement of an outline with holes.</summary>
internal static class DomainMesher
{
    // This is the mean area of a generated cell when the edge length is 1.
    private const double CellArea = 0.41;

    /// <summary>
    /// A triangle mesh with angles of 25° or more away from sharp corners, whose boundary edges carry their side's name and arc.
    /// </summary>
    /// <param name="outer">The rim of the domain.</param>
    /// <param name="holes">The rims of its holes.</param>
    /// <param name="size">The edge length away from small features; null chooses a coarse one.</param>
    /// <param name="ends">Places on the sides that become vertices.</param>
    /// <param name="boundaryPoints">Those that lie on the boundary become vertices.</param>
    /// <param name="scale">A factor on the edge length, given or chosen.</param>
    /// <param name="seams">Periodic boundaries, which get the same vertices as their partners.</param>
    /// <param name="holeNumbers">The numbers by which faults name the holes; null counts them in order.</param>
    public static Mesh Generate(
        Outline outer,
        IReadOnlyList<Outline> holes,
        double? size,
        IReadOnlyList<SelectionEnd>? ends = null,
        IReadOnlyList<Point>? boundaryPoints = null,
        double scale = 1, IReadOnlyList<Seam>? seams = null, int[]? holeNumbers = null)
    {
        var survey = new DomainSurvey([outer, .. holes]) { HoleNumbers = holeNumbers };
        List<Fault> faults = [.. survey.Faults];
        if (size is not (null or > 0))
            faults.Add(new Fault("the size must be positive", "domain.size"));
        if (faults.Count > 0)
            throw new InputException(faults);

        double length = scale * EdgeLength(survey, size);
        var endsOfSides = ends is { Count: > 0 } ? ends.ToLookup(end => end.Track.Side) : null;
        Wall[] rings = [.. survey.Oriented.Select(
            outline => Wall.Around(Mirrored(new SideCuts(outline, endsOfSides, boundaryPoints ?? []).Apply(), seams), length, seams))];
        foreach (var ((first, second), place) in WallSeparation.Separate(rings, survey.Grid.Resolution))
            faults.Add(new Fault(survey.Contact(first, second, place), survey.KeyOf(second)));
        if (faults.Count > 0)
            throw new InputException(faults);

        var draft = new DraftMesh(rings, survey.Grid);
        new DelaunayRefinement(draft, length).Run();
        Smoothing.Apply(draft);
        var mesh = draft.ToMesh();
        if (mesh.FindInvertedCell() is { } cell)
            throw new InputException($"the outline is too fine or too rough near {mesh.Corner(cell, 0)} to be meshed", "domain");
        return mesh;
    }

    // The outline with a corner at the image of each corner that lies on a periodic boundary.
    private static Outline Mirrored(Outline outline, IReadOnlyList<Seam>? seams) =>
        new SideCuts(outline, null, [.. (seams ?? []).SelectMany(seam => seam.ImagesOfCorners(outline))]).Apply();

    // The default length gives eight edges across a square, and three across a channel unless that is very long.
    private static double EdgeLength(DomainSurvey survey, double? size)
    {
        double area = survey.Area, perimeter = survey.Perimeter, width = 2 * area / perimeter;
        MeshLimits.CheckCellCount(perimeter / width, "domain", $"a domain so slender needs", "shorten it");
        double length = size ?? Math.Min(Math.Sqrt(area) / 8, Math.Clamp(Math.Sqrt(area / (5000 * CellArea)), width / 3, width));
        MeshLimits.CheckCellCount(area / (CellArea * length * length),
            size is null ? "domain" : "domain.size", $"a size of {length:G6} gives", "use a larger one");
        return Math.Min(length, perimeter);
    }
}
