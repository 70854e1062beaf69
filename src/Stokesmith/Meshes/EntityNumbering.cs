using System.Runtime.InteropServices;
using Stokesmith.Geometry;

namespace Stokesmith.Meshes;

/// <summary>
/// Numbers the edges or the facets of a list of cells: by their lowest vertex, and then in the order in which the cells name them.
/// Checkpoints store states in this order, so it must not change.
/// </summary>
internal sealed class EntityNumbering
{
    private readonly int perCell, width;
    private readonly int[] ofCells, vertices, firstOfVertex;
    private int[]? cellCounts;

    public EntityNumbering(ReferenceCell reference, int dimension, int vertexCount, int[] cellVertices)
    {
        perCell = reference.Entities(dimension).Length;
        width = dimension + 1;

        // A slot is one entity of one cell, and its key is the list of its vertices in ascending order.
        int[] keys = Keys(reference.Entities(dimension), reference.VertexCount, cellVertices);
        ofCells = new int[keys.Length / width];
        firstOfVertex = new int[vertexCount + 1];
        var (starts, slots) = SlotsByLowestVertex(keys, vertexCount);

        // The entities that share their second vertex form a chain, from the latest back, so that few keys are compared.
        var found = new List<int>(slots.Length + 64);
        var earlier = new int[slots.Length];
        var latest = new int[vertexCount];
        Array.Fill(latest, -1);
        for (int low = 0; low < vertexCount; low++)
        {
            foreach (int slot in slots.AsSpan(starts[low], starts[low + 1] - starts[low]))
            {
                ReadOnlySpan<int> key = keys.AsSpan(slot * width, width);
                int entity = latest[key[1]];
                while (entity >= firstOfVertex[low] && !key.SequenceEqual(CollectionsMarshal.AsSpan(found).Slice(entity * width, width)))
                    entity = earlier[entity];
                if (entity < firstOfVertex[low])
                {
                    entity = Count++;
                    earlier[entity] = latest[key[1]];
                    latest[key[1]] = entity;
                    found.AddRange(key);
                }

                ofCells[slot] = entity;
            }

            firstOfVertex[low + 1] = Count;
        }

        vertices = [.. found];
    }

    public int Count { get; }

    /// <summary>A cell's entities, in the order of the reference cell.</summary>
    public ReadOnlySpan<int> OfCell(int cell) => ofCells.AsSpan(cell * perCell, perCell);

    /// <summary>An entity's vertices, in ascending order.</summary>
    public ReadOnlySpan<int> Vertices(int entity) => vertices.AsSpan(entity * width, width);

    /// <summary>How many cells share an entity.</summary>
    public int CellCount(int entity) => (cellCounts ??= CountCells())[entity];

    /// <summary>The entity with these vertices, which may come in any order, or −1.</summary>
    public int Find(params ReadOnlySpan<int> corners)
    {
        Span<int> key = stackalloc int[width];
        for (int i = 0; i < width; i++)
            Insert(key, i, corners[i]);
        for (int entity = firstOfVertex[key[0]]; entity < firstOfVertex[key[0] + 1]; entity++)
        {
            if (Vertices(entity).SequenceEqual(key))
                return entity;
        }

        return -1;
    }

    // Adds a vertex to the sorted ones that are already in the key.
    private static void Insert(Span<int> key, int sorted, int vertex)
    {
        int at = sorted;
        for (; at > 0 && key[at - 1] > vertex; at--)
            key[at] = key[at - 1];
        key[at] = vertex;
    }

    private int[] CountCells()
    {
        var counts = new int[Count];
        foreach (int entity in ofCells)
            counts[entity]++;
        return counts;
    }

    private int[] Keys(int[][] entities, int corners, int[] cellVertices)
    {
        var keys = new int[cellVertices.Length / corners * perCell * width];
        for (int first = 0, at = 0; first < cellVertices.Length; first += corners)
        {
            foreach (int[] entity in entities)
            {
                for (int i = 0; i < width; i++)
                    Insert(keys.AsSpan(at, width), i, cellVertices[first + entity[i]]);
                at += width;
            }
        }

        return keys;
    }

    private (int[] Starts, int[] Slots) SlotsByLowestVertex(int[] keys, int vertexCount)
    {
        var starts = new int[vertexCount + 1];
        var slots = new int[ofCells.Length];
        for (int slot = 0; slot < slots.Length; slot++)
            starts[keys[slot * width]]++;
        for (int vertex = 0; vertex < vertexCount; vertex++)
            starts[vertex + 1] += starts[vertex];
        for (int slot = slots.Length - 1; slot >= 0; slot--)
            slots[--starts[keys[slot * width]]] = slot;
        return (starts, slots);
    }
}
