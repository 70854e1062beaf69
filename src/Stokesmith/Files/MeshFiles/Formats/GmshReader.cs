using System.Text;
using Stokesmith.Meshes;

namespace Stokesmith.Files.MeshFiles.Formats;

/// <summary>What Gmsh's formats 2 and 4.1 have in common: the header, the sections, the names and the element types.</summary>
internal abstract class GmshReader(Scanner scanner, RawMesh mesh, bool isBinary)
{
    private const string Export = "save it as version 4.1 or 2.2 with `gmsh FILE -save -format msh41 -o NEW.msh`";

    // These are Gmsh's type numbers for the orders 1, 2 and so on. A zero marks an order that has no such type.
    private static readonly (ElementKind Kind, byte[] Complete, byte[] Incomplete)[] Types =
    [
        (ElementKind.Vertex, [15], []),
        (ElementKind.Line, [1, 8, 26, 27, 28, 62, 63, 64, 65, 66], []),
        (ElementKind.Triangle, [2, 9, 21, 23, 25, 42, 43, 44, 45, 46], [0, 0, 20, 22, 24, 52, 53, 54, 55, 56]),
        (ElementKind.Quadrilateral, [3, 10, 36, 37, 38, 47, 48, 49, 50, 51], [0, 16, 39, 40, 41, 57, 58, 59, 60, 61]),
        (ElementKind.Tetrahedron, [4, 11, 29, 30, 31, 71, 72, 73, 74, 75], [0, 0, 137, 32, 33, 79, 80, 81, 82, 83]),
        (ElementKind.Pyramid, [7, 14, 118, 119, 120, 121, 122, 123, 124], [0, 19, 125, 126, 127, 128, 129, 130, 131]),
        (ElementKind.Prism, [6, 13, 90, 91, 106, 107, 108, 109, 110], [0, 18, 111, 112, 113, 114, 115, 116, 117]),
        (ElementKind.Hexahedron, [5, 12, 92, 93, 94, 95, 96, 97, 98], [0, 17, 99, 100, 101, 102, 103, 104, 105]),
    ];

    private readonly RawShape?[] shapeOfType = new RawShape?[byte.MaxValue + 1];

    protected Scanner Scanner => scanner;

    protected RawMesh Mesh => mesh;

    protected bool IsBinary => isBinary;

    protected virtual bool HasBinaryLinks => false;

    public static RawMesh Read(Scanner scanner)
    {
        for (string section; (section = scanner.Word()) != "$MeshFormat";)
        {
            if (section is "$NOD" or "$Nodes" or "")
                throw scanner.Fault($"this Gmsh file has no $MeshFormat, as in version 1; {Export}");
            Skip(scanner, section);
        }

        double version = scanner.Real("the format's version");
        if (version is not (2 or 2.1 or 2.2 or 4.1))
            throw scanner.Fault(FormattableString.Invariant($"Gmsh's format {version:0.0#} cannot be read; {Export}"));
        bool isBinary = scanner.Int("0 for text or 1 for binary") != 0;
        int size = scanner.Int("the size of a number");
        if (isBinary)
            ReadByteOrder(scanner, size, version);
        Close(scanner, "$MeshFormat");

        var mesh = new RawMesh(scanner, FormattableString.Invariant($"Gmsh {version:0.0} {(isBinary ? "binary" : "ASCII")}"))
        {
            AdviceIfEmpty = "mesh with `gmsh -2` or `gmsh -3`, and add a Physical Surface or a Physical Volume: "
                + "once there are physical groups, Gmsh saves only their elements",
        };
        GmshReader reader = version < 3 ? new Gmsh2Reader(scanner, mesh, isBinary) : new Gmsh4Reader(scanner, mesh, isBinary);
        reader.ReadSections();
        return mesh;
    }

    /// <summary>Reads the content of a section; false if it is none that the mesh needs.</summary>
    protected abstract bool ReadSection(string name);

    /// <summary>Reads past the transformation of a periodic link, and gives the number of its pairs of nodes.</summary>
    protected abstract int ReadTransformation();

    /// <summary>The shape of the element type that was just read.</summary>
    protected RawShape ShapeOf(int type) =>
        (type is > 0 and <= byte.MaxValue ? shapeOfType[type] ??= FindShape((byte)type) : null) ?? throw scanner.Fault(
            FormattableString.Invariant($"element type {type} is no point, line, triangle, quadrilateral, tetrahedron, ")
            + "pyramid, prism or hexahedron");

    private static RawShape? FindShape(byte type)
    {
        foreach (var (kind, complete, incomplete) in Types)
        {
            if (complete.AsSpan().IndexOf(type) + 1 is > 0 and var order)
                return RawShape.Complete(kind, order);
            if (incomplete.AsSpan().IndexOf(type) + 1 is > 0 and var orderOfEdges)
                return RawShape.Incomplete(kind, orderOfEdges);
        }

        return null;
    }

    private static void ReadByteOrder(Scanner scanner, int size, double version)
    {
        if (size != 8 && (size != 4 || version < 3))
            throw scanner.Fault("binary numbers of this size cannot be read; save the mesh as text");
        scanner.SizeBytes = version < 3 ? 4 : size;
        scanner.StartBinary();
        int one = scanner.Int("the byte-order mark");
        if (one is not (1 or 1 << 24))
            throw scanner.Fault("the header says binary, but the binary number 1 does not follow it");
        scanner.SwapsBytes = one != 1;
    }

    private static void Skip(Scanner scanner, string section)
    {
        if (section is not ['$', _, ..] || section.StartsWith("$End", StringComparison.Ordinal))
            throw scanner.Fault($"expected a section such as $Nodes but found {Scanner.Quote(section)}");
        if (!scanner.SkipTo(Encoding.UTF8.GetBytes("$End" + section[1..])))
            throw scanner.Fault($"the section {Scanner.Quote(section)} has no end: the file is truncated");
        scanner.Word();
    }

    private static void Close(Scanner scanner, string section)
    {
        scanner.StartText();
        string expected = "$End" + section[1..], found = scanner.Word();
        if (found == expected)
            return;
        throw scanner.Fault(scanner.AtEnd
            ? $"the file ends without {expected}: it is truncated"
            : $"expected {expected} but found {Scanner.Quote(found)}; the section may hold more items than it declares");
    }

    private void ReadSections()
    {
        bool hasElements = false;
        while (scanner.Word() is { Length: > 0 } section)
        {
            hasElements |= section == "$Elements";
            if (section == "$Periodic")
                PeekAtLinks();
            if (section == "$PhysicalNames" ? ReadNames() : ReadSection(section))
                Close(scanner, section);
            else
                Skip(scanner, section);
        }

        if (!hasElements)
            throw scanner.Fault("the file ends without $Elements: it is truncated, or was saved before meshing");
    }

    // The links only serve a warning, so a section that cannot be understood is no reason to refuse the mesh.
    private void PeekAtLinks()
    {
        int start = scanner.Position;
        mesh.PeriodicLinks ??= [];
        try
        {
            if (HasBinaryLinks)
                scanner.StartBinary();
            for (int links = scanner.Count("periodic links", 4); links > 0; links--)
                ReadLink(mesh.PeriodicLinks);
        }
        catch (InputException)
        {
            mesh.PeriodicLinks.Clear();
        }

        scanner.StartText();
        scanner.Position = start;
    }

    private void ReadLink(List<(int Dimension, int Node, int Original)> links)
    {
        int dimension = scanner.Int("an entity's dimension");
        scanner.Int("an entity's number");
        scanner.Int("an entity's number");
        bool isKept = false;
        for (int pairs = ReadTransformation(); pairs > 0; pairs--)
        {
            int node = mesh.Nodes.IndexOf(scanner.Size("a node number")), original = mesh.Nodes.IndexOf(scanner.Size("a node number"));
            if (isKept || node < 0 || original < 0)
                continue;
            links.Add((dimension, node, original));
            isKept = true;
        }
    }

    // The names are text even in a binary file. A name is all that stands between the first and the last quote of its line.
    private bool ReadNames()
    {
        for (int count = scanner.Count("names", 3); count > 0; count--)
        {
            int dimension = scanner.Int("a group's dimension"), number = Math.Abs(scanner.Int("a group's number"));
            string name = scanner.RestOfLineAsText().Trim();
            name = name is ['"', .., '"'] ? name[1..^1].Trim() : name;
            if (dimension is >= 1 and <= 3 && name.Length > 0)
                mesh.GroupsOf(dimension).Declared[number] = new Group(name, number);
        }

        return true;
    }
}
