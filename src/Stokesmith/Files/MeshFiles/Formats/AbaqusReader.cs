using System.Text.RegularExpressions;
using Stokesmith.Geometry;
using static Stokesmith.Files.MeshFiles.ElementKind;

namespace Stokesmith.Files.MeshFiles.Formats;

/// <summary>The nodes and elements of an input file of Abaqus or CalculiX, which may lie in one instance of a part.</summary>
internal sealed partial class AbaqusReader(Scanner scanner)
{
    private const string Flatten = "write one flat file with all nodes and elements, without parts and assemblies";

    private readonly RawMesh mesh = new(scanner, "Abaqus");
    private readonly AbaqusSets sets = new(scanner);

    public static RawMesh Read(Scanner scanner)
    {
        scanner.CommentMark = null;
        scanner.Separator = ',';
        return new AbaqusReader(scanner).ReadBlocks();
    }

    // The name of a type is its family, its number of nodes and some letters for its variant. Beams give their order instead.
    private static (ElementKind Kind, int Nodes)? KindOf(string type)
    {
        var match = TypeName().Match(type.ToUpperInvariant());
        int nodes = match.Groups["nodes"] is { Success: true } digits ? int.Parse(digits.ValueSpan, provider: null) : 0;
        return match switch
        {
            _ when match.Groups["solid"].Success => nodes switch
            {
                4 or 10 => (Tetrahedron, nodes),
                5 or 13 or 14 => (Pyramid, nodes),
                6 or 15 or 18 => (Prism, nodes),
                8 or 20 or 27 => (Hexahedron, nodes),
                _ => null,
            },
            _ when match.Groups["sheet"].Success => nodes switch
            {
                3 or 6 => (Triangle, nodes),
                65 => (Triangle, 6),
                4 or 8 or 9 => (Quadrilateral, nodes),
                _ => null,
            },
            _ when match.Groups["truss"].Success && nodes is 2 or 3 => (Line, nodes),
            _ when match.Groups["beam"].Success && nodes is >= 1 and <= 3 => (Line, nodes == 2 ? 3 : 2),
            _ when match.Groups["other"].Success => (Vertex, 1),
            _ => null,
        };
    }

    // Gmsh writes the elements for which the format has no type under the linear one, with all their nodes in its own order.
    private static NodeOrder? OrderOf(ElementKind kind, int nominal, int count) => RawShape.WithNodes(kind, count) switch
    {
        null => null,
        var shape when count != nominal => count > nominal ? new(shape) : null,
        { Nodes: 3 } when kind == Line => new(Line, "0 01 1"),
        { Nodes: 27 } => new(Hexahedron, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 01234567 0123 4567 0154 1265 2376 3047"),
        var shape => NodeOrder.OfVtk(shape),
    };

    [GeneratedRegex(
        "^((?<solid>(D|A|F|E|DC)?C3D|SC)|(?<sheet>CPS|CPEG?|(D|A)?CAX|CGAX|(D|A|DC)C2D|STRI|D?S|(SF)?M3D|R3D)|(?<truss>T[23]D|R2D|DC1D)"
        + "|(?<beam>B[23]))(?<nodes>[0-9]{1,2})|^(?<other>MASS|ROTARYI|SPRING|DASHPOT|CONN|DCOUP)")]
    private static partial Regex TypeName();

    private RawMesh ReadBlocks()
    {
        var blocks = AbaqusBlock.Index(scanner);
        blocks.ForEach(RefuseUnknownGeometry);
        var instance = OnlyInstance(blocks);

        // The assembly's own nodes and elements are reference points and connectors, with numbers of their own.
        if (instance is not null)
        {
            blocks.RemoveAll(block => (block.IsOfAssembly && block.Keyword is "NODE" or "ELEMENT")
                || (block.Part is { } part && !part.Equals(instance["PART"], StringComparison.OrdinalIgnoreCase)));
        }

        blocks.FindAll(block => block.Keyword == "NODE").ForEach(ReadNodes);
        if (instance is not null)
            Position(instance);
        blocks.FindAll(block => block.Keyword == "ELEMENT").ForEach(ReadElements);
        sets.Apply(blocks, mesh);
        if (!scanner.EndsWithSpace && blocks is [.., { Keyword: "NODE" or "ELEMENT" or "ELSET" or "NSET" or "SURFACE" }])
            mesh.Warnings.Add($"{scanner.Path}: the file stops in the middle of a line; it may be truncated");
        return mesh;
    }

    private void RefuseUnknownGeometry(AbaqusBlock block)
    {
        scanner.Position = block.Data;
        if (block.Keyword == "INCLUDE" || (block.Keyword is "NODE" or "ELEMENT" && block["INPUT"] is not null))
            throw scanner.Fault($"other files are not read; name the one that holds the mesh, or {Flatten}", block.Offset);
        if (block.Keyword is "NGEN" or "NFILL" or "NCOPY" or "NMAP" or "ELGEN" or "ELCOPY"
            || (block.Keyword == "SYSTEM" && AbaqusBlock.NextData(scanner))
            || (block.Keyword == "NODE" && block["SYSTEM"] is not (null or "R" or "r")))
            throw scanner.Fault("generated nodes or elements and other coordinates cannot be read; list all in x, y, z", block.Offset);
    }

    private AbaqusBlock? OnlyInstance(List<AbaqusBlock> blocks)
    {
        var instances = blocks.FindAll(block => block.Keyword == "INSTANCE");
        var bodies = instances.Count > 0 ? instances : blocks.FindAll(block => block.Keyword == "PART");
        return bodies.Count > 1
            ? throw scanner.Fault($"several parts or instances share no nodes; merge the fluid's into one, or {Flatten}", bodies[1].Offset)
            : instances.FirstOrDefault();
    }

    // An instance is shifted by its first line, and then turned about the line between two points by the angle in its second.
    private void Position(AbaqusBlock instance)
    {
        scanner.Position = instance.Data;
        if (!AbaqusBlock.NextData(scanner))
            return;
        var shift = ReadPoint();
        mesh.Nodes.Move(point => point + shift);
        if (!AbaqusBlock.NextData(scanner))
            return;
        Point origin = ReadPoint(), axis = ReadPoint() - origin;
        var (sine, cosine) = double.SinCosPi(scanner.Coordinate() / 180);
        axis = axis.Length > 0 ? axis / axis.Length : throw scanner.Fault("the two points of the axis of rotation must differ");
        mesh.Nodes.Move(point => origin + cosine * (point - origin) + sine * Point.VectorProduct(axis, point - origin)
            + (1 - cosine) * axis.Dot(point - origin) * axis);
    }

    private Point ReadPoint() => new(Coordinate(), Coordinate(), Coordinate());

    private double Coordinate() => scanner.AtLineEnd ? 0 : scanner.Coordinate();

    private void ReadNodes(AbaqusBlock block)
    {
        var set = sets.OfNodes(block["NSET"], block);
        for (scanner.Position = block.Data; AbaqusBlock.NextData(scanner); scanner.RestOfLine())
        {
            int start = scanner.Position;
            long label = scanner.Size("a node number");
            mesh.Nodes.Add(scanner, label, new(Field(), Field(), Field()));

            // The three further values that a node may have are a normal.
            if (scanner.WordsLeft() is not (0 or 3))
                throw scanner.Fault("this line has too many values for a node; write decimals with a point", start);
            set?.Add(label);
        }
    }

    // An empty field between two commas is zero.
    private double Field()
    {
        var rest = scanner.Rest.TrimStart(" \t"u8);
        if (rest is not [(byte)',', .. var after] || after.TrimStart(" \t"u8) is not [(byte)',', ..])
            return Coordinate();
        scanner.Position += scanner.Rest.Length - after.Length;
        return 0;
    }

    private void ReadElements(AbaqusBlock block)
    {
        string type = block["TYPE"] ?? "";
        var (kind, nominal) = KindOf(type) ?? throw scanner.Fault(
            $"the element type {Scanner.Quote(type)} cannot be read; use continuum elements such as CPS3 or C3D10", block.Offset);
        if (kind == Vertex)
            return;
        var set = sets.OfElements(block["ELSET"], block);
        Span<int> listed = stackalloc int[RawShape.MostNodes], nodes = stackalloc int[RawShape.MostNodes];
        NodeOrder? order = null;
        for (scanner.Position = block.Data; AbaqusBlock.NextData(scanner);)
        {
            long label = scanner.Size("an element number");
            int offset = scanner.Last, count = 0;
            while (count < listed.Length && HasNode(count, nominal))
                listed[count++] = mesh.Nodes.Find(scanner, scanner.Size("a node number"));

            // A beam may end with a node that gives its orientation.
            count = kind == Line && count == nominal + 1 && type[0] is 'B' or 'b' ? nominal : count;
            order ??= OrderOf(kind, nominal, count);
            if (order?.Shape.Nodes != count)
                throw scanner.Fault($"this element of type {Scanner.Quote(type)} has {count} nodes, too few or too many", offset);
            for (int k = 0; k < count; k++)
                nodes[order[k]] = listed[k];
            mesh.Add(order.Shape, nodes, mesh.GroupsOf(kind.Dimension).None, label, offset);
            set?.Add(label);
        }
    }

    // An element goes on in the next line if its own ends with a comma, though some writers also put one after the last node.
    private bool HasNode(int count, int nominal)
    {
        bool hasComma = scanner.Rest.TrimStart(" \t"u8) is [(byte)',', ..];
        return !scanner.AtLineEnd || (count != nominal && (hasComma || count < nominal) && AbaqusBlock.NextData(scanner));
    }
}
