using Stokesmith.Meshes;
using static Stokesmith.Files.MeshFiles.ElementKind;

namespace Stokesmith.Files.MeshFiles.Formats;

/// <summary>SU2's mesh: lines KEY= VALUE, some followed by a list. Points are numbered from 0, and elements have VTK's types.</summary>
internal sealed class Su2Reader(Scanner scanner)
{
    private readonly RawMesh mesh = new(scanner, "SU2");
    private readonly List<(int Position, int Count, Group? Marker)> lists = [];
    private readonly Dictionary<(int Type, int Values), NodeOrder?> orders = [];
    private int dimension;

    /// <summary>Whether the file starts like one of SU2. The scanner is left ready for it.</summary>
    public static bool Recognises(Scanner scanner)
    {
        scanner.CommentMark = '%';
        scanner.Separator = '=';
        bool isOurs = scanner.Word().ToUpperInvariant() is "NDIME" or "NZONE" or "IZONE" or "NELEM" or "NPOIN";
        scanner.Rewind();
        scanner.Separator = isOurs ? '=' : ' ';
        return isOurs;
    }

    public static RawMesh Read(Scanner scanner) => new Su2Reader(scanner).ReadSections();

    // A line may end with the element's own number. The types from 21 on are quadratic ones, which Gmsh writes.
    private static NodeOrder? OrderOf(int type, int values)
    {
        var (kind, nodes) = type switch
        {
            3 => (Line, 2),
            5 => (Triangle, 3),
            9 => (Quadrilateral, 4),
            10 => (Tetrahedron, 4),
            12 => (Hexahedron, 8),
            13 => (Prism, 6),
            14 => (Pyramid, 5),
            21 => (Line, 3),
            22 => (Triangle, 6),
            23 => (Quadrilateral, 8),
            28 => (Quadrilateral, 9),
            24 => (Tetrahedron, 10),
            25 => (Hexahedron, 20),
            29 => (Hexahedron, 27),
            26 => (Prism, 15),
            32 => (Prism, 18),
            27 => (Pyramid, 13),
            _ => (null, 0),
        };
        return kind is not null && values - nodes is 0 or 1 ? NodeOrder.OfVtk(RawShape.WithNodes(kind, nodes)!) : null;
    }

    private RawMesh ReadSections()
    {
        Group? marker = null;
        int? markers = null;

        // What follows the last marker, such as boxes for deforming the mesh, has no part in it.
        while (!(markers == 0 && mesh.Nodes.Count > 0 && lists.Exists(list => list.Marker is null))
            && scanner.Word().ToUpperInvariant() is { Length: > 0 } key)
        {
            switch (key)
            {
                case "NZONE" when scanner.Int("the number of zones") > 1:
                    throw scanner.Fault("a mesh of several zones cannot be read; save the fluid's zone in a file of its own");
                case "NDIME":
                    dimension = scanner.Int("the dimension") is (2 or 3) and var value
                        ? value
                        : throw scanner.Fault("the dimension must be 2 or 3");
                    break;
                case "NPOIN":
                    ReadPoints();
                    break;
                case "NELEM":
                    NoteList(null);
                    break;
                case "NMARK":
                    markers = scanner.Count("markers", 2);
                    break;
                case "MARKER_TAG":
                    marker = new Group(scanner.RestOfLineAsText().Split('%')[0].Trim().TrimStart('=').Trim());
                    break;
                case "MARKER_ELEMS":
                    NoteList(marker is { Name.Length: > 0 } ? marker : throw scanner.Fault("a MARKER_TAG with a name must come first"));
                    marker = null;
                    markers--;
                    break;
                case [not (>= 'A' and <= 'Z'), ..]:
                    throw scanner.Fault(
                        $"expected a keyword but found {Scanner.Quote(key)}; the section may hold more items than it declares");
            }

            scanner.RestOfLine();
        }

        if (markers != 0)
            throw scanner.Fault("the file ends without the markers that NMARK declares, or without NMARK: it may be truncated");
        if (scanner.Word() is "MARKER_TAG" or [>= '0' and <= '9', ..])
            throw scanner.Fault("the file holds more markers or items than it declares");
        foreach (var (position, count, group) in lists)
            ReadElements(position, count, group);
        return mesh;
    }

    private void ReadPoints()
    {
        if (dimension == 0)
            throw scanner.Fault("NDIME must come before NPOIN");
        for (int count = scanner.Count("points", dimension); count > 0; count--)
        {
            scanner.RestOfLine();
            scanner.Peek();
            int start = scanner.Position;
            mesh.Nodes.Read(scanner, mesh.Nodes.Count, hasZ: dimension == 3);
            if (scanner.HasLineEndSince(start))
                throw scanner.Fault("this line has too few values for a point", start);
        }
    }

    // The elements usually come before their points, so they are read afterwards.
    private void NoteList(Group? marker)
    {
        int count = scanner.Count("elements", 3);
        scanner.RestOfLine();
        lists.Add((scanner.Position, count, marker));
        for (int i = 0; i < count; i++)
        {
            if (scanner.Peek() is < '0' or > '9')
                scanner.Int("an element's type");
            scanner.RestOfLine();
        }
    }

    private void ReadElements(int position, int count, Group? marker)
    {
        scanner.Position = position;
        int wanted = marker is null ? dimension : dimension - 1;
        if (wanted < 1)
            throw scanner.Fault("the file has no NDIME", position);
        var groups = marker is null ? mesh.GroupsOf(wanted).None : mesh.GroupsOf(wanted).Only(marker);
        Span<int> nodes = stackalloc int[27];
        for (int i = 0; i < count; i++, scanner.RestOfLine())
        {
            int type = scanner.Int("an element's type"), offset = scanner.Last, values = scanner.WordsLeft();
            if (!orders.TryGetValue((type, values), out var order))
                orders[(type, values)] = order = OrderOf(type, values);
            if (order?.Shape.Kind.Dimension != wanted)
                throw scanner.Fault(FormattableString.Invariant($"the type {type} with {values} values is no ")
                    + FormattableString.Invariant($"{(marker is null ? "cell" : "side of a cell")} in {dimension} dimensions"));
            for (int k = 0; k < order.Shape.Nodes; k++)
                nodes[order[k]] = mesh.Nodes.Find(scanner, scanner.Size("a point's number"));
            mesh.Add(order.Shape, nodes, groups, i, offset);
        }
    }
}
