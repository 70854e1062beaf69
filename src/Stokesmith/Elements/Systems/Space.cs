using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Elements.Systems;

/// <summary>
/// A continuous scalar space. Its unknowns are numbered entity by entity, from the vertices to the cells' interiors, and inside
/// an entity as <see cref="Element.RimOrder"/> says. Checkpoints store states in this order.
/// </summary>
internal sealed class Space
{
    private readonly int[] cellUnknowns;

    // Where the unknowns on the entities of each dimension start.
    private readonly int[] starts;

    /// <remarks>Both sides of a periodic boundary have the same unknowns.</remarks>
    public Space(Mesh mesh, Element element)
    {
        Mesh = mesh;
        Element = element;
        starts = new int[mesh.Dimension + 1];
        for (int dimension = 0; dimension <= mesh.Dimension; dimension++)
        {
            starts[dimension] = Size;
            Size = checked(Size + mesh.GluedCount(dimension) * element.NodesPerEntity(dimension));
        }

        cellUnknowns = new int[checked(mesh.CellCount * element.Count)];
        Workers.For(mesh.CellCount, Number, 4096);
    }

    public Mesh Mesh { get; }

    public Element Element { get; }

    public int Size { get; }

    public ReadOnlySpan<int> CellUnknowns(int cell) => cellUnknowns.AsSpan(cell * Element.Count, Element.Count);

    /// <summary>Unknown j inside the vertex, edge, facet or cell that has this glued number.</summary>
    public int Unknown(int dimension, int entity, int j) => starts[dimension] + entity * Element.NodesPerEntity(dimension) + j;

    public void Gather(int cell, ReadOnlySpan<double> global, Span<double> local)
    {
        var unknowns = CellUnknowns(cell);
        for (int i = 0; i < unknowns.Length; i++)
            local[i] = global[unknowns[i]];
    }

    /// <summary>Calls <paramref name="visit"/> with (cell, node in the cell, unknown) once for every unknown, threaded.</summary>
    public void ForEachNode(Action<int, int, int> visit)
    {
        // A vertex belongs to the last cell that has it, and any other node of the rim to the first.
        var owners = new int[starts[^1]];
        Array.Fill(owners, -1);
        for (int cell = 0; cell < Mesh.CellCount; cell++)
        {
            foreach (int unknown in CellUnknowns(cell)[..Element.RimCount])
            {
                if (unknown < starts[1] || owners[unknown] < 0)
                    owners[unknown] = cell;
            }
        }

        Workers.For(Mesh.CellCount, cell =>
        {
            var unknowns = CellUnknowns(cell);
            for (int i = 0; i < unknowns.Length; i++)
            {
                if (i >= Element.RimCount || owners[unknowns[i]] == cell)
                    visit(cell, i, unknowns[i]);
            }
        }, 256);
    }

    /// <summary>The unknowns on a boundary facet, with those on its rim, and their exact positions.</summary>
    public (int Unknown, Point Position)[] BoundaryNodes(int facet)
    {
        int cell = Mesh.FacetCells(facet).First, side = Mesh.SideOf(cell, facet), vertices = Mesh.Reference.VertexCount;
        bool isCurved = Mesh.BendsFacet(facet);
        int[] local = Element.SideNodes(side), corners = Mesh.Reference.Facet(side);
        double[] hats = Element.Lagrange(Mesh.Reference, 1).Tabulate(Element.NodeRule).Values;

        // Only the facet's own vertices are used, so that a node stays exactly on a facet that is normal to an axis.
        Point OnStraight(int i)
        {
            Point origin = Mesh.Corner(cell, corners[0]), position = origin;
            foreach (int corner in corners.AsSpan(1))
                position += hats[i * vertices + corner] * (Mesh.Corner(cell, corner) - origin);
            return position;
        }

        var nodes = new (int, Point)[local.Length];
        for (int j = 0; j < nodes.Length; j++)
        {
            int i = local[j];
            var position = i < vertices ? Mesh.Corner(cell, i) : isCurved ? Mesh.Position(cell, Element.Nodes[i]) : OnStraight(i);
            nodes[j] = (CellUnknowns(cell)[i], position);
        }

        return nodes;
    }

    /// <summary>Interpolates a function of <paramref name="source"/>, a space on the same mesh, in reference coordinates.</summary>
    public void Interpolate(Space source, ReadOnlySpan<double> values, Span<double> result)
    {
        var table = source.Element.Tabulate(Element.NodeRule);
        Span<double> local = stackalloc double[source.Element.Count];
        for (int cell = 0; cell < Mesh.CellCount; cell++)
        {
            source.Gather(cell, values, local);
            var unknowns = CellUnknowns(cell);
            for (int i = 0; i < unknowns.Length; i++)
                result[unknowns[i]] = table.Value(i, local);
        }
    }

    private void Number(int cell)
    {
        var unknowns = cellUnknowns.AsSpan(cell * Element.Count, Element.Count);
        int[] order = Element.RimOrder(Mesh.Orientation(cell));
        for (int dimension = 0, at = 0; at < order.Length; dimension++)
        {
            foreach (int entity in Mesh.CellEntities(dimension, cell))
            {
                for (int j = 0; j < Element.NodesPerEntity(dimension); j++)
                    unknowns[order[at++]] = Unknown(dimension, Mesh.GluedNumber(dimension, entity), j);
            }
        }

        for (int j = 0; j < Element.InteriorCount; j++)
            unknowns[order.Length + j] = Unknown(Mesh.Dimension, cell, j);
    }
}
