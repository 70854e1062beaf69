using Stokesmith.Geometry;
using Stokesmith.Meshes.Sharing;
using Stokesmith.Runtime;

namespace Stokesmith.Meshes;

/// <summary>
/// An immutable conforming mesh. Its cells are images of one <see cref="ReferenceCell"/> under maps that keep the orientation, and that
/// are affine unless the cell is curved. In the plane a facet is an edge, with the same number.
/// </summary>
/// <remarks>
/// A refined mesh remembers its first mesh, the root, and where each cell lies in the reference cell of its root cell.
/// Tags and curved shapes come from there, so refinement can neither lose a tag, leave a curve nor invert a cell.
/// </remarks>
internal sealed class Mesh
{
    private readonly Point[] vertices;
    private readonly int[] cellVertices;
    private readonly int perCell;
    private readonly Topology topology;
    private readonly int[]? rootCells;
    private readonly Point[]? rootCorners;
    private readonly FacetTag?[] rootTags;
    private readonly IReadOnlyList<Group>[]? rootRegions;
    private Dictionary<string, List<int>>? facetsOfGroups;
    private CellShare? share, whole;

    /// <summary>
    /// A first mesh. <paramref name="tags"/> has at most one entry per facet; <paramref name="regions"/> has each cell's groups.
    /// </summary>
    public Mesh(
        Point[] vertices, ReferenceCell reference, int[] cellVertices, IEnumerable<FacetTag> tags, IReadOnlyList<Group>[]? regions = null)
        : this(new Mesh(vertices, reference, cellVertices), vertices, tags, regions, null)
    {
    }

    /// <summary>
    /// A refinement of <paramref name="root"/>, with each cell's root cell and its corners in that cell's reference coordinates.
    /// </summary>
    public Mesh(Mesh root, Point[] vertices, int[] cellVertices, int[] rootCells, Point[] rootCorners)
        : this(vertices, root.Reference, cellVertices)
    {
        Root = root;
        Curves = root.Curves;
        this.rootCells = rootCells;
        this.rootCorners = rootCorners;
        rootTags = root.rootTags;
        rootRegions = root.rootRegions;
        if (root.Periodicity is not null)
            Glue();
    }

    // A first mesh that shares the cells, and so the topology, of another.
    private Mesh(Mesh cells, Point[] vertices, IEnumerable<FacetTag> tags, IReadOnlyList<Group>[]? regions, ICurvedMap? curves)
        : this(vertices, cells.Reference, cells.cellVertices, cells.topology)
    {
        rootRegions = regions;
        rootTags = new FacetTag?[FacetCount];
        FacetTag? curved = null;
        foreach (var tag in tags)
        {
            rootTags[FindFacet(tag.Vertices)] = tag;
            if (tag.IsCurved)
                curved = tag;
        }

        Curves = curves ?? curved?.CreateMap(this);
        if (Array.Exists(rootTags, tag => tag?.Period is not null))
            Glue();
    }

    private Mesh(Point[] vertices, ReferenceCell reference, int[] cellVertices, Topology? known = null)
    {
        Root = this;
        Reference = reference;
        this.vertices = vertices;
        this.cellVertices = cellVertices;
        perCell = reference.VertexCount;
        topology = known ?? new Topology(reference, vertices.Length, cellVertices);
        Orderings = new MeshOrderings(vertices.Length);
        rootTags = [];
    }

    public Mesh Root { get; }

    public ReferenceCell Reference { get; }

    public int Dimension => Reference.Dimension;

    /// <summary>The exact shape of the root's cells; null if all are straight.</summary>
    public ICurvedMap? Curves { get; }

    public bool HasCurves => Curves is not null;

    public MeshOrderings Orderings { get; private set; }

    /// <summary>The cells that the calling rank works on. Ask before a parallel loop: inside one a process is alone, and has all.</summary>
    public CellShare Share => Team.Current is { IsShared: true } team ? share ??= new(this, team) : whole ??= new(this, Team.Current);

    /// <summary>Null unless some boundary facets are paired. They still count among <see cref="BoundaryFacets"/>.</summary>
    public Periodicity? Periodicity { get; private set; }

    public int VertexCount => vertices.Length;

    public int EdgeCount => topology.Edges.Count;

    public int FacetCount => topology.Facets.Count;

    public int CellCount => cellVertices.Length / perCell;

    public ReadOnlySpan<Point> Vertices => vertices;

    public IReadOnlyList<int> BoundaryFacets => topology.BoundaryFacets;

    /// <summary>The tags of the root mesh, in its vertex numbers.</summary>
    public IEnumerable<FacetTag> RootTags => rootTags.OfType<FacetTag>();

    /// <summary>The number of vertices, edges, facets or cells.</summary>
    public int EntityCount(int dimension) =>
        dimension == 0 ? VertexCount : dimension == 1 ? EdgeCount : dimension < Dimension ? FacetCount : CellCount;

    /// <summary>A cell's vertices, edges or facets, in the order of the reference cell.</summary>
    public ReadOnlySpan<int> CellEntities(int dimension, int cell) =>
        dimension == 0 ? CellVertices(cell) : dimension == 1 ? CellEdges(cell) : CellFacets(cell);

    /// <summary>The number of different entities, of which those that are paired count once.</summary>
    public int GluedCount(int dimension) =>
        dimension < Dimension && Periodicity is { } pairs ? pairs.Count(dimension) : EntityCount(dimension);

    /// <summary>An entity's number among the different ones.</summary>
    public int GluedNumber(int dimension, int entity) =>
        dimension < Dimension && Periodicity is { } pairs ? pairs.Number(dimension, entity) : entity;

    /// <summary>How many cells share an edge or a facet, also across a periodic boundary.</summary>
    public int CellsAround(int dimension, int entity) =>
        dimension == Dimension - 1 ? IsInner(entity) ? 2 : 1 : Periodicity?.CellsAroundEdge(entity) ?? topology.Edges.CellCount(entity);

    public ReadOnlySpan<int> CellVertices(int cell) => cellVertices.AsSpan(cell * perCell, perCell);

    public ReadOnlySpan<int> CellEdges(int cell) => topology.Edges.OfCell(cell);

    /// <summary>The facet on each side of a cell.</summary>
    public ReadOnlySpan<int> CellFacets(int cell) => topology.Facets.OfCell(cell);

    public Point Corner(int cell, int corner) => vertices[cellVertices[cell * perCell + corner]];

    /// <summary>The <see cref="ReferenceCell.Orientation"/> by the glued numbers, so that paired edges run the same way.</summary>
    public int Orientation(int cell)
    {
        if (Periodicity is null)
            return Reference.Orientation(CellVertices(cell));
        Span<int> glued = stackalloc int[perCell];
        for (int i = 0; i < perCell; i++)
            glued[i] = Periodicity.Number(0, cellVertices[cell * perCell + i]);
        return Reference.Orientation(glued);
    }

    public (int Low, int High) EdgeVertices(int edge)
    {
        var ends = topology.Edges.Vertices(edge);
        return (ends[0], ends[1]);
    }

    /// <summary>The edge between two vertices, or −1.</summary>
    public int FindEdge(int a, int b) => topology.Edges.Find(a, b);

    public double EdgeLength(int edge)
    {
        var (low, high) = EdgeVertices(edge);
        return (vertices[high] - vertices[low]).Length;
    }

    /// <summary>The midpoint of an edge, or of its chord if it is curved.</summary>
    public Point EdgeMidpoint(int edge)
    {
        var (low, high) = EdgeVertices(edge);
        return Point.Midpoint(vertices[low], vertices[high]);
    }

    /// <summary>A facet's vertices, in ascending order.</summary>
    public ReadOnlySpan<int> FacetVertices(int facet) => topology.Facets.Vertices(facet);

    /// <summary>The facet with these vertices, or −1.</summary>
    public int FindFacet(ReadOnlySpan<int> corners) => topology.Facets.Find(corners);

    /// <summary>The cells on both sides of a facet; the second is −1 on the boundary.</summary>
    public (int First, int Second) FacetCells(int facet) => (topology.FacetCells[2 * facet], topology.FacetCells[2 * facet + 1]);

    public bool IsBoundary(int facet) => topology.FacetCells[2 * facet + 1] < 0;

    /// <summary>The facet that is the same as this one on a periodic boundary, or −1.</summary>
    public int Partner(int facet) => Periodicity?.Partner(facet) ?? -1;

    /// <summary>Whether there is fluid on both sides of a facet, as there is on a periodic boundary.</summary>
    public bool IsInner(int facet) => !IsBoundary(facet) || Partner(facet) >= 0;

    /// <summary>The cell that meets this one at a facet, also across a periodic boundary, and its side there; or −1.</summary>
    public (int Cell, int Side) Across(int cell, int facet)
    {
        int far = Partner(facet) is >= 0 and var partner ? partner : facet;
        var (first, second) = FacetCells(far);
        int other = far == facet && first == cell ? second : first;
        return (other, other < 0 ? -1 : SideOf(other, far));
    }

    /// <summary>Which side of <paramref name="cell"/> the facet is.</summary>
    public int SideOf(int cell, int facet) => CellFacets(cell).IndexOf(facet);

    /// <summary>The cell across a side, or −1.</summary>
    public int Neighbour(int cell, int side)
    {
        var (first, second) = FacetCells(CellFacets(cell)[side]);
        return first == cell ? second : first;
    }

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
        return Tensor.FromColumns(
            vertices[corners[Reference.AxisVertex(0)]] - origin,
            vertices[corners[Reference.AxisVertex(1)]] - origin,
            Dimension == 2 ? Point.Unit(2) : vertices[corners[Reference.AxisVertex(2)]] - origin);
    }

    /// <summary>The area or volume of the straight-sided cell.</summary>
    /// <remarks>
    /// A piece of a thin curved tetrahedron may be sound although the straight one between its vertices is flat or inside out. Where that
    /// has far less than its share of the root cell, the exact map at the centroid gives the volume instead.
    /// </remarks>
    public double Measure(int cell)
    {
        const double LeastShare = 0.25;
        double determinant = Jacobian(cell).Determinant;
        bool isMisleading = Dimension > 2 && rootCells is not null && IsCurved(cell)
            && determinant < LeastShare * Root.Jacobian(rootCells[cell]).Determinant * Reference.Jacobian(RootCorners(cell)).Determinant;
        return (isMisleading ? CellMap.Derivative(this, cell, Reference.Centroid).Determinant : determinant) * Reference.Measure;
    }

    public int RootCell(int cell) => rootCells?[cell] ?? cell;

    /// <summary>The cell's corners in the reference cell of its root cell. They are dyadic fractions, and so exact.</summary>
    public ReadOnlySpan<Point> RootCorners(int cell) =>
        rootCorners is null ? Reference.Vertices : rootCorners.AsSpan(cell * perCell, perCell);

    /// <summary>A reference point of the cell in the reference coordinates of its root cell.</summary>
    public Point ToRoot(int cell, Point reference)
    {
        var corners = RootCorners(cell);
        var point = corners[0];
        for (int axis = 0; axis < Dimension; axis++)
            point += reference[axis] * (corners[Reference.AxisVertex(axis)] - corners[0]);
        return point;
    }

    /// <summary>The facet of the root mesh that holds this facet, or −1 inside a root cell.</summary>
    public int RootFacet(int facet)
    {
        if (rootCells is null)
            return facet;
        int cell = FacetCells(facet).First;
        int[] corners = Reference.Facet(SideOf(cell, facet));
        var inRoot = RootCorners(cell);
        for (int side = 0; side < Reference.FacetCount; side++)
        {
            int onSide = 0;
            while (onSide < corners.Length && Reference.Clearance(side, inRoot[corners[onSide]]) == 0)
                onSide++;
            if (onSide == corners.Length)
                return Root.CellFacets(rootCells[cell])[side];
        }

        return -1;
    }

    /// <summary>The tag of the root facet that holds this facet.</summary>
    public FacetTag? Tag(int facet) => RootFacet(facet) is >= 0 and var rootFacet ? rootTags[rootFacet] : null;

    public IReadOnlyList<Group> FacetGroups(int facet) => Tag(facet)?.Groups ?? [];

    /// <summary>The boundary facets of the group with this name or number.</summary>
    public IEnumerable<int> FacetsOf(string boundary) => (facetsOfGroups ??= IndexGroups()).GetValueOrDefault(boundary) ?? [];

    public IReadOnlyList<Group> Regions(int cell) => rootRegions?[RootCell(cell)] ?? [];

    /// <summary>Whether a cell belongs to the region with this name or number.</summary>
    public bool IsInRegion(int cell, string region)
    {
        var groups = Regions(cell);
        for (int g = 0; g < groups.Count; g++)
        {
            if (groups[g].Matches(region))
                return true;
        }

        return false;
    }

    /// <summary>Whether the exact shape of the cell may differ from the straight-sided one.</summary>
    public bool IsCurved(int cell) => Curves is not null && Curves.Bends(RootCell(cell));

    /// <summary>
    /// Whether the points of a boundary facet may differ from those of the straight one. In a solid that includes a flat face with a
    /// curved edge, whose tag is not curved.
    /// </summary>
    public bool BendsFacet(int facet) => Dimension == 2 ? Tag(facet) is { IsCurved: true } : IsCurved(FacetCells(facet).First);

    /// <summary>The exact position of a reference point, following curved facets.</summary>
    public Point Position(int cell, Point reference) =>
        IsCurved(cell) ? Curves!.Position(RootCell(cell), ToRoot(cell, reference)) : Corner(cell, 0) + Jacobian(cell) * reference;

    /// <summary>This first mesh with other tags.</summary>
    /// <remarks>In the plane the tags hold the curves. A solid keeps its shape.</remarks>
    public Mesh WithTags(IEnumerable<FacetTag> tags) => new(this, vertices, tags, rootRegions, Dimension == 2 ? null : Curves);

    /// <summary>The cells of this first mesh with other tags and another shape, and with their vertices moved if these are given.</summary>
    public Mesh WithShape(ICurvedMap? curves, IEnumerable<FacetTag> tags, Point[]? moved = null) =>
        new(this, moved ?? vertices, tags, rootRegions, curves);

    /// <summary>The same cells with the periodic boundaries cut open, for a function that is not periodic.</summary>
    public Mesh CutOpen() => Periodicity is null ? this
        : rootCells is null ? WithTags(RootTags.Select(tag => tag with { Period = null }))
        : new Mesh(Root.CutOpen(), vertices, cellVertices, rootCells, rootCorners!);

    private void Glue()
    {
        Periodicity = new Periodicity(this);
        Orderings = new MeshOrderings(Periodicity.Count(0));
    }

    private Dictionary<string, List<int>> IndexGroups()
    {
        var index = new Dictionary<string, List<int>>();
        foreach (int facet in BoundaryFacets)
        {
            foreach (var group in FacetGroups(facet))
            {
                foreach (string label in group.Labels)
                {
                    if (!index.TryGetValue(label, out var facets))
                        index[label] = facets = [];
                    if (facets.Count == 0 || facets[^1] != facet)
                        facets.Add(facet);
                }
            }
        }

        return index;
    }
}
