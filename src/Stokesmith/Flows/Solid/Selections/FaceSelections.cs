using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;
using Stokesmith.Meshes.Solid.Refining;
using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Flows.Solid.Selections;

/// <summary>
/// Gives a solid's mesh the boundaries that <c>where</c> defines. A flat border becomes edges of the mesh. A curved one is only
/// approached, and what the mesh then gets wrong is a <see cref="BoundaryFault"/>.
/// </summary>
/// <param name="size">The domain's diameter.</param>
internal sealed class FaceSelections(IReadOnlyList<BoundaryShape> shapes, double size, bool isFromFile)
{
    // Each fit is a pass over the mesh. A plane is tried again if later ones have moved vertices across it.
    private const int MostFits = 200, MostTries = 2;

    // The faces on a curved border are bisected until this share of the selected area is wrong, or until they are this many.
    private const double CurvedMisfit = 0.05;
    private const int MostCutFaces = 200, MostBisections = 30;

    private readonly (string Name, FaceCondition Condition)[] selections =
    [
        .. shapes.Where(shape => shape.Where is not null).Select(shape => (shape.Name, new FaceCondition(shape.Where!, size, isFromFile))),
    ];

    // Most faces outlast a fit, and are known by their corners.
    private readonly Dictionary<(Point, Point, Point, bool), FaceVerdict[]> known = [];

    /// <summary>The planes of the borders that run through faces.</summary>
    public IEnumerable<FlatSurface> Planes(Mesh mesh) => Cuts(mesh).Select(cut => cut.Verdict.Plane).OfType<FlatSurface>();

    /// <summary>The mesh with edges along the borders, as far as that is possible.</summary>
    public Mesh Fit(Mesh mesh, FlatFitting fitting, bool mayBisect)
    {
        // The groups that the selections replace must not hold vertices back.
        mesh = selections.Length == 0 ? mesh : mesh.WithTags(Unnamed(mesh));
        for (int round = 0; mayBisect && round < MostBisections && CoarseCells(mesh) is { Count: > 0 } cells; round++)
        {
            var depths = new byte[mesh.CellCount];
            cells.ForEach(cell => depths[cell] = 1);
            mesh = TetrahedronBisection.Instance.Refine(mesh, depths).Mesh;
        }

        mesh = mesh.Root == mesh ? mesh : mesh.AsSolidRoot();
        FlatSurface? Unfitted() => Planes(mesh).FirstOrDefault(plane => fitting.Count(plane, size) < MostTries);
        for (int round = 0; round < MostFits && Unfitted() is { } plane; round++)
            mesh = fitting.Fit(mesh, plane, Cuts(mesh).Select(cut => cut.Face).SelectMany(mesh.FaceEdges));
        return mesh;
    }

    /// <summary>The mesh in which each selection's name means its faces, and no others.</summary>
    public Mesh Name(Mesh mesh)
    {
        if (selections.Length == 0)
            return mesh;
        var tags = Unnamed(mesh).ToDictionary(tag => mesh.FindFacet(tag.Vertices));
        foreach (int face in mesh.BoundaryFacets)
        {
            var verdicts = Verdicts(mesh, face);
            Group[] own = [.. selections.Where((_, i) => verdicts[i].IsSelected).Select(selection => new Group(selection.Name))];
            if (own.Length > 0 && (tags.GetValueOrDefault(face) ?? mesh.EmptyTag(face)) is var tag)
                tags[face] = tag with { Groups = [.. tag.Groups, .. own] };
        }

        return mesh.WithTags(tags.Values);
    }

    /// <summary>One fault for each selection that has no face in a named mesh.</summary>
    public IEnumerable<Fault> Empty(Mesh mesh)
    {
        foreach (var (index, (name, _)) in selections.Index().Where(each => !mesh.FacetsOf(each.Item.Name).Any()))
        {
            var (lower, upper) = mesh.BoundingBox();
            string cause = Cuts(mesh).Find(cut => cut.Selection == index).Verdict?.Border is { } place
                ? $"this holds only on a patch at {place.ToString(3)} that is too narrow to mesh; for a whole side write \"==\""
                : $"this holds on no boundary face; the domain spans {lower.ToString(3)} to {upper.ToString(3)}";
            yield return new Fault(cause, $"boundary.{name}.where");
        }
    }

    /// <summary>How the faces of each selection differ from what is written, for those that do.</summary>
    public IEnumerable<BoundaryFault> Misfits(Mesh mesh)
    {
        foreach (var cuts in Cuts(mesh).GroupBy(cut => cut.Selection))
        {
            var (face, _, verdict) = cuts.MaxBy(cut => cut.Verdict.Misfit * mesh.FacetMeasure(cut.Face));
            string border = $"the border of '{selections[cuts.Key].Name}'", place = verdict.Border!.Value.ToString(3);
            if (cuts.All(cut => cut.Verdict is { Plane: not null, Misfit: <= 2 * FlatFitting.Thinnest }))
            {
                double distance = cuts.Max(cut => cut.Verdict.Misfit * mesh.FacetSize(cut.Face));
                yield return new(Invariant($"{border} at {place} has moved by about {distance:0e0} to reach an edge"), distance / size);
                continue;
            }

            string share = Invariant($"{100 * WrongShare(mesh, cuts):G2} %");
            string text = $"{border} cuts through faces, as at {place}, and whole faces miss {share} of its area";
            yield return new(text, double.PositiveInfinity);
        }
    }

    private IEnumerable<FaceTag> Unnamed(Mesh mesh)
    {
        HashSet<string> names = [.. selections.Select(selection => selection.Name)];
        return mesh.FaceTags().Select(tag => tag with { Groups = Group.Without(tag.Groups, names) });
    }

    private FaceVerdict[] Verdicts(Mesh mesh, int face)
    {
        var corners = mesh.FacetVertices(face);
        var key = (mesh.Vertices[corners[0]], mesh.Vertices[corners[1]], mesh.Vertices[corners[2]], mesh.BendsFacet(face));
        if (!known.TryGetValue(key, out var verdicts))
            known[key] = verdicts = Array.ConvertAll(selections, selection => selection.Condition.On(mesh, face));
        return verdicts;
    }

    private List<(int Face, int Selection, FaceVerdict Verdict)> Cuts(Mesh mesh) => selections.Length == 0 ? [] :
    [
        .. mesh.BoundaryFacets.SelectMany(face => Verdicts(mesh, face).Select((verdict, selection) => (face, selection, verdict)))
            .Where(cut => cut.verdict.Border is not null),
    ];

    private double WrongShare(Mesh mesh, IGrouping<int, (int Face, int Selection, FaceVerdict Verdict)> cuts) =>
        cuts.Sum(cut => cut.Verdict.Misfit * mesh.FacetMeasure(cut.Face))
        / mesh.BoundaryFacets.Sum(face => Verdicts(mesh, face)[cuts.Key].Share * mesh.FacetMeasure(face));

    private List<int> CoarseCells(Mesh mesh) =>
    [
        .. Cuts(mesh).Where(cut => cut.Verdict.Plane is null).GroupBy(cut => cut.Selection)
            .Where(cuts => cuts.Count() < MostCutFaces && WrongShare(mesh, cuts) > CurvedMisfit)
            .SelectMany(cuts => cuts, (_, cut) => mesh.FacetCells(cut.Face).First),
    ];
}
