using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Distributed;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Ordering;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Sparse;

/// <summary>
/// Where a finite-element matrix has entries. Node n owns the unknowns NodeStarts[n] up to NodeStarts[n + 1], and a cell couples
/// all unknowns of its nodes. The rows of a node share one list of columns, and their values follow each other.
/// </summary>
internal sealed class SparsePattern
{
    private const int NodesPerTask = 2048, CellsWorthAThread = 1000;
    // These list the cells at each node.
    private readonly int[] nodeCellStarts, nodeCells;
    private readonly Lazy<CellColouring> colouring;
    private readonly Lazy<AssemblyTree> tree;

    /// <param name="nodeCoordinates">The coordinates of one node after the other, in any dimension. They only guide the ordering.</param>
    public SparsePattern(
        int[] nodeStarts, int[] cellStarts, int[] cellNodes, double[]? nodeCoordinates = null, SharedDissection? dissection = null)
    {
        NodeStarts = nodeStarts;
        CellStarts = cellStarts;
        CellNodes = cellNodes;
        NodeCoordinates = nodeCoordinates;
        nodeCellStarts = new int[NodeCount + 1];
        nodeCells = new int[cellStarts[^1]];
        CellLinkStarts = new int[CellCount + 1];
        FindCellsOfNodes();

        LinkStarts = new int[NodeCount + 1];
        ColumnStarts = new int[NodeCount + 1];
        ValueStarts = new int[NodeCount + 1];
        Workers.For(NodeCount, () => new int[NodeCount], CountLinks, NodesPerTask);
        Accumulate();
        Links = new int[LinkStarts[^1]];
        MirrorOffsets = new int[LinkStarts[^1]];
        Columns = HugePages.Allocate<int>(ColumnStarts[^1]);
        CellOffsets = HugePages.Allocate<int>(CellLinkStarts[^1]);
        Workers.For(NodeCount, () => (new int[NodeCount], new int[NodeCount]), FillLinks, NodesPerTask);
        FindMirrors();

        dissection ??= new SharedDissection(SizeOf);
        Overlap = new Overlap(Size);
        colouring = new(() => CellColouring.OfNumbering(this) ?? new CellColouring(NodeCount, NodesOf, dissection.Of(this).Cells));
        tree = new(() => new AssemblyTree(this, dissection.Of(this).Root));
    }

    public int Size => NodeStarts[^1];

    public int NodeCount => NodeStarts.Length - 1;

    public int CellCount => CellStarts.Length - 1;

    /// <summary>Where the unknowns lie among those of all ranks. Only the rows and columns of the owned ones are complete.</summary>
    public Overlap Overlap { get; init; }

    /// <summary>The mesh's number of each cell, if the pattern is one rank's part.</summary>
    public int[]? MeshCells { private get; init; }

    public int[] NodeStarts { get; }

    public int[] CellStarts { get; }

    public int[] CellNodes { get; }

    public double[]? NodeCoordinates { get; }

    public int[] LinkStarts { get; }

    /// <summary>The nodes coupled to each node, itself included, ascending.</summary>
    public int[] Links { get; }

    /// <summary>For the link from a to b, where the columns of a start within a row of b.</summary>
    public int[] MirrorOffsets { get; }

    public int[] ColumnStarts { get; }

    /// <summary>The columns of each node's rows, ascending.</summary>
    public int[] Columns { get; }

    /// <summary>Where each node's first row starts among a matrix's values.</summary>
    public int[] ValueStarts { get; }

    public int[] CellLinkStarts { get; }

    /// <summary>For each pair (a, b) of a cell's nodes, where the columns of b start within a row of a.</summary>
    public int[] CellOffsets { get; }

    /// <summary>The order of elimination, found on first use and shared by all matrices of this pattern.</summary>
    public AssemblyTree Tree
    {
        get
        {
            using var phase = tree.IsValueCreated ? default : PhaseClock.Time("ordering");
            return tree.Value;
        }
    }

    /// <summary>Lets another thread find the <see cref="Tree"/> while the caller goes on, since neither keeps all threads busy.</summary>
    public void OrderAhead()
    {
        if (Workers.Count > 1 && CellCount >= CellsWorthAThread)
            Workers.Start(() => _ = Tree);
    }

    [MethodImpl(Compile.Inline)]
    public int MeshCell(int cell) => MeshCells is null ? cell : MeshCells[cell];

    [MethodImpl(Compile.Inline)]
    public int SizeOf(int node) => NodeStarts[node + 1] - NodeStarts[node];

    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<int> NodesOf(int cell) => CellNodes.AsSpan(CellStarts[cell], CellStarts[cell + 1] - CellStarts[cell]);

    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<int> CellsOf(int node) => nodeCells.AsSpan(nodeCellStarts[node], nodeCellStarts[node + 1] - nodeCellStarts[node]);

    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<int> LinksOf(int node) => Links.AsSpan(LinkStarts[node], LinkStarts[node + 1] - LinkStarts[node]);

    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<int> ColumnsOf(int node) => Columns.AsSpan(ColumnStarts[node], ColumnStarts[node + 1] - ColumnStarts[node]);

    /// <summary>
    /// Visits every cell, on all threads. Cells that run at the same time share no node,
    /// and the order of the cells at a node does not depend on the thread count.
    /// </summary>
    public void ForEachCell<T>(Func<T> createWorkspace, Action<T, int> body) => colouring.Value.ForEachCell(createWorkspace, body);

    private void FindCellsOfNodes()
    {
        int[] starts = nodeCellStarts;
        foreach (int node in CellNodes.AsSpan(0, nodeCells.Length))
            starts[node]++;
        for (int node = 0; node < NodeCount; node++)
            starts[node + 1] += starts[node];
        for (int cell = CellCount - 1; cell >= 0; cell--)
        {
            foreach (int node in NodesOf(cell))
                nodeCells[--starts[node]] = cell;
        }
    }

    private void CountLinks(int[] seenBy, int node)
    {
        int links = 0, columns = 0;
        foreach (int cell in CellsOf(node))
        {
            foreach (int other in NodesOf(cell))
            {
                int isNew = seenBy[other] != node + 1 ? 1 : 0;
                seenBy[other] = node + 1;
                links += isNew;
                columns += isNew * SizeOf(other);
            }
        }
        LinkStarts[node + 1] = links;
        ColumnStarts[node + 1] = columns;
    }

    private void Accumulate()
    {
        long values = 0, pairs = 0;
        for (int node = 0; node < NodeCount; node++)
        {
            ValueStarts[node + 1] = (int)(values += (long)SizeOf(node) * ColumnStarts[node + 1]);
            LinkStarts[node + 1] += LinkStarts[node];
            ColumnStarts[node + 1] += ColumnStarts[node];
        }
        for (int cell = 0; cell < CellCount; cell++)
            CellLinkStarts[cell + 1] = (int)(pairs += (long)NodesOf(cell).Length * NodesOf(cell).Length);
        if (Math.Max(values, pairs) > Array.MaxLength)
            throw new MemoryBudgetException($"a matrix of {Size} unknowns would have more than {Array.MaxLength} entries");
        MemoryBudget.Require(sizeof(double) * values + sizeof(int) * (pairs + ColumnStarts[^1] + 2L * LinkStarts[^1]), "the matrix", Size);
    }

    private void FillLinks((int[] SeenBy, int[] Offsets) work, int node)
    {
        var links = Links.AsSpan(LinkStarts[node], LinkStarts[node + 1] - LinkStarts[node]);
        int count = 0;
        foreach (int cell in CellsOf(node))
        {
            foreach (int other in NodesOf(cell))
            {
                if (work.SeenBy[other] != node + 1)
                {
                    work.SeenBy[other] = node + 1;
                    links[count++] = other;
                }
            }
        }
        links.Sort();

        int first = ColumnStarts[node], next = first;
        foreach (int other in links)
        {
            work.Offsets[other] = next - first;
            for (int column = NodeStarts[other]; column < NodeStarts[other + 1]; column++)
                Columns[next++] = column;
        }
        foreach (int cell in CellsOf(node))
        {
            var nodes = NodesOf(cell);
            int slot = CellLinkStarts[cell] + nodes.IndexOf(node) * nodes.Length;
            foreach (int other in nodes)
                CellOffsets[slot++] = work.Offsets[other];
        }
    }

    private void FindMirrors()
    {
        var filled = new int[NodeCount];
        for (int node = 0; node < NodeCount; node++)
        {
            for (int link = LinkStarts[node], size = SizeOf(node); link < LinkStarts[node + 1]; link++)
            {
                MirrorOffsets[link] = filled[Links[link]];
                filled[Links[link]] += size;
            }
        }
    }
}
