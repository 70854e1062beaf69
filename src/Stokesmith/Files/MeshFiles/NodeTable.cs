using Stokesmith.Geometry;

namespace Stokesmith.Files.MeshFiles;

/// <summary>The nodes of a file, whose numbers may come in any order and with any gaps.</summary>
internal sealed class NodeTable
{
    private readonly List<LabelledNode> nodes = [];

    // This index is built only once the nodes' numbers stop being consecutive.
    private Dictionary<long, int>? indexOfLabel;

    public int Count => nodes.Count;

    public Point this[int index] => nodes[index].Position;

    public double Z(int index) => nodes[index].Z;

    /// <summary>Reads the coordinates of the node with this number.</summary>
    public void Read(Scanner scanner, long label, bool hasZ)
    {
        var node = new LabelledNode(label, new(scanner.Coordinate(), scanner.Coordinate()), hasZ ? scanner.Coordinate() : 0);
        if (indexOfLabel is null && Count > 0 && label != nodes[0].Label + Count)
        {
            indexOfLabel = [];
            for (int i = 0; i < Count; i++)
                indexOfLabel[nodes[i].Label] = i;
        }

        if (indexOfLabel?.TryAdd(label, Count) != false)
            nodes.Add(node);
        else if (nodes[indexOfLabel[label]] != node)
            throw scanner.Fault($"{Describe(indexOfLabel[label])} is listed again, at {node.Position}");
    }

    /// <summary>The index of the node whose number the scanner has just read.</summary>
    public int Find(Scanner scanner, long label)
    {
        long index = indexOfLabel is not null ? indexOfLabel.GetValueOrDefault(label, -1) : Count > 0 ? label - nodes[0].Label : -1;
        return index >= 0 && index < Count ? (int)index : throw scanner.Fault(FormattableString.Invariant($"there is no node {label}"));
    }

    public string Describe(int index) => FormattableString.Invariant($"node {nodes[index].Label} at {this[index]}");

    private readonly record struct LabelledNode(long Label, Point Position, double Z);
}
