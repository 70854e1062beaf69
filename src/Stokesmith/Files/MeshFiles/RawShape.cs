using Stokesmith.Geometry;
using static Stokesmith.Files.MeshFiles.ElementKind;

namespace Stokesmith.Files.MeshFiles;

/// <summary>
/// A kind of element of some order. Its nodes are the corners, then those inside each edge, inside each face and in the interior.
/// An incomplete one has only those of the corners and edges.
/// </summary>
internal sealed class RawShape
{
    public const int HighestOrder = 10;

    /// <summary>Those of a complete hexahedron of the highest order.</summary>
    public const int MostNodes = (HighestOrder + 1) * (HighestOrder + 1) * (HighestOrder + 1);

    private Point[]? lattice;

    private RawShape(ElementKind kind, int order, bool isComplete)
    {
        Kind = kind;
        Order = order;
        Corners = kind.Corners.Length;
        int n = order + 1;
        Nodes = !isComplete || kind.Dimension < 2 ? Corners + kind.Edges.Length * (order - 1)
            : kind == Triangle ? n * (n + 1) / 2
            : kind == Quadrilateral ? n * n
            : kind == Tetrahedron ? n * (n + 1) * (n + 2) / 6
            : kind == Pyramid ? n * (n + 1) * (2 * n + 1) / 6
            : kind == Prism ? n * n * (n + 1) / 2
            : n * n * n;
    }

    public ElementKind Kind { get; }

    public int Order { get; }

    public int Corners { get; }

    public int Nodes { get; }

    /// <summary>Where each node of the complete element lies, in the coordinates of its kind times its order.</summary>
    public ReadOnlySpan<Point> Lattice => lattice ??= [.. LatticeOf(Kind, Order)];

    public static RawShape Complete(ElementKind kind, int order = 1) => new(kind, order, isComplete: true);

    public static RawShape Incomplete(ElementKind kind, int order) => new(kind, order, isComplete: false);

    /// <summary>The shape of the lowest order that has this many nodes, or the one of a given order; null if there is none.</summary>
    public static RawShape? WithNodes(ElementKind kind, int nodes, int? order = null)
    {
        for (int each = order ?? 1; each <= (order ?? HighestOrder); each++)
        {
            foreach (var shape in (ReadOnlySpan<RawShape>)[Complete(kind, each), Incomplete(kind, each)])
            {
                if (shape.Nodes == nodes)
                    return shape;
            }
        }

        return null;
    }

    // The nodes inside a face or a cell are those of a smaller element of its kind, in the same order.
    private static List<Point> LatticeOf(ElementKind kind, int order)
    {
        if (order <= 0)
            return order == 0 ? [default] : [];
        var corners = kind.Corners;
        List<Point> points = [.. corners.Select(corner => order * corner)];
        foreach (int[] edge in kind.Edges)
        {
            for (int k = 1; k < order; k++)
                points.Add((order - k) * corners[edge[0]] + k * corners[edge[1]]);
        }

        foreach (int[] face in kind.Faces)
        {
            Point origin = corners[face[0]], first = corners[face[1]] - origin, second = corners[face[^1]] - origin;
            points.AddRange(Interior(OfSide(face.Length), order).Select(inner => order * origin + inner.X * first + inner.Y * second));
        }

        points.AddRange(Interior(kind, order));
        return points;
    }

    private static IEnumerable<Point> Interior(ElementKind kind, int order)
    {
        if (kind.Dimension < 2)
            return [];
        if (kind == Prism)
            return Interior(Triangle, order).SelectMany(foot => LatticeOf(Line, order - 2).Select(up => foot with { Z = up.X + 1 }));
        int smaller = order - (kind == Tetrahedron ? 4 : kind == Triangle || kind == Pyramid ? 3 : 2);
        return LatticeOf(kind, smaller).Select(point => point + new Point(1, 1, kind.Dimension - 2));
    }
}
