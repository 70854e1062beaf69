using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Elements.Systems;

/// <summary>
/// A continuous scalar space. Its unknowns are the vertices', then each edge's from its lower vertex on, then each cell's own.
/// </summary>
internal sealed class Space
{
    private readonly int[] cellUnknowns;

    // The number of unknowns on vertices and edges.
    private readonly int rimSize;

    public Space(Mesh mesh, Element element)
    {
        Mesh = mesh;
        Element = element;
        rimSize = mesh.VertexCount + mesh.EdgeCount * element.PerSide;
        Size = checked(rimSize + mesh.CellCount * element.InteriorCount);
        cellUnknowns = new int[checked(mesh.CellCount * element.Count)];
        Workers.For(mesh.CellCount, Number, 4096);
    }

    public Mesh Mesh { get; }

    public Element Element { get; }

    public int Size { get; }

    public ReadOnlySpan<int> CellUnknowns(int cell) => cellUnknowns.AsSpan(cell * Element.Count, Element.Count);

    public int EdgeUnknown(int edge, int j) => Mesh.VertexCount + edge * Element.PerSide + j;

    public void Gather(int cell, ReadOnlySpan<double> global, Span<double> local)
    {
        var unknowns = CellUnknowns(cell);
        for (int i = 0; i < unknowns.Length; i++)
            local[i] = global[unknowns[i]];
    }

    /// <summary>Calls <paramref name="visit"/> with (cell, node in the cell, unknown) once for every unknown, threaded.</summary>
    public void ForEachNode(Action<int, int, int> visit)
    {
        var owners = new int[Mesh.VertexCount];
        for (int cell = 0; cell < Mesh.CellCount; cell++)
        {
            foreach (int vertex in Mesh.CellVertices(cell))
                owners[vertex] = cell;
        }

        Workers.For(Mesh.CellCount, cell =>
        {
            for (int i = 0; i < Element.Count; i++)
            {
                if (Owns(cell, i, owners))
                    visit(cell, i, CellUnknowns(cell)[i]);
            }
        }, 256);
    }

    /// <summary>The unknowns of a boundary edge with their exact positions, both ends included, with the domain on their left.</summary>
    public (int Unknown, Point Position)[] BoundaryNodes(int edge)
    {
        int cell = Mesh.EdgeCells(edge).First, side = Mesh.SideOf(cell, edge);
        Point from = Mesh.Corner(cell, side), to = Mesh.Corner(cell, (side + 1) % Mesh.Corners);
        bool curved = Mesh.Tag(edge)?.Arc is not null;
        var nodes = new (int, Point)[Element.Degree + 1];
        for (int j = 0; j < nodes.Length; j++)
        {
            int i = Element.SideNode(side, j);
            var position = j == Element.Degree ? to
                : curved && j > 0 ? Mesh.Position(cell, Element.Nodes[i])
                : from + Element.Nodes[Element.SideNode(0, j)].X * (to - from);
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

    private bool Owns(int cell, int i, int[] vertexOwners) =>
        i < Mesh.Corners ? vertexOwners[Mesh.CellVertices(cell)[i]] == cell
        : i >= Element.RimCount || Mesh.EdgeCells(Mesh.CellEdges(cell)[(i - Mesh.Corners) / Element.PerSide]).First == cell;

    private void Number(int cell)
    {
        var unknowns = cellUnknowns.AsSpan(cell * Element.Count, Element.Count);
        var vertices = Mesh.CellVertices(cell);
        vertices.CopyTo(unknowns);
        for (int side = 0, at = Mesh.Corners; side < Mesh.Corners; side++)
        {
            bool forward = vertices[side] < vertices[(side + 1) % Mesh.Corners];
            for (int j = 0; j < Element.PerSide; j++)
                unknowns[at++] = EdgeUnknown(Mesh.CellEdges(cell)[side], forward ? j : Element.PerSide - 1 - j);
        }

        for (int j = 0; j < Element.InteriorCount; j++)
            unknowns[Element.RimCount + j] = rimSize + cell * Element.InteriorCount + j;
    }
}
