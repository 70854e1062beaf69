using Stokesmith.Geometry;

namespace Stokesmith.Files.MeshFiles.Solid;

/// <summary>
/// Cuts a solid cell into tetrahedra of positive orientation. Each quadrilateral face is cut by the diagonal from its lowest corner, so
/// both of its cells cut it alike, and the tetrahedra join the cell's lowest corner to the triangles that do not hold it.
/// </summary>
internal sealed class SolidSplitter(RawMesh raw)
{
    /// <summary>Stands for the cell's centre among the numbers of its corners.</summary>
    public const int Centre = 8;

    public const int MostTetrahedra = 12;

    // A volume counts as rounding below these shares of the cubed length, or of the coordinates' size times the squared length.
    private const double Flat = 1e-13, Rounding = 2e-15;

    // If a tetrahedron has less than this share of its cell's volume, joining the faces to the centre may be better.
    private const double GoodShare = 0.01;

    // This is an angle of 150°. Cutting off a wider corner leaves a sliver, which curved sides may fold.
    private const double WideCosine = -0.866;

    // Heights are taken along a direction to which no usual edge is perpendicular. Unlike the nodes' numbers they give parallel
    // diagonals in thin layers and on periodic sides, and cut a brick into the six tetrahedra around its diagonal.
    private static readonly Point Up = new(1, 0.7548776662466927, 0.5698402909980532);

    private readonly int[] nodes = new int[Centre + 1], triangles = new int[3 * MostTetrahedra];
    private readonly Point[] corners = new Point[Centre + 1];
    private readonly HashSet<int> wideCorners = [];
    private int triangleCount;

    /// <summary>
    /// Finds the nodes at which a quadrilateral is nearly straight or dented. They count as the lowest, so that it is cut through them.
    /// </summary>
    public void FindWideCorners()
    {
        foreach (var cell in raw.Cells)
        {
            var listed = raw.Corners(cell);
            foreach (int[] face in cell.Shape.Kind.Faces)
            {
                for (int i = 0; i < 4 && face.Length == 4; i++)
                {
                    var corner = raw.Nodes[listed[face[i]]];
                    Point next = raw.Nodes[listed[face[(i + 1) % 4]]] - corner, previous = raw.Nodes[listed[face[(i + 3) % 4]]] - corner;
                    var normal = Point.VectorProduct(raw.Nodes[listed[face[(i + 2) % 4]]] - corner, previous - next);
                    if (next.Dot(previous) < WideCosine * next.Length * previous.Length
                        || Point.VectorProduct(next, previous).Dot(normal) < 0)
                        wideCorners.Add(listed[face[i]]);
                }
            }
        }
    }

    /// <summary>Writes four of the cell's corners for each tetrahedron, and gives the number of tetrahedra.</summary>
    public int Split(in RawElement cell, Span<int> tetrahedra)
    {
        var listed = raw.Corners(cell);
        int lowest = 0;
        for (int i = 0; i < listed.Length; i++)
        {
            corners[i] = raw.Nodes[nodes[i] = listed[i]];
            lowest = listed.Length > 4 && IsLower(i, lowest) ? i : lowest;
        }

        Triangulate(cell.Shape.Kind);
        var (count, least) = Join(lowest, tetrahedra);
        if (least < GoodShare && listed.Length > 4)
        {
            nodes[Centre] = -1;
            corners[Centre] = raw.Center(cell);
            (count, least) = Join(Join(Centre, tetrahedra).LeastShare > least ? Centre : lowest, tetrahedra);
        }

        return least > 0 ? count : throw raw.Fault(cell, listed.Length == 4
            ? "has zero volume: its corners coincide or lie in one plane; mesh again, or let the mesher remove slivers"
            : "is tangled, inverted in part or has zero volume, so it cannot be cut into tetrahedra; mesh again with better cells");
    }

    private bool IsLower(int corner, int other)
    {
        bool isWide = wideCorners.Contains(nodes[corner]);
        double rise = Up.Dot(corners[corner]) - Up.Dot(corners[other]);
        return isWide != wideCorners.Contains(nodes[other]) ? isWide : rise < 0 || (rise == 0 && nodes[corner] < nodes[other]);
    }

    // A face may name a node twice, as when a prism is written as a hexahedron. The triangles that this flattens are left out.
    private void Triangulate(ElementKind kind)
    {
        triangleCount = 0;
        foreach (int[] face in kind.Faces)
        {
            int first = 0;
            for (int i = 1; i < face.Length && face.Length == 4; i++)
                first = IsLower(face[i], face[first]) ? i : first;
            for (int i = 1; i + 1 < face.Length; i++)
            {
                int a = face[first], b = face[(first + i) % face.Length], c = face[(first + i + 1) % face.Length];
                if (nodes[a] == nodes[b] || nodes[b] == nodes[c] || nodes[c] == nodes[a])
                    continue;
                ((ReadOnlySpan<int>)[a, b, c]).CopyTo(triangles.AsSpan(3 * triangleCount++));
            }
        }
    }

    // The share is the least part of the cell's volume that a tetrahedron has. It is not positive if one is flat or inside out.
    private (int Count, double LeastShare) Join(int apex, Span<int> tetrahedra)
    {
        double total = 0, least = double.PositiveInfinity, most = double.NegativeInfinity;
        int count = 0;
        for (int i = 0; i < triangleCount; i++)
        {
            int a = triangles[3 * i], b = triangles[3 * i + 1], c = triangles[3 * i + 2];
            if (nodes[a] == nodes[apex] || nodes[b] == nodes[apex] || nodes[c] == nodes[apex])
                continue;
            double volume = Volume(corners[apex], corners[a], corners[b], corners[c]);
            total += volume;
            least = Math.Min(least, volume);
            most = Math.Max(most, volume);
            ((ReadOnlySpan<int>)[apex, a, b, c]).CopyTo(tetrahedra[(4 * count++)..]);
        }

        // A cell may be numbered as its mirror image.
        for (int i = 0; i < count && total < 0; i++)
            tetrahedra.Slice(4 * i + 2, 2).Reverse();
        return (count, total == 0 ? 0 : (total > 0 ? least : most) / total);
    }

    private static double Volume(Point origin, Point first, Point second, Point third)
    {
        Point a = first - origin, b = second - origin, c = third - origin;
        double volume = a.Dot(Point.VectorProduct(b, c)), squares = a.Dot(a) + b.Dot(b) + c.Dot(c);
        return Math.Abs(volume) > squares * (Flat * Math.Sqrt(squares) + Rounding * origin.Length) ? volume : 0;
    }
}
