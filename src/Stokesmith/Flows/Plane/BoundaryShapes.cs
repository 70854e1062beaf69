using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Flows.Plane;

/// <summary>Changes the groups and the curves of a first mesh's edges.</summary>
internal static class BoundaryShapes
{
    // A vertex may miss its circle by this fraction of the radius, which allows for a radius or a mesh with four digits.
    private const double OffCircle = 1e-3;

    public static bool IsOn(Circle circle, Point point) =>
        Math.Abs((point - circle.Center).Length - circle.Radius) <= OffCircle * circle.Radius;

    /// <summary>The mesh with these edges added to a group.</summary>
    public static Mesh WithGroup(this Mesh mesh, string name, IEnumerable<int> edges) =>
        WithGroups(mesh, mesh.EdgeTags(), [(name, [.. edges])]);

    /// <summary>The mesh in which each of these names means these edges, and no others.</summary>
    public static Mesh WithSelections(this Mesh mesh, IReadOnlyList<(string Name, List<int> Edges)> selections)
    {
        HashSet<string> names = [.. selections.Select(selection => selection.Name)];
        var tags = mesh.EdgeTags().Select(tag => tag with { Groups = Group.Without(tag.Groups, names) });
        return WithGroups(mesh, tags, selections);
    }

    /// <summary>The mesh with the chosen edges of a boundary as arcs of a circle, and their ends exactly on it.</summary>
    /// <exception cref="InputException">The group does not follow the circle.</exception>
    public static Mesh WithCircle(this Mesh mesh, string name, Circle circle, Func<EdgeTag, bool> isChosen)
    {
        string key = $"boundary.{name}.circle";
        if (mesh.Reference != ReferenceCell.Triangle)
            throw new InputException("a grid of quadrilaterals cannot be curved", key);
        Point[] vertices = [.. mesh.Vertices];
        double Angle(int vertex)
        {
            var offset = mesh.Vertices[vertex] - circle.Center;
            if (!IsOn(circle, mesh.Vertices[vertex]))
            {
                string distance = FormattableString.Invariant($"it is {offset.Length:G6} from the centre");
                throw new InputException($"the boundary's vertex {mesh.Vertices[vertex]} is not on this circle: {distance}", key);
            }

            vertices[vertex] = circle.Center + circle.Radius / offset.Length * offset;
            return Math.Atan2(offset.Y, offset.X);
        }

        var tags = mesh.EdgeTags().ToList();
        for (int i = 0; i < tags.Count; i++)
        {
            if (!isChosen(tags[i]))
                continue;
            double from = Angle(tags[i].From), to = from + Math.IEEERemainder(Angle(tags[i].To) - from, Math.Tau);
            tags[i] = tags[i] with { Arc = new Arc(circle, from, to) };
        }

        var curved = mesh.WithVertices(vertices, tags);
        return curved.FindInvertedCell() is { } folded
            ? throw new InputException(
                $"following the circle folds the cell at {curved.Corner(folded, 0)}; the mesh must be finer along it", key)
            : curved;
    }

    /// <summary>The mesh with its vertices moved a little, and with other tags if these are given.</summary>
    public static Mesh WithVertices(this Mesh mesh, Point[] vertices, IEnumerable<EdgeTag>? tags = null)
    {
        var cells = Enumerable.Range(0, mesh.CellCount);
        int[] corners = [.. cells.SelectMany(cell => mesh.CellVertices(cell).ToArray())];
        var attached = (tags ?? mesh.EdgeTags()).Select(tag => Reattached(tag, vertices));
        return new Mesh(vertices, mesh.Reference, corners, attached, [.. cells.Select(mesh.Regions)]);
    }

    private static Mesh WithGroups(Mesh mesh, IEnumerable<EdgeTag> known, IReadOnlyList<(string Name, List<int> Edges)> groups)
    {
        var tags = known.ToDictionary(tag => mesh.FindEdge(tag.From, tag.To));
        foreach (var (name, edges) in groups)
        {
            foreach (int edge in edges)
            {
                var tag = tags.GetValueOrDefault(edge) ?? new EdgeTag(mesh.EdgeVertices(edge).Low, mesh.EdgeVertices(edge).High, []);
                tags[edge] = tag.Groups.Any(group => group.Matches(name)) ? tag : tag with { Groups = [.. tag.Groups, new Group(name)] };
            }
        }

        return mesh.WithTags(tags.Values);
    }

    // A curved edge of the file must end at its vertices, also where these have moved.
    private static EdgeTag Reattached(EdgeTag tag, Point[] vertices) => tag.Arc is { Curve: PolynomialCurve curve, From: 0, To: 1 }
        ? tag with { Arc = new Arc(new PolynomialCurve([vertices[tag.From], .. curve.Nodes.Skip(1).SkipLast(1), vertices[tag.To]]), 0, 1) }
        : tag;
}
