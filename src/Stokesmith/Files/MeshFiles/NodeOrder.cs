using Stokesmith.Geometry;
using static Stokesmith.Files.MeshFiles.ElementKind;

namespace Stokesmith.Files.MeshFiles;

/// <summary>The order in which a format lists the nodes of an element.</summary>
internal sealed class NodeOrder
{
    private readonly int[]? places;

    /// <summary>Gmsh's order. All formats list the corners of a linear element like this, or as its mirror image.</summary>
    public NodeOrder(RawShape shape) => Shape = shape;

    /// <summary>An element of the second order. Each node is named by the corners in whose middle it lies, as in "0 01 1".</summary>
    public NodeOrder(ElementKind kind, string nodes)
    {
        var between = Digits(nodes);
        Shape = RawShape.WithNodes(kind, between.Length, order: 2)!;
        places = new int[between.Length];
        for (int i = 0; i < places.Length; i++)
        {
            Point sum = default;
            foreach (int corner in between[i])
                sum += kind.Corners[corner];
            places[i] = Shape.Lattice.IndexOf(2 * sum / between[i].Length);
        }
    }

    public RawShape Shape { get; }

    /// <summary>The place in Gmsh's order of the node that is listed at this one.</summary>
    public int this[int listed] => places is null ? listed : places[listed];

    /// <summary>The order of VTK's quadratic cells, which Abaqus and Medit share up to the nodes of the edges.</summary>
    public static NodeOrder OfVtk(RawShape shape) => (shape.Kind.Dimension, shape.Order, shape.Nodes) switch
    {
        (3, 2, 10) => new(Tetrahedron, "0 1 2 3 01 12 20 03 13 23"),
        (3, 2, 13) => new(Pyramid, "0 1 2 3 4 01 12 23 30 04 14 24 34"),
        (3, 2, 15) => new(Prism, "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25"),
        (3, 2, 18) => new(Prism, "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 0143 1254 2035"),
        (3, 2, 20) => new(Hexahedron, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37"),
        (3, 2, 27) => new(Hexahedron, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 2376 0123 4567 01234567"),
        _ => new(shape),
    };
}
