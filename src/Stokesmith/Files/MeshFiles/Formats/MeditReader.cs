namespace Stokesmith.Files.MeshFiles.Formats;

/// <summary>Medit's .mesh: keywords, each followed by a count and its items in free format. Vertices are numbered from 1.</summary>
internal static class MeditReader
{
    public static RawMesh Read(Scanner scanner)
    {
        var mesh = new RawMesh(scanner, "Medit");
        var beforeVertices = new List<(string Keyword, int Position)>();
        int dimension = 0, order = 0;
        for (string keyword; (keyword = scanner.Word().ToLowerInvariant()) != "end";)
        {
            if (keyword.Length == 0)
            {
                // Many writers leave out the keyword End, but all end their last line. A file that does neither may be truncated.
                if (!scanner.EndsWithSpace)
                    mesh.Warnings.Add($"{scanner.Path}: the file stops in the middle of a line and has no End; it may be truncated");
                break;
            }

            if (!char.IsAsciiLetter(keyword[0]))
                throw scanner.Fault(
                    $"expected a keyword but found {Scanner.Quote(keyword)}; the section may hold more items than it declares");
            if (keyword == "dimension")
                dimension = scanner.Int("the dimension") is (2 or 3) and var value
                    ? value
                    : throw scanner.Fault("the dimension must be 2 or 3");
            else if (keyword == "vertices")
                ReadVertices(scanner, mesh, dimension);
            else if (ShapeOf(keyword) is null)
                Skip(scanner, keyword);
            else if (mesh.Nodes.Count > 0)
                ReadElements(scanner, mesh, keyword, ref order);
            else
            {
                beforeVertices.Add((keyword, scanner.Position));
                Skip(scanner, keyword);
            }
        }

        foreach (var (keyword, position) in beforeVertices)
        {
            scanner.Position = position;
            ReadElements(scanner, mesh, keyword, ref order);
            if (scanner.NumbersAhead() > 0)
                throw scanner.Fault("the section holds more items than it declares");
        }

        return mesh;
    }

    private static void ReadVertices(Scanner scanner, RawMesh mesh, int dimension)
    {
        if (dimension == 0)
            throw scanner.Fault("Dimension must come before Vertices");
        for (int count = scanner.Count("vertices", dimension + 1); count > 0; count--)
        {
            mesh.Nodes.Read(scanner, mesh.Nodes.Count + 1, hasZ: dimension == 3);
            scanner.Int("a vertex's label");
        }
    }

    // Gmsh 4.8 writes all nodes of a higher-order element under the plain keyword, so only the number of values tells the order.
    private static void ReadElements(Scanner scanner, RawMesh mesh, string keyword, ref int order)
    {
        var shape = ShapeOf(keyword)!;
        int count = scanner.Count(keyword, shape.Nodes + 1);
        if (count == 0)
            return;
        if (shape is { Kind.Dimension: 3, Order: > 1 } && keyword != "tetrahedrap2")
            throw scanner.Fault($"{Scanner.Quote(keyword)} cannot be read; save the mesh in Gmsh's format 4.1");
        if (shape.Order == 1 && order != 1 && Math.DivRem(scanner.NumbersAhead(), count) is (var values, 0))
            shape = RawShape.WithNodes(shape.Kind, values - 1, order == 0 ? null : order) ?? shape;
        if (order > 1 && shape.Order == 1 && shape.Corners > 2)
            throw scanner.Fault($"the elements before these {keyword} have more nodes than their corners, and these do not");
        order = shape.Order;
        mesh.ReadList(scanner, shape.Kind == ElementKind.Tetrahedron ? NodeOrder.OfVtk(shape) : new(shape), count, onePerLine: false);
    }

    private static RawShape? ShapeOf(string keyword)
    {
        var (name, order) = keyword is [.., 'p' or 'q', >= '1' and <= '4'] ? (keyword[..^2], keyword[^1] - '0') : (keyword, 1);
        var kind = name switch
        {
            "edges" => ElementKind.Line,
            "triangles" => ElementKind.Triangle,
            "quadrilaterals" or "quadrangles" => ElementKind.Quadrilateral,
            "tetrahedra" => ElementKind.Tetrahedron,
            "pyramids" => ElementKind.Pyramid,
            "prisms" or "pentahedra" => ElementKind.Prism,
            "hexahedra" or "hexaedra" => ElementKind.Hexahedron,
            _ => null,
        };
        return kind is null ? null : RawShape.Complete(kind, order);
    }

    private static void Skip(Scanner scanner, string keyword)
    {
        if (keyword.EndsWith("ordering", StringComparison.Ordinal))
            throw scanner.Fault("cells with their own order of nodes cannot be read; save the mesh in Gmsh's format 4.1");
        while (scanner.Peek() is >= 0 and var next && !char.IsAsciiLetter((char)next))
        {
            if (next == '"')
                scanner.RestOfLine();
            else
                scanner.Word();
        }
    }
}
