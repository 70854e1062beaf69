using Stokesmith.Meshes;
using static Stokesmith.Files.MeshFiles.ElementKind;

namespace Stokesmith.Files.MeshFiles.Formats;

/// <summary>The universal file of I-DEAS, which Salome writes: numbered datasets, each between two lines that hold −1.</summary>
internal sealed class UnvReader(Scanner scanner)
{
    private const int Units = 164, Nodes = 2411, OlderNodes = 781, Elements = 2412;
    private const int NodeEntity = 7, ElementEntity = 8;

    private readonly RawMesh mesh = new(scanner, "UNV");
    private readonly Dictionary<(int Descriptor, int Nodes), NodeOrder?> orders = [];

    public static RawMesh Read(Scanner scanner) => new UnvReader(scanner).ReadDatasets();

    // The older datasets of groups give two numbers for each member, and the newer ones four.
    private static int ValuesOfMember(int dataset) => dataset switch
    {
        2417 or 2429 or 2430 or 2432 => 2,
        2435 or 2452 or 2467 or 2477 => 4,
        _ => 0,
    };

    // A parabolic element lists its nodes around its base, then those of its upright edges, then around its top.
    private static NodeOrder? OrderOf(int descriptor, int nodes) => (descriptor, nodes) switch
    {
        (11 or (>= 21 and <= 25), 3) => new(Line, "0 01 1"),
        (11 or (>= 21 and <= 25), _) => AsInGmsh(Line, nodes),
        (41 or 51 or 61 or 74 or 81 or 91, _) => AsInGmsh(Triangle, nodes),
        (44 or 54 or 64 or 71 or 84 or 94, _) => AsInGmsh(Quadrilateral, nodes),
        (42 or 52 or 62 or 72 or 82 or 92, 6) => new(Triangle, "0 01 1 12 2 20"),
        (45 or 55 or 65 or 75 or 85 or 95, 8) => new(Quadrilateral, "0 01 1 12 2 23 3 30"),
        (45 or 55 or 65 or 75 or 85 or 95, 9) => new(Quadrilateral, "0 01 1 12 2 23 3 30 0123"),
        (111, _) => AsInGmsh(Tetrahedron, nodes),
        (101 or 112, _) => AsInGmsh(Prism, nodes),
        (104 or 115, _) => AsInGmsh(Hexahedron, nodes),
        (118, 10) => new(Tetrahedron, "0 01 1 12 2 20 03 13 23 3"),
        (114, 13) => new(Pyramid, "0 01 1 12 2 23 3 30 04 14 24 34 4"),
        (113, 15) => new(Prism, "0 01 1 12 2 20 03 14 25 3 34 4 45 5 53"),
        (116, 20) => new(Hexahedron, "0 01 1 12 2 23 3 30 04 15 26 37 4 45 5 56 6 67 7 74"),
        (122 or 161, > 0 and <= RawShape.MostNodes) => new(RawShape.Complete(Vertex)),
        _ => null,
    };

    // Gmsh writes the elements for which the format has no descriptor under the linear one, with all their nodes in its own order.
    private static NodeOrder? AsInGmsh(ElementKind kind, int nodes) => RawShape.WithNodes(kind, nodes) is { } shape ? new(shape) : null;

    private RawMesh ReadDatasets()
    {
        var groups = new List<(int Position, int Values)>();
        while (!scanner.AtEnd)
        {
            if (!AtDelimiter())
                throw scanner.Fault($"expected the line -1 that starts a dataset but found {Scanner.Quote(scanner.Word())}");
            int dataset = scanner.Int("a dataset's number");
            scanner.RestOfLine();
            if (ValuesOfMember(dataset) > 0)
                groups.Add((scanner.Position, ValuesOfMember(dataset)));
            if (dataset == Units)
                ReadUnit();
            if (dataset is Nodes or OlderNodes)
                ReadNodes();
            else if (dataset == Elements)
                ReadElements();
            else
                Skip(dataset);
        }

        var sets = new NamedSets(mesh);
        foreach (var (position, values) in groups)
        {
            scanner.Position = position;
            while (!AtDelimiter())
                ReadGroup(sets, values);
        }

        sets.ResolveNodeSets();
        return mesh;
    }

    // This moves past the line −1, if that comes next.
    private bool AtDelimiter()
    {
        if (scanner.Peek() != '-' || !scanner.Rest.StartsWith("-1"u8))
            return false;
        int start = scanner.Position;
        if (scanner.Word() == "-1" && scanner.AtLineEnd)
            return true;
        scanner.Position = start;
        return false;
    }

    // A −1 that ends in the tenth column is a value of the dataset; its end has it in the sixth.
    private void Skip(int dataset)
    {
        for (; !scanner.AtEnd; scanner.RestOfLine())
        {
            if (!scanner.IsIndentedBy(8) && AtDelimiter())
                return;
        }

        throw scanner.Fault(FormattableString.Invariant($"the dataset {dataset} has no end: the file is truncated"), scanner.Position);
    }

    // The second line starts with the number of the file's units of length in a metre.
    private void ReadUnit()
    {
        scanner.SkipLine();
        double factor = scanner.Real("the factor of lengths");
        mesh.Unit = factor > 0 && double.IsFinite(factor) ? 1 / factor : null;
        scanner.RestOfLine();
    }

    private void ReadNodes()
    {
        while (!AtDelimiter())
        {
            long label = scanner.Size("a node number");
            scanner.RestOfLine();
            mesh.Nodes.Read(scanner, label, hasZ: true);
            scanner.EndRecord("a node");
        }
    }

    private void ReadElements()
    {
        Span<int> nodes = stackalloc int[RawShape.MostNodes];
        while (!AtDelimiter())
        {
            long label = scanner.Size("an element number");
            int offset = scanner.Last, descriptor = scanner.Int("an element's descriptor");
            SkipValues(3);
            int count = scanner.Count("nodes", 1);
            scanner.EndRecord("an element's first line");
            if (!orders.TryGetValue((descriptor, count), out var order))
                orders[(descriptor, count)] = order = OrderOf(descriptor, count);
            if (order is null)
                throw scanner.Fault(FormattableString.Invariant($"elements with the descriptor {descriptor} and {count} nodes cannot be ")
                    + "read; export linear or quadratic edges, faces and volumes only", offset);

            // A beam has a line with its orientation and its cross sections.
            SkipValues(order.Shape.Kind == Line ? 3 : 0);
            for (int k = 0; k < count; k++)
                nodes[order[k]] = mesh.Nodes.Find(scanner, scanner.Size("a node number"));
            scanner.EndRecord("an element");
            mesh.Add(order.Shape, nodes, mesh.GroupsOf(order.Shape.Kind.Dimension).None, label, offset);
        }
    }

    private void ReadGroup(NamedSets sets, int values)
    {
        int number = scanner.Int("a group's number");
        SkipValues(6);
        int count = scanner.Count("members", values);
        scanner.EndRecord("a group's first line");
        scanner.Peek();
        var group = new Group(scanner.RestOfLineAsText().Trim(), number);
        var nodes = new List<long>();
        for (; count > 0; count--)
        {
            int entity = scanner.Int("a member's type");
            long label = scanner.Size("a member's number");
            SkipValues(values - 2);
            if (entity == ElementEntity)
                sets.AddElement(group, label);
            else if (entity == NodeEntity)
                nodes.Add(label);
        }

        sets.AddNodes(group, nodes);
    }

    private void SkipValues(int count)
    {
        for (int i = 0; i < count; i++)
            scanner.Size("a value");
    }
}
