using System.Runtime.InteropServices;
using Stokesmith.Geometry;
using static System.FormattableString;

namespace Stokesmith.Files.MeshFiles;

/// <summary>The nodes of a file, whose numbers may come in any order and with any gaps.</summary>
internal sealed class NodeTable
{
    private const long Unlabelled = long.MinValue;

    private readonly List<LabelledNode> nodes = [];

    // This index is built only once the nodes' numbers stop being consecutive.
    private Dictionary<long, int>? indexOfLabel;
    private double scale = 1;

    public int Count => nodes.Count;

    /// <summary>Whether messages give z also where it is zero.</summary>
    public bool AreSolid { get; set; }

    public Point this[int index] => nodes[index].Position;

    /// <summary>Reads the coordinates of the node with this number.</summary>
    public void Read(Scanner scanner, long label, bool hasZ) =>
        Add(scanner, label, new(scanner.Coordinate(), scanner.Coordinate(), hasZ ? scanner.Coordinate() : 0));

    public void Add(Scanner scanner, long label, Point position)
    {
        if (indexOfLabel is null && Count > 0 && label != nodes[0].Label + Count)
        {
            indexOfLabel = [];
            for (int i = 0; i < Count; i++)
                indexOfLabel[nodes[i].Label] = i;
        }

        if (indexOfLabel?.TryAdd(label, Count) != false)
            nodes.Add(new(label, position));
        else if (this[indexOfLabel[label]] != position)
            throw scanner.Fault($"{Describe(indexOfLabel[label])} is listed again, at {Describe(position)}");
    }

    /// <summary>Adds a node that the file does not have, once the file is read, and gives its index.</summary>
    public int AddInner(Point position)
    {
        nodes.Add(new(Unlabelled, position));
        return Count - 1;
    }

    public bool IsOfFile(int index) => nodes[index].Label != Unlabelled;

    public long Label(int index) => nodes[index].Label;

    /// <summary>The index of the node with this number, or −1.</summary>
    public int IndexOf(long label)
    {
        long index = indexOfLabel is not null ? indexOfLabel.GetValueOrDefault(label, -1) : Count > 0 ? label - nodes[0].Label : -1;
        return index >= 0 && index < Count ? (int)index : -1;
    }

    /// <summary>The index of the node whose number the scanner has just read.</summary>
    public int Find(Scanner scanner, long label) =>
        IndexOf(label) is >= 0 and var index ? index : throw scanner.Fault(Invariant($"there is no node {label}"));

    public void Move(Func<Point, Point> map)
    {
        foreach (ref var node in CollectionsMarshal.AsSpan(nodes))
            node = node with { Position = map(node.Position) };
    }

    /// <summary>Multiplies all coordinates. Messages keep those of the file, where the user will look for the place.</summary>
    public void Scale(double factor)
    {
        // 0.001 is not exact, but 1000 is: dividing by it turns 9 into the number that a case means by 0.009.
        double divisor = Math.Round(1 / factor);
        Move(1 / divisor == factor ? point => point / divisor : point => factor * point);
        scale *= factor;
    }

    /// <summary>Drops the coordinate along an axis. The other two become x and y, in their order.</summary>
    public void Flatten(int axis) => Move(point => new(point[axis == 0 ? 1 : 0], point[axis == 2 ? 1 : 2]));

    public string Describe(int index) =>
        $"{(IsOfFile(index) ? Invariant($"node {Label(index)}") : "the centre")} at {Describe(this[index])}";

    public string Describe(Point position) => (position / scale).ToString(AreSolid ? 3 : 2);

    private readonly record struct LabelledNode(long Label, Point Position);
}
