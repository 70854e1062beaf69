using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Algebra.Ordering;

/// <summary>
/// Shortens a cut after Fiduccia and Mattheyses: cells change sides one by one, best gain first and even at a loss,
/// and the best state on the way is kept. One instance serves one thread.
/// </summary>
internal sealed class CutRefiner(Hypergraph graph)
{
    private const int MaxGain = 63, MaxPasses = 3;

    // There is one stack of cells for each gain. Taking the newest cell first makes the moves follow a ragged stretch of the cut to its
    // end. Entries whose gain has changed since are skipped.
    private readonly int[] tops = new int[2 * MaxGain + 1];
    private readonly List<int> moved = [], onCut = [];
    private (int Cell, int Below)[] entries = new (int, int)[256];
    private int entryCount, highest;

    /// <summary>
    /// Returns a cut that is at least as good. The cells' sides and the nodes' counts must describe the given cut, and are updated to
    /// describe the result.
    /// </summary>
    public Cut Refine(ReadOnlySpan<int> cells, Cut cut)
    {
        onCut.Clear();
        foreach (int cell in cells)
        {
            if (graph.Sides[cell] == 0 && TouchesCut(cell))
                onCut.Add(cell);
        }
        for (int pass = 0; pass < MaxPasses; pass++)
        {
            int before = cut.Unknowns;
            cut = Pass(cut, cells.Length);
            if (cut.Unknowns >= before)
                break;
        }
        return cut;
    }

    private Cut Pass(Cut best, int cells)
    {
        Array.Fill(tops, -1);
        entryCount = 0;
        highest = -1;
        moved.Clear();
        Seed();
        int first = best.First, unknowns = best.Unknowns, kept = 0, patience = 3 + best.Unknowns / 3;
        while (moved.Count - kept < patience && Pop(out int cell, out int gain))
        {
            int next = first + 2 * graph.Sides[cell] - 1;
            if (!Cut.IsBalanced(next, cells))
                continue;
            first = next;
            unknowns = unknowns - gain;
            graph.Locked[cell] = true;
            moved.Add(cell);
            Move(cell);
            PushNeighbours(cell);
            if (Cut.Of(unknowns, first, cells) is var cut && cut.Cost < best.Cost)
            {
                best = cut;
                kept = moved.Count;
            }
        }
        for (int i = 0; i < moved.Count; i++)
        {
            graph.Locked[moved[i]] = false;
            if (i < kept)
                onCut.Add(moved[i]);
            else
                Move(moved[i]);
        }
        return best;
    }

    /// <summary>Queues each cell at a divided node once.</summary>
    private void Seed()
    {
        foreach (int cell in onCut)
        {
            foreach (int node in graph.NodesOf(cell))
            {
                if (!graph.Nodes[node].IsDivided)
                    continue;
                foreach (int other in graph.Pattern.CellsOf(node))
                {
                    Push(other);
                    graph.Locked[other] = true;
                }
            }
        }
        for (int i = 0; i < entryCount; i++)
            graph.Locked[entries[i].Cell] = false;
    }

    [MethodImpl(Compile.Inline)]
    private bool TouchesCut(int cell)
    {
        bool touches = false;
        foreach (int node in graph.NodesOf(cell))
            touches |= graph.Nodes[node].Count != graph.Nodes[node].Degree;
        return touches;
    }

    /// <summary>By how many unknowns the cut shrinks if the cell changes sides.</summary>
    [MethodImpl(Compile.Inline)]
    private int Gain(int cell)
    {
        int gain = 0, side = graph.Sides[cell];
        foreach (int index in graph.NodesOf(cell))
        {
            ref var node = ref graph.Nodes[index];
            int alike = node.Count + side * (node.Degree - 2 * node.Count);
            gain += node.Weight * ((alike == 1 ? 1 : 0) - (alike == node.Degree ? 1 : 0));
        }
        return gain;
    }

    [MethodImpl(Compile.Inline)]
    private void Move(int cell)
    {
        int change = 2 * graph.Sides[cell] - 1;
        graph.Sides[cell] ^= 1;
        foreach (int node in graph.NodesOf(cell))
            graph.Nodes[node].Count += change;
    }

    /// <summary>Gains change only at a node that has at most one cell on the side left, or at most two on the side joined.</summary>
    private void PushNeighbours(int cell)
    {
        foreach (int index in graph.NodesOf(cell))
        {
            var node = graph.Nodes[index];
            int joined = graph.Sides[cell] == 0 ? node.Count : node.Degree - node.Count;
            if (joined > 2 && node.Degree - joined > 1)
                continue;
            foreach (int other in graph.Pattern.CellsOf(index))
                Push(other);
        }
    }

    private void Push(int cell)
    {
        if (graph.Locked[cell])
            return;
        if (entryCount == entries.Length)
            Array.Resize(ref entries, 2 * entryCount);
        int stack = StackOf(Gain(cell));
        entries[entryCount] = (cell, tops[stack]);
        tops[stack] = entryCount++;
        highest = Math.Max(highest, stack);
    }

    [MethodImpl(Compile.Inline)]
    private bool Pop(out int cell, out int gain)
    {
        for (; highest >= 0; highest--)
        {
            while (tops[highest] >= 0)
            {
                (cell, tops[highest]) = entries[tops[highest]];
                if (!graph.Locked[cell] && StackOf(gain = Gain(cell)) == highest)
                    return true;
            }
        }
        cell = 0;
        gain = 0;
        return false;
    }

    private static int StackOf(int gain) => Math.Clamp(gain, -MaxGain, MaxGain) + MaxGain;
}
