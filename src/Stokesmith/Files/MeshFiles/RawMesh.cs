using System.Runtime.InteropServices;
using Stokesmith.Geometry;

namespace Stokesmith.Files.MeshFiles;

/// <summary>An element as the file lists it.</summary>
/// <param name="Label">Its number in the file.</param>
/// <param name="Offset">Where in the file it stands.</param>
internal readonly record struct RawElement(RawShape Shape, int FirstNode, GroupSet Groups, long Label, int Offset);

/// <summary>What a reader found in a file, before any check of the geometry.</summary>
internal sealed class RawMesh(Scanner source, string format)
{
    // Cells may leave their plane by these shares of the mesh's size and of the plane's distance from the origin.
    private const double OffPlane = 1e-7, Rounding = 1e-14;

    private readonly List<int> elementNodes = [];
    private readonly List<RawElement>[] elements = [[], [], [], []];
    private readonly GroupTable[] groups = [new(), new(), new(), new()];

    public string Format => format;

    /// <summary>3 if the file has volume elements, and else 2.</summary>
    public int Dimension => elements[3].Count > 0 ? 3 : 2;

    /// <summary>The file that lists the cells.</summary>
    public Scanner Source { get; } = source;

    /// <summary>The file that lists the facets.</summary>
    public Scanner FacetSource { get; set; } = source;

    public NodeTable Nodes { get; } = new();

    public List<RawElement> Cells => elements[Dimension];

    /// <summary>The lines of a plane mesh, or the triangles and quadrilaterals of a solid one.</summary>
    public List<RawElement> Facets => elements[Dimension - 1];

    public GroupTable Regions => groups[Dimension];

    public GroupTable Boundaries => groups[Dimension - 1];

    public List<string> Warnings { get; } = [];

    /// <summary>Null unless the file says that some boundaries are periodic; then a node of each, and its original.</summary>
    public List<(int Dimension, int Node, int Original)>? PeriodicLinks { get; set; }

    /// <summary>The file's unit of length in metres, if it states one.</summary>
    public double? Unit { get; set; }

    /// <summary>What to do about a file without cells.</summary>
    public string AdviceIfEmpty { get; init; } = "mesh the surface or the volume before saving";

    /// <summary>What a facet is called in messages.</summary>
    public string FacetWord => Dimension == 3 ? "face" : "edge";

    /// <summary>The end of a message that stands for <paramref name="count"/> cases.</summary>
    public static string Likewise(int count) => count > 1 ? $" (and {count - 1} more likewise)" : "";

    public List<RawElement> ElementsOf(int dimension) => elements[dimension];

    public GroupTable GroupsOf(int dimension) => groups[dimension];

    /// <summary>Keeps an element, and ignores a point. Only a line's ends matter, and the nodes on a polygon's outline.</summary>
    public void Add(RawShape shape, ReadOnlySpan<int> nodes, GroupSet groups, long label, int offset)
    {
        if (shape.Kind.Dimension == 0)
            return;
        elements[shape.Kind.Dimension].Add(new(shape, elementNodes.Count, groups, label, offset));
        elementNodes.AddRange(nodes[..KeptNodes(shape)]);
        Nodes.AreSolid = Dimension == 3;
    }

    /// <summary>Reads elements that each consist of node numbers and a group number.</summary>
    public void ReadList(Scanner scanner, NodeOrder order, int count, bool onePerLine)
    {
        var shape = order.Shape;
        Span<int> nodes = stackalloc int[shape.Nodes];
        for (int i = 0, offset = 0; i < count; i++)
        {
            for (int k = 0; k < nodes.Length; k++)
            {
                nodes[order[k]] = Nodes.Find(scanner, scanner.Size("a node number"));
                offset = k == 0 ? scanner.Last : offset;
            }

            Add(shape, nodes, GroupsOf(shape.Kind.Dimension).Only(scanner.Int("a label")), i + 1, offset);
            if (onePerLine)
                scanner.EndRecord(shape.Corners == 2 ? "an edge" : "a cell");
        }
    }

    public ReadOnlySpan<int> Corners(in RawElement element) =>
        CollectionsMarshal.AsSpan(elementNodes).Slice(element.FirstNode, element.Shape.Corners);

    public ReadOnlySpan<int> NodesOf(in RawElement element) =>
        CollectionsMarshal.AsSpan(elementNodes).Slice(element.FirstNode, KeptNodes(element.Shape));

    /// <summary>The nodes inside the side of a plane cell from corner <paramref name="side"/> to the next.</summary>
    public ReadOnlySpan<int> SideNodes(in RawElement cell, int side) =>
        NodesOf(cell).Slice(cell.Shape.Corners + side * (cell.Shape.Order - 1), cell.Shape.Order - 1);

    public Point Center(in RawElement element)
    {
        Point sum = default;
        foreach (int node in Corners(element))
            sum += Nodes[node];
        return sum / element.Shape.Corners;
    }

    /// <summary>The box around the corners of all cells.</summary>
    public Box Bounds()
    {
        // Marking the nodes first spares looking each up several times, in no order.
        var isCorner = new bool[Nodes.Count];
        foreach (var cell in Cells)
        {
            foreach (int node in Corners(cell))
                isCorner[node] = true;
        }

        var box = Box.Empty;
        for (int node = 0; node < isCorner.Length; node++)
            box = isCorner[node] ? box.With(Nodes[node]) : box;
        return box;
    }

    /// <summary>The axis along which all cells have one coordinate; null if there is none, or if there are no cells.</summary>
    public int? FlatAxis()
    {
        var box = Bounds();
        for (int axis = 2; axis >= 0 && Cells.Count > 0; axis--)
        {
            if (box.Extent[axis] <= OffPlane * box.Extent.Length + Rounding * Math.Abs(box.Lower[axis]))
                return axis;
        }

        return null;
    }

    /// <summary>The cell for messages, as in "triangle 7 at (0.5, 0.25)".</summary>
    public string Describe(in RawElement cell) =>
        FormattableString.Invariant($"{cell.Shape.Kind.Name} {cell.Label} at {Nodes.Describe(Center(cell))}");

    public InputException Fault(in RawElement cell, string predicate) => Source.Fault($"{Describe(cell)} {predicate}", cell.Offset);

    private static int KeptNodes(RawShape shape) => shape.Kind.Dimension switch
    {
        1 => 2,
        2 => shape.Corners * shape.Order,
        _ => shape.Nodes,
    };
}
