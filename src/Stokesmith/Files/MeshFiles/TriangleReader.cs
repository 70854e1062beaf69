namespace Stokesmith.Files.MeshFiles;

/// <summary>
/// Triangle's files, which share a name: vertices in .node (or in .poly), triangles in .ele, and marked edges in .poly or .edge.
/// Each item is a line that starts with its number; optional values at its end may be missing, and further ones are ignored.
/// </summary>
internal static class TriangleReader
{
    public static bool HasExtension(string path) => Path.GetExtension(path).ToLowerInvariant() is ".node" or ".ele" or ".poly" or ".edge";

    public static RawMesh Read(string path)
    {
        Scanner? nodes = Open(path, ".node"), poly = Open(path, ".poly");
        var cells = Open(path, ".ele") ?? throw Missing(path, ".ele", "triangles; `triangle -p NAME.poly` writes them to NAME.1.ele");
        var mesh = new RawMesh(cells, "Triangle");
        if (nodes is not null)
            ReadVertices(nodes, mesh.Nodes);
        if (poly is not null)
            ReadVertices(poly, nodes is null ? mesh.Nodes : new NodeTable());
        if (mesh.Nodes.Count == 0)
            throw Missing(path, ".node", "vertices");
        ReadTriangles(cells, mesh);
        if ((poly ?? Open(path, ".edge")) is { } edges)
            ReadEdges(mesh.LineSource = edges, mesh);
        return mesh;
    }

    private static Scanner? Open(string path, string extension)
    {
        string[] names = [Path.ChangeExtension(path, extension), Path.ChangeExtension(path, extension.ToUpperInvariant())];
        var scanner = names.FirstOrDefault(File.Exists) is { } name ? Scanner.Open(name) : null;
        scanner?.HasComments = true;
        return scanner;
    }

    private static InputException Missing(string path, string extension, string content) =>
        new($"a mesh of Triangle also needs '{Path.GetFileName(Path.ChangeExtension(path, extension))}' with its {content}", place: path);

    private static int Optional(Scanner scanner, string what, int otherwise) => scanner.AtLineEnd ? otherwise : scanner.Int(what);

    private static void ReadVertices(Scanner scanner, NodeTable nodes)
    {
        int count = scanner.Count("vertices", 3);
        if (Optional(scanner, "the dimension", 2) != 2)
            throw scanner.Fault(MeshReader.ThreeDimensional("a dimension other than 2"));
        for (scanner.RestOfLine(); count > 0; count--, scanner.RestOfLine())
        {
            long label = scanner.Size("a vertex number");
            int start = scanner.Last;
            nodes.Read(scanner, label, hasZ: false);
            if (scanner.HasLineEndSince(start))
                throw scanner.Fault("this line has too few values for a vertex", start);
        }
    }

    private static void ReadTriangles(Scanner scanner, RawMesh mesh)
    {
        int count = scanner.Count("triangles", 4), perTriangle = Optional(scanner, "the number of nodes of a triangle", 3);
        if (perTriangle is not (3 or 6))
            throw scanner.Fault(perTriangle is 4 or 10 ? MeshReader.ThreeDimensional("tetrahedra") : "a triangle must have 3 or 6 nodes");
        bool hasAttribute = Optional(scanner, "the number of attributes", 0) > 0;
        Span<int> nodes = stackalloc int[6];
        for (scanner.RestOfLine(); count > 0; count--, scanner.RestOfLine())
        {
            long label = scanner.Size("a triangle's number");
            int offset = scanner.Last;

            // The fourth to sixth nodes lie opposite the first to third.
            for (int k = 0; k < perTriangle; k++)
                nodes[k < 3 ? k : 3 + (k + 1) % 3] = ReadNode(scanner, mesh, "a triangle");
            double region = hasAttribute && !scanner.AtLineEnd ? scanner.Real("an attribute") : double.NaN;
            var groups = region == (int)region ? mesh.Regions.Only((int)region) : mesh.Regions.None;
            mesh.Add(RawShape.Complete(3, perTriangle / 3), nodes, groups, label, offset);
        }

        if (scanner.Word() is [>= '0' and <= '9', ..])
            throw scanner.Fault("the file holds more triangles than its first line declares");
    }

    private static void ReadEdges(Scanner scanner, RawMesh mesh)
    {
        int count = scanner.Count("edges", 3);
        bool hasMarkers = Optional(scanner, "the number of markers", 0) > 0;
        for (scanner.RestOfLine(); count > 0; count--, scanner.RestOfLine())
        {
            long label = scanner.Size("an edge's number");
            int offset = scanner.Last, from = ReadNode(scanner, mesh, "an edge"), to = ReadNode(scanner, mesh, "an edge");
            if (hasMarkers && Optional(scanner, "a marker", 0) is not 0 and var marker)
                mesh.Add(RawShape.Complete(2, 1), [from, to], mesh.Boundaries.Only(marker), label, offset);
        }
    }

    private static int ReadNode(Scanner scanner, RawMesh mesh, string item)
    {
        if (scanner.AtLineEnd)
            throw scanner.Fault($"this line has too few values for {item}{(scanner.AtEnd ? ": the file is truncated" : "")}");
        return mesh.Nodes.Find(scanner, scanner.Size("a vertex number"));
    }
}
