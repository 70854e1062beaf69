using Stokesmith.Geometry;

namespace Stokesmith.Files.MeshFiles.Formats;

/// <summary>
/// The files of Triangle and of TetGen, which share a name: vertices in .node (or in .poly), cells in .ele, and marked facets in .poly,
/// .edge or .face. Each item is a line that starts with its number; optional values at its end may be missing. Further ones are ignored.
/// </summary>
internal static class TriangleReader
{
    public static bool HasExtension(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".node" or ".ele" or ".poly" or ".edge" or ".face";

    public static RawMesh Read(string path)
    {
        var nodes = Open(path, ".node");
        bool isSolid = nodes is not null && DimensionOf(nodes) == 3;
        var poly = isSolid ? null : Open(path, ".poly");
        var cells = Open(path, ".ele")
            ?? throw Missing(path, ".ele", "cells; `triangle -p NAME.poly` or `tetgen -p NAME.poly` writes them to NAME.1.ele");
        var mesh = new RawMesh(cells, isSolid ? "TetGen" : "Triangle");
        if (nodes is not null)
            ReadVertices(nodes, mesh.Nodes, isSolid);
        if (poly is not null)
            ReadVertices(poly, nodes is null ? mesh.Nodes : new NodeTable(), isSolid);
        if (mesh.Nodes.Count == 0)
            throw Missing(path, ".node", "vertices");
        int order = ReadCells(cells, mesh, isSolid ? ElementKind.Tetrahedron : ElementKind.Triangle);
        if ((isSolid ? Open(path, ".face") : poly ?? Open(path, ".edge")) is { } facets)
            ReadFacets(mesh.FacetSource = facets, mesh, isSolid ? ElementKind.Triangle : ElementKind.Line, order);
        return mesh;
    }

    private static Scanner? Open(string path, string extension)
    {
        string[] names = [Path.ChangeExtension(path, extension), Path.ChangeExtension(path, extension.ToUpperInvariant())];
        var scanner = names.FirstOrDefault(InputFiles.Exists) is { } name ? Scanner.Open(name) : null;
        scanner?.CommentMark = '#';
        return scanner;
    }

    private static InputException Missing(string path, string extension, string content) => new(
        $"a mesh of Triangle or TetGen also needs '{Path.GetFileName(Path.ChangeExtension(path, extension))}' with its {content}",
        place: path);

    private static int Optional(Scanner scanner, string what, int otherwise) => scanner.AtLineEnd ? otherwise : scanner.Int(what);

    private static int DimensionOf(Scanner scanner)
    {
        scanner.Word();
        int dimension = Optional(scanner, "the dimension", 2);
        scanner.Rewind();
        return dimension;
    }

    private static void ReadVertices(Scanner scanner, NodeTable nodes, bool isSolid)
    {
        int count = scanner.Count("vertices", 3);
        if (Optional(scanner, "the dimension", 2) != (isSolid ? 3 : 2))
            throw scanner.Fault("the dimension must be 2, or 3 in TetGen's .node file");
        for (scanner.RestOfLine(); count > 0; count--, scanner.RestOfLine())
        {
            long label = scanner.Size("a vertex number");
            int start = scanner.Last;
            nodes.Read(scanner, label, hasZ: isSolid);
            if (scanner.HasLineEndSince(start))
                throw scanner.Fault("this line has too few values for a vertex", start);
        }
    }

    // This gives the order of the cells.
    private static int ReadCells(Scanner scanner, RawMesh mesh, ElementKind kind)
    {
        int corners = kind.Corners.Length, count = scanner.Count("cells", 1 + corners);
        if (RawShape.WithNodes(kind, Optional(scanner, "the number of nodes of a cell", corners)) is not { Order: <= 2 } shape)
            throw scanner.Fault($"a {kind.Name} must have {corners} or {corners + kind.Edges.Length} nodes, as the vertices have "
                + $"{kind.Dimension} coordinates");
        bool hasAttribute = Optional(scanner, "the number of attributes", 0) > 0;
        var order = shape is { Corners: 3, Order: 2 } ? new NodeOrder(kind, "0 1 2 12 20 01") : new NodeOrder(shape);
        var regions = mesh.GroupsOf(kind.Dimension);
        string item = $"a {kind.Name}";
        int fractions = 0, firstFraction = 0;
        Span<int> nodes = stackalloc int[shape.Nodes];
        for (scanner.RestOfLine(); count > 0; count--, scanner.RestOfLine())
        {
            long label = scanner.Size("a cell's number");
            int offset = scanner.Last;
            for (int k = 0; k < nodes.Length; k++)
                nodes[order[k]] = ReadNode(scanner, mesh, item);
            if (shape is { Corners: 4, Order: 2 })
                SortMidpoints(mesh.Nodes, nodes);
            double? region = hasAttribute && !scanner.AtLineEnd ? scanner.Real("an attribute") : null;
            bool isWhole = region is { } value && value == (int)value;
            if (region is not null && !isWhole && fractions++ == 0)
                firstFraction = scanner.Last;
            mesh.Add(shape, nodes, isWhole ? regions.Only((int)region!) : regions.None, label, offset);
        }

        if (scanner.Word() is [>= '0' and <= '9', ..])
            throw scanner.Fault("the file holds more cells than its first line declares");
        if (fractions > 0)
        {
            scanner.Position = firstFraction;
            mesh.Warnings.Add($"{scanner.Place(firstFraction)}: the attribute {Scanner.Quote(scanner.Word())} is no whole number, so its "
                + $"cell is in no region{RawMesh.Likewise(fractions)}; number the regions with whole numbers");
        }

        return shape.Order;
    }

    // TetGen puts its further nodes in the middle of the edges, so their places tell their order, whichever version wrote them.
    private static void SortMidpoints(NodeTable table, Span<int> nodes)
    {
        var edges = ElementKind.Tetrahedron.Edges;
        for (int place = 4; place < nodes.Length; place++)
        {
            var middle = Point.Midpoint(table[nodes[edges[place - 4][0]]], table[nodes[edges[place - 4][1]]]);
            for (int other = place + 1; other < nodes.Length; other++)
            {
                if ((table[nodes[other]] - middle).Length < (table[nodes[place]] - middle).Length)
                    (nodes[place], nodes[other]) = (nodes[other], nodes[place]);
            }
        }
    }

    private static void ReadFacets(Scanner scanner, RawMesh mesh, ElementKind kind, int order)
    {
        var shape = RawShape.Complete(kind);
        bool areFaces = kind.Dimension == 2;
        int count = scanner.Count(areFaces ? "faces" : "edges", 1 + shape.Nodes);
        bool hasMarkers = Optional(scanner, "the number of markers", 0) > 0;
        Span<int> nodes = stackalloc int[shape.Nodes];
        for (scanner.RestOfLine(); count > 0; count--, scanner.RestOfLine())
        {
            long label = scanner.Size(areFaces ? "a face's number" : "an edge's number");
            int offset = scanner.Last;
            for (int k = 0; k < nodes.Length; k++)
                nodes[k] = ReadNode(scanner, mesh, areFaces ? "a face" : "an edge");

            // A face of the second order may list three more nodes before its marker. After the marker come at most two cells.
            for (int skipped = areFaces && order == 2 && scanner.WordsLeft() > 3 ? 3 : 0; skipped > 0; skipped--)
                scanner.Word();
            if (hasMarkers && Optional(scanner, "a marker", 0) is not 0 and var marker)
                mesh.Add(shape, nodes, mesh.GroupsOf(kind.Dimension).Only(marker), label, offset);
        }
    }

    private static int ReadNode(Scanner scanner, RawMesh mesh, string item)
    {
        if (scanner.AtLineEnd)
            throw scanner.Fault($"this line has too few values for {item}{(scanner.AtEnd ? ": the file is truncated" : "")}");
        return mesh.Nodes.Find(scanner, scanner.Size("a vertex number"));
    }
}
