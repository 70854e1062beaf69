using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Ordering;
using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra.Multifrontal;

/// <summary>The symbolic factorisation: the order of elimination, and the fronts that carry it out.</summary>
internal sealed class AssemblyTree
{
    private readonly SparsePattern pattern;
    private readonly List<Front> fronts = [];
    private int placed, numbered;

    public AssemblyTree(SparsePattern pattern, Dissection.Part root)
    {
        this.pattern = pattern;
        Nodes = new int[pattern.NodeCount];
        Places = new int[pattern.NodeCount];
        Unknowns = new int[pattern.Size];
        Array.Fill(Places, -1);
        AddFront(root);
        Fronts = [.. fronts];
        Schedule = new TreeSchedule(Fronts);
        Schedule.Upward(() => new TreeWork(pattern.NodeCount), FindBorder);
        foreach (var front in Fronts)
        {
            Flops += Front.Flops(front.Pivots, front.Border);
            Entries += front.Pivots * (front.Pivots + 2L * front.Border);
            LargestBorder = Math.Max(LargestBorder, front.Border);
        }
    }

    /// <summary>The nodes that have unknowns, in the order of elimination.</summary>
    public int[] Nodes { get; }

    /// <summary>The place of each node in <see cref="Nodes"/>, or −1.</summary>
    public int[] Places { get; }

    /// <summary>Their unknowns, in the same order.</summary>
    public int[] Unknowns { get; }

    /// <summary>Children come before their parent, and the root last.</summary>
    public Front[] Fronts { get; }

    public TreeSchedule Schedule { get; }

    /// <summary>The operations of a factorisation in which no pivot is delayed.</summary>
    public double Flops { get; }

    /// <summary>The entries of its factors.</summary>
    public long Entries { get; }

    public int LargestBorder { get; }

    private Front AddFront(Dissection.Part part)
    {
        var children = new List<Front>();
        AddChildren(part, children);
        int first = placed, firstUnknown = numbered;
        var nodes = Nodes.AsSpan(first, part.Nodes.Length);
        part.Nodes.CopyTo(nodes);
        if (children.Count > 0)
            SortByFirstNeighbour(nodes);
        foreach (int node in nodes)
        {
            Places[node] = placed++;
            for (int i = pattern.NodeStarts[node]; i < pattern.NodeStarts[node + 1]; i++)
                Unknowns[numbered++] = i;
        }
        var front = new Front(fronts.Count, first, placed, firstUnknown, numbered - firstUnknown, [.. children]);
        foreach (var child in children)
            child.Parent = front;
        fronts.Add(front);
        return front;
    }

    /// <summary>An empty separator needs no front.</summary>
    private void AddChildren(Dissection.Part part, List<Front> children)
    {
        foreach (var half in part.Halves)
        {
            if (half.Nodes.Length == 0)
                AddChildren(half, children);
            else
                children.Add(AddFront(half));
        }
    }

    /// <summary>Makes the stretch of a separator that borders one descendant contiguous, so that fronts are added in long runs.</summary>
    private void SortByFirstNeighbour(Span<int> nodes)
    {
        var keys = nodes.Length <= 256 ? stackalloc int[nodes.Length] : new int[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            uint first = int.MaxValue;
            foreach (int other in pattern.LinksOf(nodes[i]))
                first = Math.Min(first, (uint)Places[other]);
            keys[i] = (int)first;
        }
        keys.Sort(nodes);
    }

    private void FindBorder(TreeWork work, Front front)
    {
        int count = 0;
        for (int place = front.FirstNode; place < front.EndNode; place++)
        {
            foreach (int other in pattern.LinksOf(Nodes[place]))
                work.Include(Places[other], front, ref count);
        }
        foreach (var child in front.Children)
        {
            foreach (int place in child.BorderNodes)
                work.Include(place, front, ref count);
        }
        front.BorderNodes = work.Found[..count];
        Array.Sort(front.BorderNodes);
        front.Border = Locate(front, 0, work.Offsets) - front.Pivots;
        front.InParent = new int[front.Border];

        foreach (var child in front.Children)
        {
            int next = 0;
            foreach (int place in child.BorderNodes)
            {
                for (int node = Nodes[place], k = 0; k < pattern.SizeOf(node); k++)
                    child.InParent[next++] = work.Offsets[node] + k;
            }
        }
    }

    /// <summary>Notes where each node of a front starts in it, with a gap before the border, and returns the front's order.</summary>
    public int Locate(Front front, int gap, int[] offsets)
    {
        int next = 0;
        for (int place = front.FirstNode; place < front.EndNode; place++)
        {
            offsets[Nodes[place]] = next;
            next += pattern.SizeOf(Nodes[place]);
        }
        next += gap;
        foreach (int place in front.BorderNodes)
        {
            offsets[Nodes[place]] = next;
            next += pattern.SizeOf(Nodes[place]);
        }
        return next;
    }

    private sealed class TreeWork(int nodes)
    {
        private readonly int[] seenBy = new int[nodes];

        public int[] Found { get; } = GC.AllocateUninitializedArray<int>(nodes);

        public int[] Offsets { get; } = new int[nodes];

        [MethodImpl(Compile.Inline)]
        public void Include(int place, Front front, ref int count)
        {
            if (place >= front.EndNode && seenBy[place] != front.Index + 1)
            {
                seenBy[place] = front.Index + 1;
                Found[count++] = place;
            }
        }
    }
}
