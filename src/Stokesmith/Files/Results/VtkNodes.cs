using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Files.Results;

/// <summary>The equally spaced nodes of a mesh's cells of one order, numbered once each and listed per cell in VTK's order.</summary>
internal sealed class VtkNodes(Mesh mesh, int order)
{
    private readonly int perEdge = order - 1;
    private readonly int perCell = mesh.Reference == ReferenceCell.Triangle ? (order - 1) * (order - 2) / 2 : (order - 1) * (order - 1);

    public int Count => mesh.VertexCount + perEdge * mesh.EdgeCount + perCell * mesh.CellCount;

    /// <summary>The nodes of the reference cell: corners, then each side's, then the interior's.</summary>
    public Point[] Reference { get; } =
        (mesh.Reference == ReferenceCell.Triangle ? Triangle(order, 0) : Square(order)).ConvertAll(node => node / order).ToArray();

    /// <summary>Linear and quadratic cells have their own types, which more programs read than the general Lagrange ones.</summary>
    public byte CellType => (byte)(mesh.Reference == ReferenceCell.Triangle
        ? order switch { 1 => 5, 2 => 22, _ => 69 }
        : order switch { 1 => 9, 2 => 28, _ => 70 });

    public void OfCell(int cell, Span<int> nodes)
    {
        var corners = mesh.CellVertices(cell);
        corners.CopyTo(nodes);
        int next = corners.Length;
        for (int side = 0; side < corners.Length; side++)
        {
            // VTK runs along a quadrilateral's sides in the direction of the axes, so backwards along the last two.
            int edge = mesh.CellEdges(cell)[side], first = mesh.VertexCount + perEdge * edge;
            bool forwards = corners[side] == mesh.EdgeVertices(edge).Low != (mesh.Reference == ReferenceCell.Square && side >= 2);
            for (int i = 0; i < perEdge; i++)
                nodes[next++] = first + (forwards ? i : perEdge - 1 - i);
        }

        for (int i = 0; i < perCell; i++)
            nodes[next++] = mesh.VertexCount + perEdge * mesh.EdgeCount + perCell * cell + i;
    }

    // The interior is a triangle of three orders less, listed likewise.
    private static List<Point> Triangle(int n, int inset)
    {
        if (n <= 0)
            return n == 0 ? [new(inset, inset)] : [];
        Point[] corners = [new(inset, inset), new(inset + n, inset), new(inset, inset + n)];
        List<Point> nodes = [.. corners];
        for (int side = 0; side < 3; side++)
            AddBetween(nodes, corners[side], corners[(side + 1) % 3], n);
        nodes.AddRange(Triangle(n - 3, inset + 1));
        return nodes;
    }

    private static List<Point> Square(int n)
    {
        List<Point> nodes = [new(0, 0), new(n, 0), new(n, n), new(0, n)];
        AddBetween(nodes, nodes[0], nodes[1], n);
        AddBetween(nodes, nodes[1], nodes[2], n);
        AddBetween(nodes, nodes[3], nodes[2], n);
        AddBetween(nodes, nodes[0], nodes[3], n);
        for (int j = 1; j < n; j++)
            AddBetween(nodes, new Point(0, j), new Point(n, j), n);
        return nodes;
    }

    private static void AddBetween(List<Point> nodes, Point from, Point to, int steps)
    {
        for (int i = 1; i < steps; i++)
            nodes.Add(from + i * ((to - from) / steps));
    }
}
