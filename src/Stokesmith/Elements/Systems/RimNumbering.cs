using Stokesmith.Algebra.Sparse;
using Stokesmith.Meshes;

namespace Stokesmith.Elements.Systems;

/// <summary>
/// The unknowns that remain when cell interiors are condensed. The sparse solver wants them in groups that share their cells:
/// each vertex, edge or facet that has unknowns is one node of the pattern. A rank keeps only its part of them.
/// </summary>
internal sealed class RimNumbering
{
    // With more unknowns on an edge the dissection needs smaller leaves than the shared one has, and costs little beside the factors.
    private const int MostSharingPerEdge = 5;

    private readonly ProductSpace space;
    private readonly Mesh mesh;

    // The unknowns of all components on one entity, for each dimension that has any.
    private readonly List<int> perEntity = [];

    // By the cell's orientation, each found on first use.
    private readonly int[]?[] localOrders;

    public RimNumbering(ProductSpace space)
    {
        this.space = space;
        mesh = space.Mesh;
        localOrders = new int[1 << mesh.Reference.EdgeCount][];
        int size = 0;
        for (int dimension = 0; dimension < mesh.Dimension; dimension++)
        {
            int count = 0;
            foreach (var component in space.Components)
                count += component.Element.NodesPerEntity(dimension);
            if (count == 0)
                break;
            perEntity.Add(count);
            LocalCount += count * mesh.Reference.Entities(dimension).Length;
            size += count * mesh.GluedCount(dimension);
        }

        Pattern = BuildPattern();
        Unknowns = ListUnknowns(size);
        if (!Pattern.Overlap.IsShared)
            return;
        var part = new int[Pattern.Size];
        for (int i = 0; i < part.Length; i++)
            part[i] = Unknowns[Pattern.Overlap.PlaceOf(i)];
        Unknowns = part;
    }

    public SparsePattern Pattern { get; }

    /// <summary>For each of the pattern's unknowns, its number in the space.</summary>
    public int[] Unknowns { get; }

    /// <summary>The number of a cell's unknowns on its rim.</summary>
    public int LocalCount { get; }

    /// <summary>A cell's local unknowns: those of the rim in the pattern's order, then the interior ones.</summary>
    public int[] LocalOrder(int cell)
    {
        int orientation = mesh.Orientation(cell);
        return localOrders[orientation] ??= OrderLocally(orientation);
    }

    private int[] ListUnknowns(int size)
    {
        var unknowns = new int[size];
        for (int dimension = 0, at = 0; dimension < perEntity.Count; dimension++)
        {
            for (int entity = 0, entities = mesh.GluedCount(dimension); entity < entities; entity++)
            {
                for (int c = 0; c < space.Components.Length; c++)
                {
                    var component = space.Components[c];
                    for (int j = 0; j < component.Element.NodesPerEntity(dimension); j++)
                        unknowns[at++] = space.Offsets[c] + component.Unknown(dimension, entity, j);
                }
            }
        }

        return unknowns;
    }

    private int[] OrderLocally(int orientation)
    {
        var order = new List<int>();
        var taken = new int[space.Components.Length];
        for (int dimension = 0; dimension < perEntity.Count; dimension++)
        {
            for (int entity = 0; entity < mesh.Reference.Entities(dimension).Length; entity++)
            {
                for (int c = 0; c < taken.Length; c++)
                {
                    var element = space.Components[c].Element;
                    for (int j = 0; j < element.NodesPerEntity(dimension); j++)
                        order.Add(space.LocalOffsets[c] + element.RimOrder(orientation)[taken[c]++]);
                }
            }
        }

        for (int c = 0; c < taken.Length; c++)
        {
            for (int i = taken[c]; i < space.Components[c].Element.Count; i++)
                order.Add(space.LocalOffsets[c] + i);
        }

        return [.. order];
    }

    private SparsePattern BuildPattern()
    {
        var firstNodes = new int[perEntity.Count + 1];
        int perCell = 0;
        for (int dimension = 0; dimension < perEntity.Count; dimension++)
        {
            firstNodes[dimension + 1] = firstNodes[dimension] + mesh.GluedCount(dimension);
            perCell += mesh.Reference.Entities(dimension).Length;
        }

        var nodeStarts = new int[firstNodes[^1] + 1];
        var coordinates = new double[mesh.Dimension * firstNodes[^1]];
        for (int dimension = 0, node = 0; dimension < perEntity.Count; dimension++)
        {
            for (int number = 0; node < firstNodes[dimension + 1]; number++, node++)
            {
                int entity = mesh.Periodicity?.Representative(dimension, number) ?? number;
                var centre = dimension == 0 ? mesh.Vertices[entity] : dimension == 1 ? mesh.EdgeMidpoint(entity) : mesh.FacetCentre(entity);
                for (int axis = 0; axis < mesh.Dimension; axis++)
                    coordinates[node * mesh.Dimension + axis] = centre[axis];
                nodeStarts[node + 1] = nodeStarts[node] + perEntity[dimension];
            }
        }

        var cellStarts = new int[mesh.CellCount + 1];
        var cellNodes = new int[mesh.CellCount * perCell];
        for (int cell = 0, at = 0; at < cellNodes.Length; cell++)
        {
            for (int dimension = 0; dimension < perEntity.Count; dimension++)
            {
                foreach (int entity in mesh.CellEntities(dimension, cell))
                    cellNodes[at++] = firstNodes[dimension] + mesh.GluedNumber(dimension, entity);
            }

            cellStarts[cell + 1] = at;
        }

        if (mesh.Share is { IsWhole: false } share)
            return share.PartOfPattern(nodeStarts, cellStarts, cellNodes);
        bool shares = perEntity.Count == 1 || perEntity[1] <= MostSharingPerEdge;
        return new SparsePattern(nodeStarts, cellStarts, cellNodes, coordinates, shares ? mesh.Orderings.UpTo(perEntity.Count - 1) : null);
    }
}
