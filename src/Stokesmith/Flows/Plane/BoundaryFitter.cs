using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Checks;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Selections;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane.Selections;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Plane;

/// <summary>Gives a domain's mesh the boundaries that the problem defines by <c>where</c>, and their circles.</summary>
internal sealed class BoundaryFitter
{
    private readonly IReadOnlyList<BoundaryShape> shapes;
    private readonly Domain domain;
    private readonly Selection[] selections;
    private readonly SelectedBoundary? selected;

    public BoundaryFitter(Domain domain, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults)
    {
        this.domain = domain;
        this.shapes = shapes;
        selections = [.. shapes.Where(shape => shape.Where is not null).Select(shape => new Selection(shape.Name, shape.Where!))];
        selected = selections.Length > 0 && domain.Tracks() is { } tracks ? new SelectedBoundary(tracks, selections, faults) : null;
    }

    /// <summary>Where a generated mesh should have vertices.</summary>
    public IReadOnlyList<SelectionEnd> Cuts() => selected?.Cuts() ?? [];

    /// <summary>The mesh with its boundaries, and the selections that chose them, which are null without <c>where</c>.</summary>
    public (Mesh Mesh, SelectedBoundary? Selected) Fit(Mesh mesh, List<Fault> faults)
    {
        if (shapes.Count == 0)
            return (mesh, null);
        var boundary = selected;
        var curved = WithCircles(mesh, faults);

        // An end on a circle lies on the arc, not on the chord.
        if (boundary is not null && curved != mesh)
            boundary = new SelectedBoundary(curved.Tracks(domain is MeshedDomain), selections, faults);
        mesh = curved;
        if (boundary is not null)
        {
            if (mesh.Reference == ReferenceCell.Triangle && (domain is not OutlinedDomain || boundary != selected))
                mesh = EdgeSplitter.Fit(mesh, boundary);
            var edges = mesh.SelectedEdges(boundary);
            foreach (var selection in selections)
            {
                if (edges[selection].Count == 0 && !faults.Exists(fault => fault.Key == selection.Key))
                    faults.Add(EmptySelection(selection, boundary, mesh.BoundingBox()));
            }

            mesh = mesh.WithSelections([.. selections.Select(selection => (selection.Name, edges[selection]))]);
        }

        var names = GroupNames.OfFacets(mesh);
        foreach (var shape in shapes)
        {
            if (shape.Where is null && names.Find(shape.Name) is null)
                faults.Add(new Fault(names.WhyUnknown(shape.Name), $"boundary.{shape.Name}"));
        }

        return (mesh, boundary);
    }

    private static Fault EmptySelection(Selection selection, SelectedBoundary boundary, (Point Lower, Point Upper) box) => new(
        boundary.Stretches.Find(stretch => stretch.Selection == selection) is { } narrow
            ? $"this holds only on a stretch at {narrow.Track.At(narrow.Range.Lo)} that is too narrow to mesh: under 1e-8 of the domain"
            : $"this holds along no boundary edge; the domain spans {box.Lower} to {box.Upper}",
        selection.Key);

    private Mesh WithCircles(Mesh mesh, List<Fault> faults)
    {
        var plain = mesh;
        Dictionary<Selection, List<int>>? edges = null;
        foreach (var (name, where, ball) in shapes)
        {
            if (ball is null)
                continue;
            var circle = new Circle(ball.Center, ball.Radius);
            try
            {
                if (where is null && GroupNames.OfFacets(mesh).Find(name) is { } known)
                {
                    mesh = mesh.WithCircle(known, circle, tag => tag.Groups.Any(group => group.Matches(known)));
                }
                else if (where is not null && selected is not null)
                {
                    edges ??= plain.SelectedEdges(selected);
                    var selection = Array.Find(selections, each => each.Name == name)!;
                    var chosen = OnCircle(plain, selection, edges[selection], circle);
                    mesh = mesh.WithSelections([(name, [.. chosen])]);
                    mesh = mesh.WithCircle(name, circle, tag => chosen.Contains(plain.FindEdge(tag.From, tag.To)));
                }
            }
            catch (InputException exception)
            {
                faults.AddRange(exception.Faults);
            }
        }

        return mesh;
    }

    // An edge of a file that is selected only in part follows the circle as a whole, if both its vertices lie on it.
    private HashSet<int> OnCircle(Mesh mesh, Selection selection, List<int> edges, Circle circle)
    {
        HashSet<int> chosen = [.. edges];
        if (domain is not MeshedDomain)
            return chosen;
        HashSet<Track> partly = [.. selected!.Ends.Where(end => end.Selection == selection && !EdgeSplitter.IsAtCornerOfFile(end))
            .Select(end => end.Track)];
        for (int i = 0; i < selected.Tracks.Count; i++)
        {
            var track = selected.Tracks[i];
            if (partly.Contains(track) && BoundaryShapes.IsOn(circle, track.Side.From) && BoundaryShapes.IsOn(circle, track.Side.To))
                chosen.Add(mesh.BoundaryFacets[i]);
            else if (partly.Contains(track))
                chosen.Remove(mesh.BoundaryFacets[i]);
        }

        return chosen;
    }
}
