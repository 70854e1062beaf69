using System.Numerics;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Bounds.Patches;

/// <summary>
/// The triangles around each vertex in anticlockwise order, each as the slot 3·cell + corner; at the boundary a fan starts there.
/// Vertices of one colour share no triangle, so their patches can be changed at the same time.
/// </summary>
internal sealed class Fans
{
    private readonly int[] starts, slots;
    private readonly List<List<int>> colours = [];

    /// <param name="mesh">Its boundary must not touch itself at a vertex.</param>
    public Fans(Mesh mesh)
    {
        Mesh = mesh;
        starts = new int[mesh.VertexCount + 1];
        slots = new int[3 * mesh.CellCount];
        var first = new int[mesh.VertexCount];
        for (int slot = 0; slot < slots.Length; slot++)
        {
            int vertex = mesh.CellVertices(slot / 3)[slot % 3];
            if (starts[vertex + 1]++ == 0 || mesh.Neighbour(slot / 3, slot % 3) < 0)
                first[vertex] = slot;
        }

        for (int vertex = 0; vertex < first.Length; vertex++)
        {
            Largest = Math.Max(Largest, starts[vertex + 1]);
            starts[vertex + 1] += starts[vertex];
            for (int at = starts[vertex], slot = first[vertex]; at < starts[vertex + 1]; at++)
            {
                slots[at] = slot;
                if (mesh.Neighbour(slot / 3, (slot + 2) % 3) is >= 0 and var next)
                    slot = 3 * next + mesh.CellVertices(next).IndexOf(vertex);
            }
        }

        Colour();
    }

    public Mesh Mesh { get; }

    /// <summary>The most triangles in one fan.</summary>
    public int Largest { get; }

    public ReadOnlySpan<int> this[int vertex] => slots.AsSpan(starts[vertex], starts[vertex + 1] - starts[vertex]);

    /// <summary>The boundary edges at which a fan starts and ends; null around an inner vertex.</summary>
    public (int First, int Last)? Ends(int vertex)
    {
        var fan = this[vertex];
        int first = Mesh.CellEdges(fan[0] / 3)[fan[0] % 3], last = Mesh.CellEdges(fan[^1] / 3)[(fan[^1] + 2) % 3];
        return first == last ? null : (first, last);
    }

    /// <summary>Visits every vertex, on all threads. The order at a cell does not depend on the thread count.</summary>
    public void ForEach<T>(Func<T> createWorkspace, Action<T, int> visit)
    {
        foreach (var vertices in colours)
            Workers.For(vertices.Count, createWorkspace, (workspace, i) => visit(workspace, vertices[i]));
    }

    // Each vertex takes the first colour that no neighbour has. If its neighbours use all 64, it gets a colour of its own.
    private void Colour()
    {
        var atCell = new ulong[Mesh.CellCount];
        for (int colour = 0; colour < 64; colour++)
            colours.Add([]);
        for (int vertex = 0; vertex < Mesh.VertexCount; vertex++)
        {
            ulong taken = 0;
            foreach (int slot in this[vertex])
                taken |= atCell[slot / 3];
            if (taken == ulong.MaxValue)
                colours.Add([vertex]);
            else if (this[vertex].Length > 0)
                colours[BitOperations.TrailingZeroCount(~taken)].Add(vertex);
            foreach (int slot in this[vertex])
                atCell[slot / 3] |= ~taken & (taken + 1);
        }

        colours.RemoveAll(vertices => vertices.Count == 0);
    }
}
