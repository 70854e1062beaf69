using System.Numerics;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Sparse;

/// <summary>Blocks of neighbouring cells, coloured so that blocks of one colour share no node.</summary>
internal sealed class CellColouring
{
    private const int FewColours = 16;
    private readonly int[] cells;
    private readonly int blockSize;
    private readonly List<List<int>> colours = [];

    /// <param name="cells">The cells to visit, in an order that keeps neighbours together.</param>
    public CellColouring(int nodeCount, Func<int, ReadOnlySpan<int>> nodesOf, int[] cells, int giveUpAbove = int.MaxValue)
    {
        this.cells = cells;
        blockSize = Math.Clamp(cells.Length / 128, 32, 512);
        var waiting = new List<int>();
        for (int block = 0; block * blockSize < cells.Length; block++)
            waiting.Add(block);
        while (waiting.Count > 0 && colours.Count <= giveUpAbove)
            waiting = Colour(nodeCount, nodesOf, waiting);
    }

    /// <summary>Blocks of consecutive cells, which read memory in order; null if a whole mesh's numbering scatters neighbours.</summary>
    public static CellColouring? OfNumbering(SparsePattern pattern)
    {
        var cells = new int[pattern.CellCount];
        for (int cell = 0; cell < cells.Length; cell++)
            cells[cell] = cell;
        int most = pattern.Overlap.IsShared ? int.MaxValue : FewColours;
        var colouring = new CellColouring(pattern.NodeCount, pattern.NodesOf, cells, most);
        return colouring.colours.Count <= most ? colouring : null;
    }

    public void ForEachCell<T>(Func<T> createWorkspace, Action<T, int> body)
    {
        // The workspaces are kept from one colour to the next. The k-th thread to start on a colour takes the k-th workspace.
        var workspaces = new Lazy<T>?[Workers.Count];
        foreach (var blocks in colours)
        {
            int joined = -1;
            Workers.For(blocks.Count, () => workspaces[Interlocked.Increment(ref joined)] ??= new(createWorkspace), (lazy, i) =>
            {
                var workspace = lazy.Value;
                foreach (int cell in CellsOf(blocks[i]))
                    body(workspace, cell);
            }, grain: 1);
        }
    }

    private ReadOnlySpan<int> CellsOf(int block) => cells.AsSpan(block * blockSize, Math.Min(blockSize, cells.Length - block * blockSize));

    /// <summary>Hands out up to 64 new colours greedily, and returns the blocks that need yet another.</summary>
    private List<int> Colour(int nodeCount, Func<int, ReadOnlySpan<int>> nodesOf, List<int> blocks)
    {
        var coloursAtNode = new ulong[nodeCount];
        var left = new List<int>();
        int first = colours.Count;
        foreach (int block in blocks)
        {
            ulong taken = 0;
            foreach (int cell in CellsOf(block))
            {
                foreach (int node in nodesOf(cell))
                    taken |= coloursAtNode[node];
            }
            if (taken == ulong.MaxValue)
            {
                left.Add(block);
                continue;
            }
            int colour = BitOperations.TrailingZeroCount(~taken);
            if (first + colour == colours.Count)
                colours.Add([]);
            colours[first + colour].Add(block);
            foreach (int cell in CellsOf(block))
            {
                foreach (int node in nodesOf(cell))
                    coloursAtNode[node] |= 1UL << colour;
            }
        }
        return left;
    }
}
