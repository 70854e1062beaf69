using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra.Ordering;

/// <summary>
/// Cells joined by the nodes that no separator has taken yet. Such a node has all its cells in one part of the dissection,
/// so threads that work on different parts touch different entries of these arrays.
/// </summary>
internal sealed class Hypergraph
{
    private readonly int[] pins, starts, ends;

    public Hypergraph(SparsePattern pattern, Func<int, int> weightOf)
    {
        Pattern = pattern;
        pins = (int[])pattern.CellNodes.Clone();
        starts = pattern.CellStarts;
        ends = pattern.CellStarts[1..];
        Nodes = new Link[pattern.NodeCount];
        Sides = new byte[pattern.CellCount];
        Locked = new bool[pattern.CellCount];
        for (int node = 0; node < Nodes.Length; node++)
        {
            Nodes[node] = new Link { Weight = weightOf(node), Degree = pattern.CellsOf(node).Length };
            Weight += Nodes[node].Weight;
        }
        for (int cell = 0; cell < ends.Length; cell++)
            DropWeightless(cell);
    }

    public SparsePattern Pattern { get; }

    public Link[] Nodes { get; }

    /// <summary>The unknowns of all nodes together, before any separator is taken.</summary>
    public int Weight { get; }

    /// <summary>The side of the current cut that each cell is on: 0 or 1.</summary>
    public byte[] Sides { get; }

    /// <summary>The cells that the refinement of a cut may not move again.</summary>
    public bool[] Locked { get; }

    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<int> NodesOf(int cell) => pins.AsSpan(starts[cell], ends[cell] - starts[cell]);

    /// <summary>Forgets those nodes of a cell that have no weight, or have lost it to a separator.</summary>
    public void DropWeightless(int cell)
    {
        int end = starts[cell];
        foreach (int node in NodesOf(cell))
        {
            if (Nodes[node].Weight > 0)
                pins[end++] = node;
        }
        ends[cell] = end;
    }

    internal struct Link
    {
        /// <summary>The node's number of unknowns, and its number of cells.</summary>
        public int Weight, Degree;

        /// <summary>How many of its cells are on side 0; zero between bisections.</summary>
        public int Count;

        /// <summary>The last search that reached it.</summary>
        public int Visit;

        public readonly bool IsDivided => Count > 0 && Count < Degree;
    }
}
