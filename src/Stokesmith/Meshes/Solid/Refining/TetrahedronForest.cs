using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Meshes.Solid.Refining;

/// <summary>One bisection tree per cell of a mesh; node i is the top of cell i's tree. The work is proportional to the nodes.</summary>
internal sealed class TetrahedronForest
{
    private readonly Mesh mesh;
    private readonly Stack<int> hanging = new();

    // The vertex that halves each edge that has been cut. New vertices are numbered on from those of the mesh.
    private readonly Dictionary<long, int> midpoints = [];

    // The nodes at a vertex form a chain of slots 4·node + corner, which starts here and goes on through the nodes' links.
    private readonly List<int> firstSlots;

    // The images of each periodic face's vertices, which are taken in ascending order.
    private readonly Dictionary<(int, int, int), (int, int, int)> images = [];

    private TetrahedronNode[] nodes;

    public TetrahedronForest(Mesh mesh, int expectedCells)
    {
        this.mesh = mesh;
        nodes = new TetrahedronNode[mesh.CellCount + 2 * Math.Max(8, expectedCells - mesh.CellCount)];
        firstSlots = [.. Enumerable.Repeat(-1, mesh.VertexCount)];
        for (var lineage = new Lineage(mesh); lineage.MoveNext();)
            AddNode(mesh.CellVertices(lineage.Cell), lineage.Marks);
        foreach (int face in mesh.Periodicity?.Facets ?? [])
        {
            var own = mesh.FacetVertices(face);
            var pairs = mesh.Periodicity!;
            images[(own[0], own[1], own[2])] = (pairs.Image(face, own[0]), pairs.Image(face, own[1]), pairs.Image(face, own[2]));
        }
    }

    public int NodeCount { get; private set; }

    /// <summary>The first child, which the second follows; 0 for a leaf.</summary>
    public int Children(int node) => nodes[node].Children;

    /// <summary>Bisects a node unless that has been done, and returns its first child.</summary>
    public int Split(int node)
    {
        if (nodes[node].Children != 0)
            return nodes[node].Children;
        var corners = nodes[node].Corners;
        var marks = nodes[node].Marks;
        int a = corners[marks.A], b = corners[marks.B], first = nodes[node].Children = NodeCount, midpoint = Halve(a, b);
        if (images.Count > 0)
        {
            HalveImage(a, b, corners[marks.C], midpoint);
            HalveImage(a, b, corners[marks.D], midpoint);
        }

        corners[marks.B] = midpoint;
        AddNode(corners, marks.Child(0));
        corners[marks.B] = b;
        corners[marks.A] = midpoint;
        AddNode(corners, marks.Child(1));
        return first;
    }

    /// <summary>Makes sure that a node has all its descendants <paramref name="depth"/> generations down.</summary>
    public void Split(int node, int depth)
    {
        if (depth <= 0)
            return;
        int children = Split(node);
        Split(children, depth - 1);
        Split(children + 1, depth - 1);
    }

    /// <summary>Bisects as few cells as leave no hanging vertex.</summary>
    public void Close()
    {
        while (hanging.TryPop(out int node))
            Split(node);
    }

    /// <summary>
    /// The mesh of the leaves. A node's origin is its entry in <paramref name="origins"/>, or its parent's if that is −1 or absent.
    /// </summary>
    public Refinement Build(int[] origins)
    {
        var builder = new RefinementBuilder(mesh, midpoints.Count, (NodeCount + mesh.CellCount) / 2);
        var corners = new RootedVertex[4];
        void Visit(int cell, int node, int origin)
        {
            if (node < origins.Length && origins[node] >= 0)
                origin = origins[node];
            int children = nodes[node].Children;
            if (children == 0)
            {
                builder.Add(cell, origin, corners);
                return;
            }

            var marks = nodes[node].Marks;
            RootedVertex a = corners[marks.A], b = corners[marks.B];
            var midpoint = corners[marks.B] = builder.Midpoint(cell, nodes[children].Corners[marks.B] - mesh.VertexCount, a, b);
            Visit(cell, children, origin);
            corners[marks.B] = b;
            corners[marks.A] = midpoint;
            Visit(cell, children + 1, origin);
            corners[marks.A] = a;
        }

        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            for (int corner = 0; corner < 4; corner++)
                corners[corner] = builder.Corner(cell, corner);
            Visit(cell, cell, cell);
        }

        return builder.Build();
    }

    // The odd factor loses nothing, and spreads both numbers over the bits that the hash code folds together.
    private static long Key(int a, int b) => unchecked(((long)Math.Min(a, b) << 32 | (uint)Math.Max(a, b)) * 0x2545F4914F6CDD1D);

    private int Halve(int a, int b)
    {
        ref int midpoint = ref CollectionsMarshal.GetValueRefOrAddDefault(midpoints, Key(a, b), out bool exists);
        if (exists)
            return midpoint;
        midpoint = firstSlots.Count;
        firstSlots.Add(-1);

        // The newer vertex has the shorter chain. Nodes that have been split are unlinked on the way.
        ref int slot = ref CollectionsMarshal.AsSpan(firstSlots)[Math.Max(a, b)];
        while (slot >= 0)
        {
            ref var node = ref nodes[slot >> 2];
            if (node.Children != 0)
            {
                slot = node.Links[slot & 3];
                continue;
            }

            if (((ReadOnlySpan<int>)node.Corners).Contains(Math.Min(a, b)))
                hanging.Push(slot >> 2);
            slot = ref node.Links[slot & 3];
        }

        return midpoint;
    }

    // Paired faces have the same marks, so halving the image of the edge makes the partner's cell cut its face in the same way.
    private void HalveImage(int a, int b, int c, int midpoint)
    {
        Span<int> own = [a, b, c];
        own.Sort();
        if (!images.Remove((own[0], own[1], own[2]), out var found))
            return;
        ReadOnlySpan<int> image = [found.Item1, found.Item2, found.Item3];
        int imageA = image[own.IndexOf(a)], imageB = image[own.IndexOf(b)], imageC = image[own.IndexOf(c)], middle = Halve(imageA, imageB);
        Pair([a, midpoint, c], [imageA, middle, imageC]);
        Pair([b, midpoint, c], [imageB, middle, imageC]);
    }

    private void Pair(Span<int> own, Span<int> image)
    {
        own.Sort(image);
        images[(own[0], own[1], own[2])] = (image[0], image[1], image[2]);
    }

    private void AddNode(ReadOnlySpan<int> corners, BisectionMarks marks)
    {
        if (NodeCount == nodes.Length)
            Array.Resize(ref nodes, 2 * NodeCount);
        int index = NodeCount++;
        ref var node = ref nodes[index];
        node.Marks = marks;
        bool hangs = false;
        for (int i = 0; i < 4; i++)
        {
            node.Corners[i] = corners[i];
            node.Links[i] = firstSlots[corners[i]];
            firstSlots[corners[i]] = 4 * index + i;
            for (int j = 0; j < i && !hangs && midpoints.Count > 0; j++)
                hangs = midpoints.ContainsKey(Key(corners[i], corners[j]));
        }

        if (hangs)
            hanging.Push(index);
    }

    private struct TetrahedronNode
    {
        public FourNumbers Corners, Links;
        public BisectionMarks Marks;
        public int Children;
    }

    [InlineArray(4)]
    private struct FourNumbers
    {
        private int first;
    }
}
