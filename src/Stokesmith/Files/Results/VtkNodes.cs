using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Files.Results;

/// <summary>
/// The equally spaced nodes of a mesh's cells of one order, listed per cell in VTK's order. Each has one number: the vertices come
/// first, then the nodes inside edges, those inside the facets of a solid, and those inside cells.
/// </summary>
internal sealed class VtkNodes
{
    private readonly Mesh mesh;
    private readonly int order;

    // By dimension: how many nodes lie inside one entity, and the number of the first such node.
    private readonly int[] perEntity, first;
    private readonly NodeSlot[]?[] slotsByOrientation;

    public VtkNodes(Mesh mesh, int order)
    {
        this.mesh = mesh;
        this.order = order;
        Reference = VtkOrder.Of(mesh.Reference, order);
        slotsByOrientation = new NodeSlot[]?[1 << mesh.Reference.EdgeCount];
        perEntity = new int[mesh.Dimension + 1];
        first = new int[mesh.Dimension + 1];
        foreach (var slot in Slots(orientation: 0))
            perEntity[slot.Dimension] += slot.Entity == 0 ? 1 : 0;
        for (int dimension = 0; dimension <= mesh.Dimension; dimension++)
        {
            first[dimension] = Count;
            Count += perEntity[dimension] * mesh.EntityCount(dimension);
        }
    }

    public int Count { get; }

    /// <summary>The nodes of the reference cell.</summary>
    public Point[] Reference { get; }

    /// <summary>Linear and quadratic cells have their own types, which more programs read than the general Lagrange ones.</summary>
    public byte CellType => (byte)(mesh.Dimension == 3 ? order switch { 1 => 10, 2 => 24, _ => 71 }
        : mesh.Reference.IsSimplex ? order switch { 1 => 5, 2 => 22, _ => 69 }
        : order switch { 1 => 9, 2 => 28, _ => 70 });

    public void OfCell(int cell, Span<int> nodes)
    {
        int orientation = mesh.Reference.Orientation(mesh.CellVertices(cell));
        var slots = slotsByOrientation[orientation] ??= Slots(orientation);
        for (int i = 0; i < slots.Length; i++)
        {
            var (dimension, entity, index) = slots[i];
            int number = dimension == mesh.Dimension ? cell : mesh.CellEntities(dimension, cell)[entity];
            nodes[i] = first[dimension] + perEntity[dimension] * number + index;
        }
    }

    private NodeSlot[] Slots(int orientation)
    {
        var slots = new NodeSlot[Reference.Length];
        var hats = new Jet[mesh.Reference.VertexCount];
        for (int i = 0, inner = 0; i < slots.Length; i++)
        {
            Element.Lagrange(mesh.Reference, 1).Evaluate(Reference[i], hats);
            slots[i] = OnRim(hats, orientation) ?? new NodeSlot(mesh.Dimension, 0, inner++);
        }

        return slots;
    }

    // A node lies inside the entity whose vertices' hat functions do not vanish there. Their values, taken in the order of the vertices'
    // numbers in the mesh, are the same from every cell around that entity.
    private NodeSlot? OnRim(Jet[] hats, int orientation)
    {
        int[] support = [.. Enumerable.Range(0, hats.Length).Where(vertex => hats[vertex].Value > 1e-9)];
        int dimension = support.Length - 1;
        if (dimension >= mesh.Dimension)
            return null;
        int entity = Array.FindIndex(mesh.Reference.Entities(dimension), vertices => !vertices.Except(support).Any());
        int[] ranks = mesh.Reference.Ranks(support, orientation), weights = new int[support.Length];
        for (int i = 0; i < support.Length; i++)
            weights[ranks[i]] = (int)Math.Round(order * hats[support[i]].Value);
        bool Matches(int[] point) => point.SequenceEqual(weights);
        return new NodeSlot(dimension, entity, SimplexLattice.Inner(support.Length, order).FindIndex(Matches));
    }

    /// <summary>A node is the one of this index inside the cell's entity of this dimension and number.</summary>
    private sealed record NodeSlot(int Dimension, int Entity, int Index);
}
