using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Ordering;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;

namespace Stokesmith.Elements.Systems;

/// <summary>
/// The unknowns that remain when cell interiors are condensed, grouped by vertex and edge as the sparse solver wants them.
/// </summary>
internal sealed class RimNumbering
{
    // Higher degrees want smaller leaves, and have too few cells for the ordering to matter.
    private const int MostSharingPerEdge = 5;

    private static readonly ConditionalWeakTable<Mesh, SharedDissection> Dissections = [], DissectionsWithEdges = [];

    private readonly Mesh mesh;

    // For each combination of side directions: the cell's local unknowns in the pattern's order, then its interior ones.
    private readonly int[][] localOrders;

    public RimNumbering(ProductSpace space)
    {
        mesh = space.Mesh;
        int fields = space.Components.Length, perEdge = space.Components.Sum(field => field.Element.PerSide);
        LocalCount = mesh.Corners * (fields + perEdge);
        Unknowns = new int[mesh.VertexCount * fields + mesh.EdgeCount * perEdge];
        int at = 0;
        for (int vertex = 0; vertex < mesh.VertexCount; vertex++)
        {
            for (int f = 0; f < fields; f++)
                Unknowns[at++] = space.Offsets[f] + vertex;
        }

        for (int edge = 0; edge < mesh.EdgeCount; edge++)
        {
            for (int f = 0; f < fields; f++)
            {
                for (int j = 0; j < space.Components[f].Element.PerSide; j++)
                    Unknowns[at++] = space.Offsets[f] + space.Components[f].EdgeUnknown(edge, j);
            }
        }

        localOrders = new int[1 << mesh.Corners][];
        for (int reversed = 0; reversed < localOrders.Length; reversed++)
            localOrders[reversed] = LocalOrder(space, reversed);
        Pattern = BuildPattern(fields, perEdge);
    }

    public SparsePattern Pattern { get; }

    /// <summary>For each of the pattern's unknowns, its number in the space.</summary>
    public int[] Unknowns { get; }

    /// <summary>The number of a cell's unknowns on its vertices and edges.</summary>
    public int LocalCount { get; }

    /// <summary>A cell's local unknowns: those of the rim in the pattern's order, then the interior ones.</summary>
    public int[] LocalOrder(int cell)
    {
        var vertices = mesh.CellVertices(cell);
        int reversed = 0;
        for (int side = 0; side < vertices.Length; side++)
            reversed |= vertices[side] > vertices[(side + 1) % vertices.Length] ? 1 << side : 0;
        return localOrders[reversed];
    }

    private int[] LocalOrder(ProductSpace space, int reversed)
    {
        var order = new List<int>();
        for (int corner = 0; corner < mesh.Corners; corner++)
        {
            for (int f = 0; f < space.Components.Length; f++)
                order.Add(space.LocalOffsets[f] + corner);
        }

        for (int side = 0; side < mesh.Corners; side++)
        {
            for (int f = 0; f < space.Components.Length; f++)
            {
                var element = space.Components[f].Element;
                for (int j = 1; j < element.Degree; j++)
                    order.Add(space.LocalOffsets[f] + element.SideNode(side, (reversed >> side & 1) == 0 ? j : element.Degree - j));
            }
        }

        for (int f = 0; f < space.Components.Length; f++)
        {
            for (int i = space.Components[f].Element.RimCount; i < space.Components[f].Element.Count; i++)
                order.Add(space.LocalOffsets[f] + i);
        }

        return [.. order];
    }

    private SparsePattern BuildPattern(int perVertex, int perEdge)
    {
        int vertices = mesh.VertexCount, nodes = vertices + (perEdge > 0 ? mesh.EdgeCount : 0);
        var nodeStarts = new int[nodes + 1];
        var coordinates = new double[2 * nodes];
        for (int node = 0; node < nodes; node++)
        {
            (coordinates[2 * node], coordinates[2 * node + 1]) = node < vertices ? mesh.Vertices[node] : mesh.EdgeMidpoint(node - vertices);
            nodeStarts[node + 1] = nodeStarts[node] + (node < vertices ? perVertex : perEdge);
        }

        int perCell = perEdge > 0 ? 2 * mesh.Corners : mesh.Corners;
        var cellStarts = new int[mesh.CellCount + 1];
        var cellNodes = new int[mesh.CellCount * perCell];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            cellStarts[cell + 1] = (cell + 1) * perCell;
            mesh.CellVertices(cell).CopyTo(cellNodes.AsSpan(cell * perCell));
            for (int i = mesh.Corners; i < perCell; i++)
                cellNodes[cell * perCell + i] = vertices + mesh.CellEdges(cell)[i - mesh.Corners];
        }

        var dissection = perEdge > MostSharingPerEdge ? null : Shared(perEdge > 0);
        return new SparsePattern(nodeStarts, cellStarts, cellNodes, coordinates, dissection);
    }

    // The flow, its enrichment and its stream function are all ordered as Taylor–Hood elements of degree 2 would be.
    private SharedDissection Shared(bool withEdges)
    {
        int vertices = mesh.VertexCount;
        return (withEdges ? DissectionsWithEdges : Dissections).GetValue(mesh, _ => new SharedDissection(node => node < vertices ? 3 : 2));
    }
}
