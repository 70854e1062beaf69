using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Ordering;

/// <summary>
/// Nested dissection. The cells are halved recursively, and the nodes with cells in both halves form the separator: this gives
/// the thinnest separators of the node graph directly, from far fewer links than that graph has.
/// </summary>
internal sealed class Dissection
{
    private const int LeafUnknowns = 24;
    private readonly Hypergraph graph;
    private readonly CutFinder finder;

    // Each order lists the cells along one direction, with the cells of each part kept together.
    private readonly int[][] orders;

    public Dissection(SparsePattern pattern, Func<int, int> weightOf)
    {
        using var phase = PhaseClock.Time("ordering");
        graph = new Hypergraph(pattern, weightOf);
        orders = CellOrders.Create(pattern, pattern.NodeCoordinates);
        Root = new Part(0, pattern.CellCount, graph.Weight, 0);
        finder = new CutFinder(graph, orders);
        int small = Math.Max(1024, pattern.CellCount / 64);
        for (List<Part> level = [Root]; level.Count > 0;)
        {
            var parts = level;
            Workers.For(
                parts.Count, () => new CutWork(new(graph), []), (work, i) => Split(parts[i], work, parts[i].Count <= small), grain: 1);
            level = [];
            foreach (var part in parts)
                level.AddRange(part.Count <= small ? [] : part.Halves);
        }
    }

    public Part Root { get; }

    /// <summary>All cells, part by part, which keeps neighbours together.</summary>
    public int[] Cells => orders[0];

    private void Split(Part part, CutWork work, bool toTheLeaves)
    {
        var cells = Cells.AsSpan(part.First, part.Count);
        var found = work.Found;
        found.Clear();
        if (part.Unknowns <= LeafUnknowns || part.Count <= 1)
        {
            foreach (int cell in cells)
                TakeNodes(cell, found);
            part.Nodes = [.. found];
            return;
        }

        int count = finder.Halve(part, work.Refiner);
        var (first, second) = TakeSeparator(cells, found);
        part.Nodes = [.. found];
        foreach (int node in part.Nodes)
        {
            foreach (int cell in graph.Pattern.CellsOf(node))
                graph.DropWeightless(cell);
        }
        part.Halves = [new(part.First, count, first, part.Depth + 1), new(part.First + count, part.Count - count, second, part.Depth + 1)];
        if (!toTheLeaves)
            return;
        foreach (var half in part.Halves)
            Split(half, work, toTheLeaves);
    }

    [MethodImpl(Compile.Inline)]
    private void TakeNodes(int cell, List<int> found)
    {
        foreach (int node in graph.NodesOf(cell))
        {
            if (graph.Nodes[node].Weight > 0)
                found.Add(node);
            graph.Nodes[node].Weight = 0;
        }
    }

    /// <summary>Collects the nodes that the cut divides, clears the counts, and returns the unknowns left on each side.</summary>
    private (int First, int Second) TakeSeparator(ReadOnlySpan<int> cells, List<int> found)
    {
        int first = 0, second = 0;
        var nodes = graph.Nodes;
        foreach (int cell in cells)
        {
            foreach (int index in graph.NodesOf(cell))
            {
                ref var node = ref nodes[index];
                if (node.IsDivided)
                {
                    found.Add(index);
                    node.Weight = 0;
                }
                int weight = node.Visit != -1 ? node.Weight : 0;
                first += node.Count > 0 ? weight : 0;
                second += node.Count > 0 ? 0 : weight;
                node.Count = 0;
                node.Visit = -1;
            }
        }
        return (first, second);
    }

    /// <summary>A range of <see cref="Cells"/>, with the number of unknowns that belong to it alone.</summary>
    internal sealed record Part(int First, int Count, int Unknowns, int Depth)
    {
        /// <summary>The separator, or all that is left in a leaf.</summary>
        public int[] Nodes { get; set; } = [];

        public Part[] Halves { get; set; } = [];
    }

    private sealed record CutWork(CutRefiner Refiner, List<int> Found);
}
