using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes;

/// <summary>
/// An immutable conforming mesh of anticlockwise triangles, or of parallelograms. Side i of a cell runs from corner i to the next;
/// side 0 of a triangle is its refinement edge. The reference cell has the corners (0,0), (1,0), (0,1), or is the unit square.
/// </summary>
/// <remarks>
/// A refined mesh remembers its first mesh, the root, and where each cell lies in the reference cell of its root cell.
/// Tags and curved shapes come from there, so refinement can neither lose a tag, leave a curve nor invert a cell.
/// </remarks>
internal sealed class Mesh
{
    private static readonly Point[] TriangleCorners = [new(0, 0), new(1, 0), new(0, 1)];
    private static readonly Point[] SquareCorners = [new(0, 0), new(1, 0), new(1, 1), new(0, 1)];

    private readonly Point[] vertices;
    private readonly int[] cellVertices;
    private readonly Topology topology;
    private readonly int[]? rootCells;
    private readonly Point[]? rootCorners;
    private readonly EdgeTag?[] rootEdgeTags;
    private readonly IReadOnlyList<Group>[]? rootRegions;
    private readonly bool[] rootIsCurved;
    private Dictionary<string, List<int>>? edgesOfGroups;

    /// <summary>
    /// A first mesh. <paramref name="tags"/> has at most one entry per edge; <paramref name="regions"/> has each cell's groups.
    /// </summary>
    public Mesh(Point[] vertices, int corners, int[] cellVertices, IEnumerable<EdgeTag> tags, IReadOnlyList<Group>[]? regions = null)
    {
        this.vertices = vertices;
        Corners = corners;
        this.cellVertices = cellVertices;
        rootRegions = regions;
        Root = this;
        topology = new Topology(vertices.Length, corners, cellVertices);
        BoundaryEdges = FindBoundary();
        rootEdgeTags = new EdgeTag?[EdgeCount];
        rootIsCurved = new bool[CellCount];
        foreach (var tag in tags)
        {
            int edge = topology.Find(tag.From, tag.To);
            rootEdgeTags[edge] = tag;
            if (tag.Arc is null)
                continue;
            var (first, second) = EdgeCells(edge);
            HasCurves = rootIsCurved[first] = rootIsCurved[second < 0 ? first : second] = true;
        }
    }

    /// <summary>
    /// A refinement of <paramref name="root"/>, with each cell's root cell and its corners in that cell's reference coordinates.
    /// </summary>
    public Mesh(Mesh root, Point[] vertices, int[] cellVertices, int[] rootCells, Point[] rootCorners)
    {
        Root = root;
        Corners = root.Corners;
        HasCurves = root.HasCurves;
        this.vertices = vertices;
        this.cellVertices = cellVertices;
        this.rootCells = rootCells;
        this.rootCorners = rootCorners;
        rootEdgeTags = root.rootEdgeTags;
        rootRegions = root.rootRegions;
        rootIsCurved = root.rootIsCurved;
        topology = new Topology(vertices.Length, Corners, cellVertices);
        BoundaryEdges = FindBoundary();
    }

    /// <summary>Of the reference triangle.</summary>
    public static Point ReferenceCentroid => new(1.0 / 3, 1.0 / 3);

    public Mesh Root { get; }

    /// <summary>Corners per cell: 3 or 4.</summary>
    public int Corners { get; }

    public bool HasCurves { get; }

    public int VertexCount => vertices.Length;

    public int CellCount => cellVertices.Length / Corners;

    public int EdgeCount => topology.EdgeVertices.Length / 2;

    public ReadOnlySpan<Point> Vertices => vertices;

    public IReadOnlyList<int> BoundaryEdges { get; }

    /// <summary>The tags of the root mesh, in its vertex numbers.</summary>
    public IEnumerable<EdgeTag> RootTags => rootEdgeTags.OfType<EdgeTag>();

    public static ReadOnlySpan<Point> ReferenceCorners(int corners) => corners == 3 ? TriangleCorners : SquareCorners;

    public ReadOnlySpan<int> CellVertices(int cell) => cellVertices.AsSpan(cell * Corners, Corners);

    public ReadOnlySpan<int> CellEdges(int cell) => topology.CellEdges.AsSpan(cell * Corners, Corners);

    public Point Corner(int cell, int corner) => vertices[cellVertices[cell * Corners + corner]];

    public (int Low, int High) EdgeVertices(int edge) => (topology.EdgeVertices[2 * edge], topology.EdgeVertices[2 * edge + 1]);

    /// <summary>The cells on both sides; the second is −1 on the boundary.</summary>
    public (int First, int Second) EdgeCells(int edge) => (topology.EdgeCells[2 * edge], topology.EdgeCells[2 * edge + 1]);

    public bool IsBoundary(int edge) => topology.EdgeCells[2 * edge + 1] < 0;

    /// <summary>The edge between two vertices, or −1.</summary>
    public int FindEdge(int a, int b) => topology.Find(a, b);

    /// <summary>Which side of <paramref name="cell"/> the edge is.</summary>
    public int SideOf(int cell, int edge) => CellEdges(cell).IndexOf(edge);

    /// <summary>The cell across a side, or −1.</summary>
    public int Neighbour(int cell, int side)
    {
        var (first, second) = EdgeCells(CellEdges(cell)[side]);
        return first == cell ? second : first;
    }

    public double EdgeLength(int edge) =>
        (vertices[topology.EdgeVertices[2 * edge + 1]] - vertices[topology.EdgeVertices[2 * edge]]).Length;

    /// <summary>Of the chord, if the edge is curved.</summary>
    public Point EdgeMidpoint(int edge) =>
        Point.Midpoint(vertices[topology.EdgeVertices[2 * edge]], vertices[topology.EdgeVertices[2 * edge + 1]]);

    /// <summary>The outward normal of a straight side, times its length.</summary>
    public Point SideNormal(int cell, int side) => (Corner(cell, side + 1 == Corners ? 0 : side + 1) - Corner(cell, side)).Clockwise;

    /// <summary>The longest edge, h.</summary>
    public double Size(int cell)
    {
        double size = 0;
        foreach (int edge in CellEdges(cell))
            size = Math.Max(size, EdgeLength(edge));
        return size;
    }

    /// <summary>The Jacobian of the affine map from the reference cell to the straight-sided cell.</summary>
    public Tensor Jacobian(int cell)
    {
        var corners = CellVertices(cell);
        var origin = vertices[corners[0]];
        return Tensor.FromColumns(vertices[corners[1]] - origin, vertices[corners[^1]] - origin, Point.Unit(2));
    }

    /// <summary>The area of the straight-sided cell.</summary>
    public double Area(int cell) => Jacobian(cell).Determinant * (Corners == 3 ? 0.5 : 1);

    public int RootCell(int cell) => rootCells?[cell] ?? cell;

    /// <summary>The cell's corners in the reference cell of its root cell: dyadic fractions, so exact.</summary>
    public ReadOnlySpan<Point> RootCorners(int cell) =>
        rootCorners is null ? ReferenceCorners(Corners) : rootCorners.AsSpan(cell * Corners, Corners);

    /// <summary>A reference point of the cell in the reference coordinates of its root cell.</summary>
    public Point ToRoot(int cell, Point reference)
    {
        var corners = RootCorners(cell);
        return corners[0] + reference.X * (corners[1] - corners[0]) + reference.Y * (corners[^1] - corners[0]);
    }

    /// <summary>The edge of the root mesh that holds this edge, or −1 inside a root cell.</summary>
    public int RootEdge(int edge)
    {
        if (rootCells is null)
            return edge;
        int cell = EdgeCells(edge).First, side = SideOf(cell, edge);
        Point from = RootCorners(cell)[side], to = RootCorners(cell)[(side + 1) % Corners];
        var reference = ReferenceCorners(Corners);
        for (int i = 0; i < Corners; i++)
        {
            var along = reference[(i + 1) % Corners] - reference[i];
            if (along.Cross(from - reference[i]) == 0 && along.Cross(to - reference[i]) == 0)
                return Root.CellEdges(rootCells[cell])[i];
        }

        return -1;
    }

    /// <summary>The tag of the root edge that holds this edge.</summary>
    public EdgeTag? Tag(int edge) => RootEdge(edge) is >= 0 and var rootEdge ? rootEdgeTags[rootEdge] : null;

    public IReadOnlyList<Group> EdgeGroups(int edge) => Tag(edge)?.Groups ?? [];

    /// <summary>The boundary edges of the group with this name or number.</summary>
    public IEnumerable<int> EdgesOf(string boundary) => (edgesOfGroups ??= IndexGroups()).GetValueOrDefault(boundary) ?? [];

    public IReadOnlyList<Group> Regions(int cell) => rootRegions?[RootCell(cell)] ?? [];

    /// <summary>Whether the exact shape of the cell may differ from the straight-sided one.</summary>
    public bool IsCurved(int cell) => HasCurves && rootIsCurved[RootCell(cell)];

    /// <summary>The exact position of a reference point, following curved edges.</summary>
    public Point Position(int cell, Point reference) =>
        IsCurved(cell) ? Root.CurvedPosition(RootCell(cell), ToRoot(cell, reference)) : Corner(cell, 0) + Jacobian(cell) * reference;

    /// <summary>This first mesh with other edge tags.</summary>
    public Mesh WithTags(IEnumerable<EdgeTag> tags) => new(vertices, Corners, cellVertices, tags, rootRegions);

    // x = affine + Σ_sides λa·λb·d(s)/(s(1 − s)), with s = (1 + λb − λa)/2 and d the arc's offset from its chord.
    // The map is as smooth as the arcs, and a polynomial of degree p if they are.
    private Point CurvedPosition(int cell, Point reference)
    {
        ReadOnlySpan<double> lambda = [1 - reference.X - reference.Y, reference.X, reference.Y];
        var position = Corner(cell, 0) + Jacobian(cell) * reference;
        for (int side = 0; side < 3; side++)
        {
            if (rootEdgeTags[CellEdges(cell)[side]] is not { Arc: { } arc } tag)
                continue;
            var (a, b) = CellVertices(cell)[side] == tag.From ? (side, (side + 1) % 3) : ((side + 1) % 3, side);
            double s = 0.5 * (1 + lambda[b] - lambda[a]);
            if (s is <= 0 or >= 1)
                continue;
            var chord = Corner(cell, a) + s * (Corner(cell, b) - Corner(cell, a));
            position += lambda[a] * lambda[b] / (s * (1 - s)) * (arc.At(s) - chord);
        }

        return position;
    }

    private Dictionary<string, List<int>> IndexGroups()
    {
        var index = new Dictionary<string, List<int>>();
        foreach (int edge in BoundaryEdges)
        {
            foreach (var group in EdgeGroups(edge))
            {
                foreach (string label in group.Labels)
                {
                    if (!index.TryGetValue(label, out var edges))
                        index[label] = edges = [];
                    if (edges.Count == 0 || edges[^1] != edge)
                        edges.Add(edge);
                }
            }
        }

        return index;
    }

    private int[] FindBoundary()
    {
        var edges = new List<int>();
        for (int edge = 0; edge < EdgeCount; edge++)
        {
            if (IsBoundary(edge))
                edges.Add(edge);
        }

        return [.. edges];
    }
}
