using System.Runtime.CompilerServices;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra;

/// <summary>The symbolic factorisation: the order of elimination, and the fronts that carry it out.</summary>
internal sealed class AssemblyTree
{
    // A separator this small joins its parent's front: a few more zeros cost less than passing on another Schur complement.
    private const int MergedPivots = 10;
    private readonly SparsePattern pattern;
    private readonly List<Front> fronts = [];
    private int placed;

    public AssemblyTree(SparsePattern pattern, Dissection.Part root)
    {
        using var phase = PhaseClock.Time("ordering");
        this.pattern = pattern;
        (Nodes, Places) = (new int[pattern.NodeCount], new int[pattern.NodeCount]);
        Array.Fill(Places, -1);
        AddFront(root);
        Fronts = [.. fronts];
        Schedule = new TreeSchedule(Fronts);
        Schedule.Upward(() => new Workspace(pattern.NodeCount), FindBorder);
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
        var own = new List<int>();
        Gather(part, children, own);
        int first = placed, pivots = 0;
        var nodes = Nodes.AsSpan(first, own.Count);
        own.CopyTo(nodes);
        if (children.Count > 0)
            SortByFirstNeighbour(nodes);
        foreach (int node in nodes)
        {
            Places[node] = placed++;
            pivots += pattern.SizeOf(node);
        }
        var front = new Front(fronts.Count, first, placed, pivots, [.. children]);
        foreach (var child in children)
            child.Parent = front;
        fronts.Add(front);
        return front;
    }

    private void Gather(Dissection.Part part, List<Front> children, List<int> own)
    {
        foreach (var half in part.Halves)
        {
            int pivots = half.Unknowns;
            foreach (var quarter in half.Halves)
                pivots -= quarter.Unknowns;
            if (pivots <= MergedPivots && own.Count <= MergedPivots)
                Gather(half, children, own);
            else
                children.Add(AddFront(half));
        }
        own.AddRange(part.Nodes);
    }

    /// <summary>Makes the stretch of a separator that borders one descendant contiguous, so that fronts are added in long runs.</summary>
    [MethodImpl(Compile.Hot)]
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

    [MethodImpl(Compile.Hot)]
    private void FindBorder(Workspace work, Front front)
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
        front.InParent = new int[Locate(front, 0, work.Offsets) - front.Pivots];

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
    [MethodImpl(Compile.Hot)]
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

    private sealed class Workspace(int nodes)
    {
        private readonly int[] seenBy = new int[nodes];

        public int[] Found { get; } = GC.AllocateUninitializedArray<int>(nodes);

        public int[] Offsets { get; } = new int[nodes];

        [MethodImpl(Compile.Inline)]
        public void Include(int place, Front front, ref int count)
        {
            if (place >= front.EndNode && seenBy[place] != front.Index + 1)
                (seenBy[place], Found[count++]) = (front.Index + 1, place);
        }
    }
}
