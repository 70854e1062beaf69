using Stokesmith.Geometry;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Meshes.Plane.Refining;

/// <summary>
/// One newest-vertex bisection tree per cell of a mesh; node i is the top of cell i's tree. The triangle (a, b, c) with the
/// midpoint m of ab has the children (c, a, m) and (b, c, m). Any choice of first refinement edges closes.
/// </summary>
/// <remarks>Edge e has the two directed sides 2e and 2e + 1. Each belongs to the finest triangle so far that has it on its rim.</remarks>
internal sealed class BisectionForest
{
    private readonly Mesh mesh;
    private readonly Stack<int> hanging = new();
    private TreeNode[] nodes;
    private Edge[] edges;
    private int edgeCount;

    public BisectionForest(Mesh mesh, int expectedCells)
    {
        if (mesh.Reference != ReferenceCell.Triangle)
            throw new ArgumentException("Only triangles can be bisected.", nameof(mesh));
        int splits = Math.Max(8, expectedCells - mesh.CellCount);
        this.mesh = mesh;
        nodes = new TreeNode[mesh.CellCount + 2 * splits];
        edges = new Edge[mesh.EdgeCount + 2 * splits];
        NewEdges(mesh.EdgeCount);
        foreach (int edge in mesh.Periodicity?.Facets ?? [])
        {
            int partner = mesh.Partner(edge);
            bool agree = mesh.Periodicity!.Image(edge, mesh.EdgeVertices(edge).Low) == mesh.EdgeVertices(partner).Low;
            edges[edge].Twin = 2 * partner + (agree ? 0 : 1);
        }

        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            ReadOnlySpan<int> v = mesh.CellVertices(cell), e = mesh.CellEdges(cell);
            AddNode(2 * e[0] + (v[0] < v[1] ? 0 : 1), 2 * e[1] + (v[1] < v[2] ? 0 : 1), 2 * e[2] + (v[2] < v[0] ? 0 : 1));
        }
    }

    public int NodeCount { get; private set; }

    /// <summary>The first child, which the second follows; 0 for a leaf.</summary>
    public int Children(int node) => nodes[node].Children;

    /// <summary>Bisects a node unless that has been done, and returns its first child.</summary>
    public int Split(int node)
    {
        var (side0, side1, side2, children) = nodes[node];
        if (children != 0)
            return children;
        int halves = Halve(side0), direction = side0 & 1, median = 2 * NewEdges(1);
        children = AddNode(side2, 2 * (halves + direction) + direction, median);
        AddNode(side1, median + 1, 2 * (halves + 1 - direction) + direction);
        nodes[node].Children = children;
        return children;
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

    /// <summary>Bisects as few triangles as leave no hanging vertex.</summary>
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
        var builder = new RefinementBuilder(mesh, edgeCount, (NodeCount + mesh.CellCount) / 2);
        void Visit(int cell, int node, int origin, RootedVertex a, RootedVertex b, RootedVertex c)
        {
            if (node < origins.Length && origins[node] >= 0)
                origin = origins[node];
            int children = nodes[node].Children;
            if (children == 0)
            {
                builder.Add(cell, origin, a, b, c);
                return;
            }

            var m = builder.Midpoint(cell, nodes[node].Side0 >> 1, a, b);
            Visit(cell, children, origin, c, a, m);
            Visit(cell, children + 1, origin, b, c, m);
        }

        for (int cell = 0; cell < mesh.CellCount; cell++)
            Visit(cell, cell, cell, builder.Corner(cell, 0), builder.Corner(cell, 1), builder.Corner(cell, 2));
        return builder.Build();
    }

    private int Halve(int side)
    {
        if (edges[side >> 1].Halves == 0)
        {
            int halves = NewEdges(2);
            edges[side >> 1].Halves = halves;
            if (Owner(side ^ 1) >= 0)
                hanging.Push(Owner(side ^ 1));
            if (edges[side >> 1].Twin is >= 0 and var twin)
                HalveTwin(twin, halves);
        }

        return edges[side >> 1].Halves;
    }

    // Paired edges are one edge, so the partner is halved too, and the halves are paired in their turn.
    private void HalveTwin(int twin, int halves)
    {
        int others = NewEdges(2), reversed = twin & 1;
        edges[twin >> 1].Halves = others;
        for (int i = 0; i < 2; i++)
        {
            edges[halves + i].Twin = 2 * (others + (i ^ reversed)) + reversed;
            edges[others + (i ^ reversed)].Twin = 2 * (halves + i) + reversed;
            if (Owner(twin ^ i) >= 0)
                hanging.Push(Owner(twin ^ i));
        }
    }

    private int AddNode(int side0, int side1, int side2)
    {
        if (NodeCount == nodes.Length)
            Array.Resize(ref nodes, 2 * NodeCount);
        int node = NodeCount++;
        nodes[node] = new TreeNode(side0, side1, side2, 0);
        Owner(side0) = Owner(side1) = Owner(side2) = node;
        if ((edges[side0 >> 1].Halves | edges[side1 >> 1].Halves | edges[side2 >> 1].Halves) != 0)
            hanging.Push(node);
        return node;
    }

    private int NewEdges(int count)
    {
        if (edgeCount + count > edges.Length)
            Array.Resize(ref edges, 2 * (edgeCount + count));
        edges.AsSpan(edgeCount, count).Fill(new Edge { Forward = -1, Backward = -1, Twin = -1 });
        edgeCount += count;
        return edgeCount - count;
    }

    private ref int Owner(int side) => ref (side & 1) == 0 ? ref edges[side >> 1].Forward : ref edges[side >> 1].Backward;

    private record struct TreeNode(int Side0, int Side1, int Side2, int Children);

    // Halves is the first of two edges, which follow each other in the forward direction; 0 while the edge is whole.
    // On a periodic boundary, Twin is the directed side of the partner that runs as this edge's forward side does; elsewhere it is −1.
    private struct Edge
    {
        public int Forward, Backward, Halves, Twin;
    }
}
