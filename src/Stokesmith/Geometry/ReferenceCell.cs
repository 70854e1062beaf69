namespace Stokesmith.Geometry;

/// <summary>
/// The cell of which all cells of a mesh are images, as a table. Its entities are its vertices, edges, facets and its interior, each
/// given by its vertices. A facet is what lies between two cells, and a side is a facet as one cell numbers it.
/// In the plane, side i is edge i, and runs anticlockwise from vertex i to the next.
/// </summary>
internal sealed class ReferenceCell
{
    private readonly Point[] vertices, normals;
    private readonly int[][][] entities;
    private readonly int[] axisVertices;

    /// <param name="vertices">The first is the origin, and the end of each unit vector is among them.</param>
    /// <param name="edges">Each from its first vertex to its second.</param>
    /// <param name="facets">Simplices, all in the same orientation when seen from outside.</param>
    /// <param name="normals">As <see cref="Normal"/> gives them.</param>
    public ReferenceCell(double measure, Point[] vertices, int[][] edges, int[][] facets, Point[] normals)
    {
        this.vertices = vertices;
        this.normals = normals;
        Measure = measure;
        Dimension = facets[0].Length;
        VertexCount = vertices.Length;
        EdgeCount = edges.Length;
        FacetCount = facets.Length;
        var singles = new int[VertexCount][];
        var all = new int[VertexCount];
        axisVertices = new int[Dimension];
        for (int vertex = 0; vertex < VertexCount; vertex++)
        {
            singles[vertex] = [vertex];
            all[vertex] = vertex;
            Centroid += vertices[vertex];
            for (int axis = 0; axis < Dimension; axis++)
            {
                if (vertices[vertex] == Point.Unit(axis))
                    axisVertices[axis] = vertex;
            }
        }

        Centroid /= VertexCount;
        entities = Dimension == 2 ? [singles, edges, [all]] : [singles, edges, facets, [all]];
    }

    public static ReferenceCell Triangle { get; } = new(
        measure: 0.5,
        vertices: [new(0, 0), new(1, 0), new(0, 1)],
        edges: [[0, 1], [1, 2], [2, 0]],
        facets: [[0, 1], [1, 2], [2, 0]],
        normals: [new(0, -1), new(1, 1), new(-1, 0)]);

    public static ReferenceCell Square { get; } = new(
        measure: 1,
        vertices: [new(0, 0), new(1, 0), new(1, 1), new(0, 1)],
        edges: [[0, 1], [1, 2], [2, 3], [3, 0]],
        facets: [[0, 1], [1, 2], [2, 3], [3, 0]],
        normals: [new(0, -1), new(1, 0), new(0, 1), new(-1, 0)]);

    public static ReferenceCell Tetrahedron { get; } = new(
        measure: 1.0 / 6,
        vertices: [new(0, 0, 0), new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)],
        edges: [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
        facets: [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]],
        normals: [new(0, 0, -1), new(0, -1, 0), new(1, 1, 1), new(-1, 0, 0)]);

    public int Dimension { get; }

    public int VertexCount { get; }

    public int EdgeCount { get; }

    public int FacetCount { get; }

    public bool IsSimplex => VertexCount == Dimension + 1;

    /// <summary>Its area or volume.</summary>
    public double Measure { get; }

    public Point Centroid { get; }

    public ReadOnlySpan<Point> Vertices => vertices;

    /// <summary>A key for caches, which differs for each kind of cell and each number.</summary>
    public int Key(int number) => 64 * number + 16 * Dimension + VertexCount;

    /// <summary>The vertices of each entity of one dimension.</summary>
    public int[][] Entities(int dimension) => entities[dimension];

    /// <summary>The vertices of a side.</summary>
    public int[] Facet(int side) => entities[Dimension - 1][side];

    /// <summary>The vertex at the end of an axis's unit vector.</summary>
    public int AxisVertex(int axis) => axisVertices[axis];

    /// <summary>The Jacobian of the affine map that takes its vertices to these corners.</summary>
    public Tensor Jacobian(ReadOnlySpan<Point> corners) => Tensor.FromColumns(
        corners[axisVertices[0]] - corners[0],
        corners[axisVertices[1]] - corners[0],
        Dimension == 2 ? Point.Unit(2) : corners[axisVertices[2]] - corners[0]);

    /// <summary>The outward normal of a side. Its length is the side's measure over that of the unit simplex of its dimension.</summary>
    public Point Normal(int side) => normals[side];

    /// <summary>The point at the fraction s of the way along an edge.</summary>
    public Point OnEdge(int edge, double s)
    {
        Point from = vertices[entities[1][edge][0]], to = vertices[entities[1][edge][1]];
        return from + s * (to - from);
    }

    /// <summary>The affine function that is 0 on a side and 1 at the vertices off it, so that it is negative beyond the side.</summary>
    public double Clearance(int side, Point point)
    {
        var normal = normals[side];
        return normal.Dot(vertices[Facet(side)[0]]) - normal.X * point.X - normal.Y * point.Y - normal.Z * point.Z;
    }

    public bool Contains(Point point)
    {
        for (int side = 0; side < FacetCount; side++)
        {
            if (!(Clearance(side, point) >= 0))
                return false;
        }

        return true;
    }

    /// <summary>
    /// How a cell with these vertex numbers lies in its mesh, whose edges run from their lower vertex: bit e is set if its edge e runs
    /// the other way. That also orders the vertices of every facet, since any two of them are joined by an edge.
    /// </summary>
    public int Orientation(ReadOnlySpan<int> cellVertices)
    {
        int orientation = 0;
        var edges = entities[1];
        for (int edge = 0; edge < edges.Length; edge++)
            orientation |= cellVertices[edges[edge][0]] > cellVertices[edges[edge][1]] ? 1 << edge : 0;
        return orientation;
    }

    /// <summary>For each vertex of an edge or a facet, how many of the others have a lower number in a cell of this orientation.</summary>
    public int[] Ranks(int[] entity, int orientation)
    {
        var ranks = new int[entity.Length];
        for (int edge = 0; edge < EdgeCount; edge++)
        {
            int from = Array.IndexOf(entity, entities[1][edge][0]), to = Array.IndexOf(entity, entities[1][edge][1]);
            if (from >= 0 && to >= 0)
                ranks[(orientation >> edge & 1) == 0 ? to : from]++;
        }

        return ranks;
    }
}
