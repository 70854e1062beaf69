using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Refining;

/// <summary>A corner of a cell: its vertex, and its place in the reference cell of the root cell.</summary>
internal readonly record struct RootedVertex(int Vertex, Point InRoot);

/// <summary>Collects the cells of a refinement of <paramref name="mesh"/>. Its vertices keep their numbers.</summary>
/// <param name="mesh">The mesh whose cells are cut.</param>
/// <param name="edgeCount">How many edges, numbered from 0, may be halved.</param>
/// <param name="cellCount">How many cells will be added.</param>
internal sealed class RefinementBuilder(Mesh mesh, int edgeCount, int cellCount)
{
    // A distance below this share of the coordinates' size is rounding.
    private const double Rounding = 1e-15;

    private readonly List<Point> vertices = [.. mesh.Vertices];
    private readonly int[] midpoints = new int[edgeCount];
    private readonly int[] cellVertices = new int[cellCount * mesh.Reference.VertexCount];
    private readonly int[] rootCells = new int[cellCount], origins = new int[cellCount];
    private readonly Point[] rootCorners = new Point[cellCount * mesh.Reference.VertexCount];
    private int count;

    public RootedVertex Corner(int cell, int corner) => new(mesh.CellVertices(cell)[corner], mesh.RootCorners(cell)[corner]);

    /// <summary>The vertex halfway along the edge from a to b, which lies in <paramref name="cell"/>; the first call creates it.</summary>
    public RootedVertex Midpoint(int cell, int edge, RootedVertex a, RootedVertex b)
    {
        var inRoot = Point.Midpoint(a.InRoot, b.InRoot);
        if (midpoints[edge] == 0)
        {
            midpoints[edge] = vertices.Count;
            var mean = Point.Midpoint(vertices[a.Vertex], vertices[b.Vertex]);
            vertices.Add(mesh.IsCurved(cell) ? Mapped(mesh.RootCell(cell), inRoot, mean) : mean);
        }

        return new(midpoints[edge], inRoot);
    }

    /// <summary>Adds a cell that lies in <paramref name="cell"/>.</summary>
    public void Add(int cell, int origin, params ReadOnlySpan<RootedVertex> corners)
    {
        for (int i = 0, slot = count * corners.Length; i < corners.Length; i++, slot++)
            (cellVertices[slot], rootCorners[slot]) = corners[i];
        rootCells[count] = mesh.RootCell(cell);
        origins[count] = origin;
        count++;
    }

    public Point Position(RootedVertex corner) => vertices[corner.Vertex];

    public Refinement Build() => new(new Mesh(mesh.Root, [.. vertices], cellVertices, rootCells, rootCorners), origins);

    // Where the mean of the ends is the mapped point too it is preferred, since it stays exactly on a side that is normal to an axis.
    // A flat face of a solid may have a curved edge, so there each coordinate is judged by itself.
    private Point Mapped(int rootCell, Point inRoot, Point mean)
    {
        if (mesh.Dimension == 2)
            return IsOnStraightSide(rootCell, inRoot) ? mean : mesh.Root.Position(rootCell, inRoot);
        var mapped = mesh.Root.Position(rootCell, inRoot);
        double rounding = Rounding * mapped.Length;
        double Coordinate(int axis) => Math.Abs(mapped[axis] - mean[axis]) <= rounding ? mean[axis] : mapped[axis];
        return new Point(Coordinate(0), Coordinate(1), Coordinate(2));
    }

    private bool IsOnStraightSide(int rootCell, Point inRoot)
    {
        for (int side = 0; side < mesh.Reference.FacetCount; side++)
        {
            if (mesh.Reference.Clearance(side, inRoot) == 0)
                return mesh.Root.Tag(mesh.Root.CellFacets(rootCell)[side]) is not { IsCurved: true };
        }

        return false;
    }
}
