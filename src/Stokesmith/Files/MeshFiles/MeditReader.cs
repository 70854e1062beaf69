namespace Stokesmith.Files.MeshFiles;

/// <summary>Medit's .mesh: keywords, each followed by a count and its items in free format. Vertices are numbered from 1.</summary>
internal static class MeditReader
{
    private const int HighestOrder = 10;

    private static readonly string[] Solids = ["tetrahedra", "hexahedra", "hexaedra", "prisms", "pentahedra", "pyramids"];

    public static RawMesh Read(Scanner scanner)
    {
        var mesh = new RawMesh(scanner, "Medit");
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
            else if (ShapeOf(keyword) is { } shape)
                ReadElements(scanner, mesh, keyword, shape, ref order);
            else
                Skip(scanner, keyword);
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
    private static void ReadElements(Scanner scanner, RawMesh mesh, string keyword, RawShape shape, ref int order)
    {
        int count = scanner.Count(keyword, shape.Nodes + 1);
        if (count == 0)
            return;
        if (shape.Order == 1 && order != 1 && Math.DivRem(scanner.NumbersAhead(), count) is (var values, 0))
        {
            int known = order, corners = shape.Corners;
            shape = Enumerable.Range(1, HighestOrder)
                .Where(each => known == 0 || each == known)
                .SelectMany(each => new[] { RawShape.Complete(corners, each), RawShape.Incomplete(corners, corners == 2 ? 1 : each) })
                .FirstOrDefault(each => each.Nodes + 1 == values, shape);
        }

        if (order > 1 && shape.Order == 1 && shape.Corners > 2)
            throw scanner.Fault($"the elements before these {keyword} have more nodes than their corners, and these do not");
        order = shape.Order;
        mesh.ReadList(scanner, shape, count, onePerLine: false);
    }

    private static RawShape? ShapeOf(string keyword)
    {
        var (name, order) = keyword is [.., 'p' or 'q', >= '1' and <= '4'] ? (keyword[..^2], keyword[^1] - '0') : (keyword, 1);
        int corners = name switch { "edges" => 2, "triangles" => 3, "quadrilaterals" or "quadrangles" => 4, _ => 0 };
        return corners == 0 ? null : RawShape.Complete(corners, order);
    }

    private static void Skip(Scanner scanner, string keyword)
    {
        if (Solids.Any(solid => keyword.StartsWith(solid, StringComparison.Ordinal)) && scanner.Size("a count") != 0)
            throw scanner.Fault(MeshReader.ThreeDimensional("volume elements"));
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
