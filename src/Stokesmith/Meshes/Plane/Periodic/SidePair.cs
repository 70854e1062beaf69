using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Plane.Selections;

namespace Stokesmith.Meshes.Plane.Periodic;

/// <summary>Two boundaries of a first mesh of which the second should be a translate of the first.</summary>
internal sealed class SidePair
{
    // The two sides' outermost vertices along this direction give the translation. It is normal to no side that anyone would draw.
    private static readonly Point Askew = new(0.7853, 0.6191);

    private readonly Mesh mesh;
    private readonly string[] names;
    private readonly int[][] edges, vertices;
    private readonly BoxTree[] trees;
    private readonly double margin;

    public SidePair(Mesh mesh, string first, string second)
    {
        this.mesh = mesh;
        names = [first, second];
        edges = Array.ConvertAll(names, name => mesh.FacetsOf(name).ToArray());
        vertices = Array.ConvertAll(edges, EndsFirst);
        trees = Array.ConvertAll(vertices, all => new BoxTree(Array.ConvertAll(all, vertex => Box.Around(mesh.Vertices[vertex]))));
        margin = Seam.Slack * mesh.Diameter();

        // Where one side is cut short at one end, the other end gives the translation, and the fault is then named where it is.
        Point Outermost(int side, int sign) => Ends(edges[side]).DefaultIfEmpty(vertices[side][0])
            .Select(vertex => mesh.Vertices[vertex]).MinBy(point => sign * point.Dot(Askew));
        Point[] shifts = [Outermost(1, 1) - Outermost(0, 1), Outermost(1, -1) - Outermost(0, -1)];
        Shift = (shifts[0] - shifts[1]).Length <= margin ? shifts[0] : shifts.MinBy(shift => shift.Length);
    }

    public Point Shift { get; }

    public Seam Seam => new([.. edges[0].Select(mesh.Side)], Shift, mesh.Diameter());

    /// <summary>The edges of the first side (0) or of the second (1).</summary>
    public int[] Edges(int side) => edges[side];

    /// <summary>The vertices of a side that have no partner on the other, with its ends first.</summary>
    public IEnumerable<int> Unmatched(int side) => vertices[side].Where(vertex => !Images(side, vertex).Any());

    public Point Moved(int side, Point point) => side == 0 ? point + Shift : point - Shift;

    /// <summary>Why the sides cannot be glued; null if they can.</summary>
    public string? Mismatch()
    {
        if (edges[0].Intersect(edges[1]).Any())
            return $"'{names[0]}' and '{names[1]}' share edges; a periodic boundary needs another one as its partner";
        string intro = $"'{names[0]}' is no translate of '{names[1]}'";
        var lonely = Enumerable.Range(0, 2).SelectMany(Unmatched, (side, vertex) => (Side: side, Vertex: vertex));
        HashSet<int> ends = [.. Ends(edges[0]), .. Ends(edges[1])];
        foreach (var (side, vertex) in lonely.OrderBy(each => !ends.Contains(each.Vertex)).Take(1))
        {
            return $"{intro}: the vertex {mesh.Vertices[vertex]} of '{names[side]}' has no partner at {Moved(side, mesh.Vertices[vertex])} "
                + $"on '{names[1 - side]}'";
        }

        for (int side = 0; side < 2; side++)
        {
            HashSet<int> others = [.. edges[1 - side]];
            foreach (int edge in edges[side])
            {
                if (WhyUnpaired(side, edge, others) is { } cause)
                    return $"{intro}: the edge from {mesh.Side(edge).From} to {mesh.Side(edge).To} of '{names[side]}' {cause}";
            }
        }

        return null;
    }

    // Where a plate ends on a side, or the fluid is pinched there, two vertices lie at one place, and only one of them is on the edge.
    private int Partner(int side, int edge, HashSet<int> others) => (
        from low in Images(side, mesh.EdgeVertices(edge).Low)
        from high in Images(side, mesh.EdgeVertices(edge).High)
        select mesh.FindEdge(low, high)).FirstOrDefault(others.Contains, -1);

    // The vertices of the other side that lie at this one's image, the nearest first.
    private IEnumerable<int> Images(int side, int vertex)
    {
        var target = Moved(side, mesh.Vertices[vertex]);
        var near = trees[1 - side].Meeting(Box.Around(target).Widened(margin)).Select(i => vertices[1 - side][i])
            .OrderBy(other => (mesh.Vertices[other] - target).Length).ToList();
        return near.Where(other => mesh.Vertices[other] == mesh.Vertices[near[0]]);
    }

    private string? WhyUnpaired(int side, int edge, HashSet<int> others)
    {
        int partner = Partner(side, edge, others);
        if (partner < 0)
            return "has no partner";
        Point Normal(int of) => mesh.SideNormal(mesh.FacetCells(of).First, mesh.SideOf(mesh.FacetCells(of).First, of));
        if (Normal(edge).Dot(Normal(partner)) > 0)
            return "has the fluid on the same side as its partner";
        var other = mesh.Side(partner);
        return mesh.Side(edge).Sample(3)[1..3].All(point => other.DistanceTo(Moved(side, point)) <= 2 * margin)
            ? null
            : "is curved otherwise than its partner";
    }

    private int[] EndsFirst(int[] chain) => [.. Ends(chain).Union(chain.SelectMany(edge => mesh.FacetVertices(edge).ToArray()))];

    private IEnumerable<int> Ends(int[] chain) =>
        chain.SelectMany(edge => mesh.FacetVertices(edge).ToArray()).CountBy(vertex => vertex)
            .Where(at => at.Value == 1).Select(at => at.Key);
}
