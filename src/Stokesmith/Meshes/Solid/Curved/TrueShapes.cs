using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;
using Stokesmith.Meshes.Solid.Refining;
using Stokesmith.Runtime;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>Gives boundaries of a first mesh their true shapes, and mends the cells that this would fold.</summary>
internal static class TrueShapes
{
    // A vertex may miss its surface by this fraction of the radius, which allows for a radius or a mesh with four digits.
    private const double OffSurface = 1e-3;

    // A face whose normal is more than 60° from the surface's only has its vertices on it, as the lid of a pipe has.
    private const double LeastCosine = 0.5;

    // A cell is mended if the least determinant of its map is below the first of these shares of the greatest. It is refused if that
    // stays below the second, which the differences that sample it cannot tell from zero.
    private const double Sound = 0.1, Folded = 0.01;
    private const int ChordRounds = 2, GentleRounds = 4, MostRounds = 8;

    public static bool IsOn(RoundSurface surface, Point point) => Math.Abs(surface.Offset(point).Distance) <= OffSurface * surface.Radius;

    /// <summary>The mesh in which the faces of these groups lie on their surfaces. It may have a few cells more or fewer.</summary>
    /// <exception cref="InputException">A group does not follow its surface, or the mesh is too coarse for it.</exception>
    public static Mesh Apply(Mesh mesh, IReadOnlyList<(string Name, RoundSurface Surface)> shapes)
    {
        if (shapes.Count == 0)
            return mesh;
        var tagged = SunkenCells.Remove(mesh.WithTags(mesh.FaceTags().Select(tag => WithSurface(mesh, tag, shapes))));
        foreach (var tag in tagged.FaceTags())
            RefuseIfSteep(tagged, tag, shapes);
        var fit = new SurfaceFit(tagged);
        var poor = PoorCells(fit.Curved, Sound);
        for (int round = 0; round < MostRounds && poor.Count > 0; round++)
        {
            if (round < ChordRounds && poor.SelectMany(cell => Chords(fit, cell)).ToList() is [_, ..] chords)
            {
                int firstAdded = fit.Curved.VertexCount;
                fit = new SurfaceFit(EdgeSplitting.Split(fit.Snapped, chords, []));
                var split = fit.Curved;
                poor = [.. PoorCells(split, Sound).Union(Enumerable.Range(0, split.CellCount)
                    .Where(cell => split.CellVertices(cell).ContainsAnyInRange(firstAdded, int.MaxValue)))];
            }

            // Moves within walls may spoil the match of periodic sides, so they are kept for cells that are still folded.
            if (round >= GentleRounds && PoorCells(fit.Curved, Folded).Count == 0)
                break;
            var liberty = round == 0 ? Untangling.Liberty.InnerVertices
                : round < GentleRounds ? Untangling.Liberty.InnerEdges : Untangling.Liberty.WithinPlaneWalls;
            fit = new SurfaceFit(Untangling.Relax(fit, poor, liberty));
            poor = PoorCells(fit.Curved, Sound);
        }

        if (poor.Count == 0 || PoorCells(fit.Curved, Folded) is not [var worst, ..])
            return fit.Curved;
        var place = fit.Curved.CellCentre(worst);
        var (name, surface) = shapes.MinBy(shape => Math.Abs(shape.Surface.Offset(place).Distance));
        throw Refusal(name, surface, $"following the {surface.Word} folds the cell at {SolidMesh.Place(place)}; make the mesh finer there");
    }

    private static InputException Refusal(string name, RoundSurface surface, string cause) => new(cause, $"boundary.{name}.{surface.Word}");

    private static FaceTag WithSurface(Mesh mesh, FaceTag tag, IReadOnlyList<(string Name, RoundSurface Surface)> shapes)
    {
        foreach (var (name, surface) in shapes.Where(shape => tag.Groups.Any(group => group.Matches(shape.Name))))
        {
            foreach (var point in tag.Vertices.Select(vertex => mesh.Vertices[vertex]).Where(point => !IsOn(surface, point)))
            {
                string middle = surface is SphereSurface ? "centre" : "axis";
                throw Refusal(name, surface, $"the boundary's vertex {SolidMesh.Place(point)} is not on this {surface.Word}: "
                    + FormattableString.Invariant($"it is {surface.Offset(point).Distance + surface.Radius:G6} from the {middle}"));
            }

            tag = tag with { Surface = surface };
        }

        return tag;
    }

    private static void RefuseIfSteep(Mesh mesh, FaceTag tag, IReadOnlyList<(string Name, RoundSurface Surface)> shapes)
    {
        foreach (var (name, surface) in shapes.Where(shape => tag.Groups.Any(group => group.Matches(shape.Name))))
        {
            int face = mesh.FindFacet(tag.Vertices);
            var centre = mesh.FacetCentre(face);
            if (!(Math.Abs(mesh.FaceNormal(face).Dot(surface.Offset(centre).Normal)) >= LeastCosine))
            {
                throw Refusal(name, surface, $"the boundary's face at {SolidMesh.Place(centre)} cuts across this {surface.Word}; "
                    + "give the shape to a boundary without that face, or make the mesh finer there");
            }
        }
    }

    private static List<int> PoorCells(Mesh mesh, double share)
    {
        var isPoor = new bool[mesh.CellCount];
        Workers.For(mesh.CellCount, cell => isPoor[cell] = !(mesh.Measure(cell) > 0)
            || (mesh.IsCurved(cell) && CellMap.Stretch(mesh, cell) is var (least, most) && !(least > share * Math.Abs(most))));
        return [.. Enumerable.Range(0, isPoor.Length).Where(cell => isPoor[cell])];
    }

    // Two edges of one smooth surface span its tangent plane, or on a rim one line. A cell that has no third direction at their common
    // vertex is flat there however fine the mesh is, so the edge that joins their other ends is cut.
    private static IEnumerable<int> Chords(SurfaceFit fit, int cell) => fit.Curved.CellFacets(cell).ToArray()
        .Select(face => fit.Curved.FaceEdges(face).Where(edge => !fit.IsOnSurface(edge)).ToArray())
        .Where(others => others.Length == 1).Select(others => others[0]);
}
