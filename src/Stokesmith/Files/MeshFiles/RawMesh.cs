using System.Runtime.InteropServices;
using Stokesmith.Geometry;

namespace Stokesmith.Files.MeshFiles;

/// <summary>A kind of element. Its nodes are the corners, then those inside each side in turn, then the interior ones.</summary>
/// <param name="Corners">1 for a point, 2 for a line, 3 or 4 for a cell.</param>
internal readonly record struct RawShape(byte Corners, byte Order, byte Nodes)
{
    /// <summary>The shape with all its interior nodes.</summary>
    public static RawShape Complete(int corners, int order) => new(
        (byte)corners,
        (byte)order,
        (byte)(corners switch { 1 => 1, 2 => order + 1, 3 => (order + 1) * (order + 2) / 2, _ => (order + 1) * (order + 1) }));

    public static RawShape Incomplete(int corners, int order) => new((byte)corners, (byte)order, (byte)(corners * order));
}

/// <summary>A line or a cell as the file lists it.</summary>
/// <param name="Label">Its number in the file.</param>
/// <param name="Offset">Where in the file it stands.</param>
internal readonly record struct RawElement(RawShape Shape, int FirstNode, GroupSet Groups, long Label, int Offset);

/// <summary>What a reader found in a file, before any check of the geometry.</summary>
internal sealed class RawMesh(Scanner source, string format)
{
    private readonly List<int> elementNodes = [];

    public string Format => format;

    /// <summary>3 if the file has volume elements, and else 2.</summary>
    public int Dimension { get; } = 2;

    /// <summary>The file that lists the cells.</summary>
    public Scanner Source { get; } = source;

    /// <summary>The file that lists the lines.</summary>
    public Scanner LineSource { get; set; } = source;

    public NodeTable Nodes { get; } = new();

    public List<RawElement> Cells { get; } = [];

    public List<RawElement> Lines { get; } = [];

    public GroupTable Regions { get; } = new();

    public GroupTable Boundaries { get; } = new();

    public List<string> Warnings { get; } = [];

    public bool HasPeriodicLinks { get; set; }

    /// <summary>What to do about a file without cells.</summary>
    public string AdviceIfEmpty { get; init; } = "mesh the surface before saving";

    public GroupTable GroupsOf(RawShape shape) => shape.Corners > 2 ? Regions : Boundaries;

    /// <summary>Keeps a line or a cell, and ignores a point. Only the nodes on a cell's outline matter, and a line's ends.</summary>
    public void Add(RawShape shape, ReadOnlySpan<int> nodes, GroupSet groups, long label, int offset)
    {
        if (shape.Corners < 2)
            return;
        (shape.Corners == 2 ? Lines : Cells).Add(new(shape, elementNodes.Count, groups, label, offset));
        elementNodes.AddRange(nodes[..(shape.Corners == 2 ? 2 : shape.Corners * shape.Order)]);
    }

    /// <summary>Reads lines or cells that each consist of node numbers and a group number.</summary>
    public void ReadList(Scanner scanner, RawShape shape, int count, bool onePerLine)
    {
        Span<int> nodes = stackalloc int[shape.Nodes];
        for (int i = 0, offset = 0; i < count; i++)
        {
            for (int k = 0; k < nodes.Length; k++)
            {
                nodes[k] = Nodes.Find(scanner, scanner.Size("a node number"));
                offset = k == 0 ? scanner.Last : offset;
            }

            Add(shape, nodes, GroupsOf(shape).Only(scanner.Int("a label")), i + 1, offset);
            if (onePerLine)
                scanner.EndRecord(shape.Corners == 2 ? "an edge" : "a cell");
        }
    }

    public ReadOnlySpan<int> Corners(in RawElement element) =>
        CollectionsMarshal.AsSpan(elementNodes).Slice(element.FirstNode, element.Shape.Corners);

    /// <summary>The nodes inside the side of a cell from corner <paramref name="side"/> to the next.</summary>
    public ReadOnlySpan<int> SideNodes(in RawElement cell, int side) =>
        CollectionsMarshal.AsSpan(elementNodes)
            .Slice(cell.FirstNode + cell.Shape.Corners + side * (cell.Shape.Order - 1), cell.Shape.Order - 1);

    public Point Center(in RawElement element)
    {
        Point sum = default;
        foreach (int node in Corners(element))
            sum += Nodes[node];
        return sum / element.Shape.Corners;
    }

    /// <summary>The cell for messages, as in "triangle 7 at (0.5, 0.25)".</summary>
    public string Describe(in RawElement cell) =>
        FormattableString.Invariant($"{(cell.Shape.Corners == 3 ? "triangle" : "quadrilateral")} {cell.Label} at {Center(cell)}");

    public InputException Fault(in RawElement cell, string predicate) => Source.Fault($"{Describe(cell)} {predicate}", cell.Offset);
}
