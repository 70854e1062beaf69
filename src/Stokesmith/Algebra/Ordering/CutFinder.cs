namespace Stokesmith.Algebra.Ordering;

/// <summary>
/// Halves a part of the dissection. Every position in several orders of its cells is tried as a cut: straight lines, and fronts
/// of a breadth-first search, which follow the grading of a mesh as no line does.
/// </summary>
internal sealed unsafe class CutFinder(Hypergraph graph, int[][] orders)
{
    // These are the least numbers of cells for which it pays to try diagonal cuts, to refine the best cut, and to try the fronts of
    // breadth-first searches.
    private const int DiagonalCells = 100, RefinedCells = 200, SearchedCells = 3000, Searches = 2;
    private readonly int axisStep = (int)Math.Sqrt(orders.Length) + 1;
    private readonly int[] queue = new int[graph.Sides.Length], cellVisits = new int[graph.Sides.Length];

    /// <summary>
    /// Sets the cells' sides and the nodes' counts, moves side 0 to the front of every order, and returns how many cells it has.
    /// </summary>
    public int Halve(Dissection.Part part, CutRefiner refiner)
    {
        var best = new Cut(0, 0, double.MaxValue);
        for (int k = 0; k < orders.Length; k += part.Count < DiagonalCells ? axisStep : 1)
            Sweep(orders[k].AsSpan(part.First, part.Count), ref best);

        var cells = orders[0].AsSpan(part.First, part.Count);
        var scratch = queue.AsSpan(part.First, part.Count);
        if (part.Count >= SearchedCells || orders.Length == 1)
        {
            for (int search = 1, start = cells[0]; search <= Searches; search++, start = scratch[^1])
            {
                Search(cells, start, scratch, 3 * part.Depth + search);
                Sweep(scratch, ref best);
            }
        }

        CountSides(cells);
        if (part.Count >= RefinedCells)
            best = refiner.Refine(cells, best);
        foreach (int[] order in orders)
            Partition(order.AsSpan(part.First, part.Count), scratch);
        return best.First;
    }

    /// <summary>Finds the best cut of one order, and sets the sides by it if it beats the best so far.</summary>
    private void Sweep(ReadOnlySpan<int> order, ref Cut best)
    {
        double before = best.Cost;
        int unknowns = 0, least = Cut.Least(order.Length);
        fixed (Hypergraph.Link* nodes = graph.Nodes)
        {
            for (int i = 0; i < order.Length; i++)
            {
                if (i >= least && i <= order.Length - least && unknowns < best.Cost
                    && Cut.Of(unknowns, i, order.Length) is var cut && cut.Cost < best.Cost)
                    best = cut;
                foreach (int index in graph.NodesOf(order[i]))
                {
                    // A node joins the cut with its first cell and leaves it with its last, which also clears its count.
                    var node = nodes + index;
                    int count = node->Count, stays = (count + 1 - node->Degree) >> 31;
                    unknowns += (node->Weight & stays) - (node->Weight & (-count >> 31));
                    node->Count = (count + 1) & stays;
                }
            }
        }
        if (best.Cost == before)
            return;
        for (int i = 0; i < order.Length; i++)
            graph.Sides[order[i]] = i < best.First ? (byte)0 : (byte)1;
    }

    /// <summary>Lists the cells breadth first, one connected piece after another.</summary>
    private void Search(ReadOnlySpan<int> cells, int start, Span<int> found, int visit)
    {
        var nodes = graph.Nodes;
        found[0] = start;
        cellVisits[start] = visit;
        for (int head = 0, tail = 1, seed = 0; tail < cells.Length; head++)
        {
            if (head == tail)
            {
                while (cellVisits[cells[seed]] == visit)
                    seed++;
                found[tail++] = cells[seed];
                cellVisits[cells[seed]] = visit;
            }
            foreach (int node in graph.NodesOf(found[head]))
            {
                if (nodes[node].Visit == visit)
                    continue;
                nodes[node].Visit = visit;
                foreach (int cell in graph.Pattern.CellsOf(node))
                {
                    if (cellVisits[cell] != visit)
                    {
                        found[tail++] = cell;
                        cellVisits[cell] = visit;
                    }
                }
            }
        }
    }

    private void CountSides(ReadOnlySpan<int> cells)
    {
        var nodes = graph.Nodes;
        foreach (int cell in cells)
        {
            int onFirst = 1 - graph.Sides[cell];
            foreach (int node in graph.NodesOf(cell))
            {
                nodes[node].Count += onFirst;
                nodes[node].Visit = 0;
            }
        }
    }

    private void Partition(Span<int> order, Span<int> scratch)
    {
        int first = 0, second = 0;
        foreach (int cell in order)
        {
            int side = graph.Sides[cell];
            order[first] = scratch[second] = cell;
            first = first + 1 - side;
            second = second + side;
        }
        scratch[..second].CopyTo(order[first..]);
    }
}
