using System.Text;

namespace Stokesmith.Files.MeshFiles;

/// <summary>What Gmsh's formats 2 and 4.1 have in common: the header, the sections, the names and the element types.</summary>
internal abstract class GmshReader(Scanner scanner, RawMesh mesh, bool isBinary)
{
    private const string Export = "save it as version 4.1 or 2.2 with `gmsh FILE -save -format msh41 -o NEW.msh`";

    // These are Gmsh's type numbers for the orders 1, 2 and so on. A zero marks an order that has no such type.
    private static readonly byte[] LineTypes = [1, 8, 26, 27, 28, 62, 63, 64, 65, 66];
    private static readonly byte[] TriangleTypes = [2, 9, 21, 23, 25, 42, 43, 44, 45, 46];
    private static readonly byte[] QuadrilateralTypes = [3, 10, 36, 37, 38, 47, 48, 49, 50, 51];
    private static readonly byte[] IncompleteTriangleTypes = [0, 0, 20, 22, 24, 52, 53, 54, 55, 56];
    private static readonly byte[] IncompleteQuadrilateralTypes = [0, 16, 39, 40, 41, 57, 58, 59, 60, 61];

    protected Scanner Scanner => scanner;

    protected RawMesh Mesh => mesh;

    protected bool IsBinary => isBinary;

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
            AdviceIfEmpty =
                "mesh with `gmsh -2`, and add a Physical Surface: once there are physical groups, Gmsh saves only their elements",
        };
        GmshReader reader = version < 3 ? new Gmsh2Reader(scanner, mesh, isBinary) : new Gmsh4Reader(scanner, mesh, isBinary);
        reader.ReadSections();
        return mesh;
    }

    /// <summary>Reads the content of a section; false if it is none that the mesh needs.</summary>
    protected abstract bool ReadSection(string name);

    /// <summary>The shape of the element type that was just read.</summary>
    protected RawShape ShapeOf(int type)
    {
        if (type == 15)
            return RawShape.Complete(1, 1);
        for (int order = 1; order <= LineTypes.Length && type > 0; order++)
        {
            int i = order - 1, corners = type == LineTypes[i] ? 2 : type == TriangleTypes[i] ? 3 : type == QuadrilateralTypes[i] ? 4 : 0;
            if (corners > 0)
                return RawShape.Complete(corners, order);
            if (type == IncompleteTriangleTypes[i] || type == IncompleteQuadrilateralTypes[i])
                return RawShape.Incomplete(type == IncompleteTriangleTypes[i] ? 3 : 4, order);
        }

        bool isSolid = type is (>= 4 and <= 7) or (>= 11 and <= 14) or (>= 17 and <= 19)
            or (>= 29 and <= 33) or (>= 71 and <= 83) or (>= 90 and <= 132) or 137;
        throw scanner.Fault(isSolid
            ? MeshReader.ThreeDimensional("volume elements")
            : FormattableString.Invariant($"element type {type} is no point, line, triangle or quadrilateral"));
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
            Mesh.HasPeriodicLinks |= section == "$Periodic";
            if (section == "$PhysicalNames" ? ReadNames() : ReadSection(section))
                Close(scanner, section);
            else
                Skip(scanner, section);
        }

        if (!hasElements)
            throw scanner.Fault("the file ends without $Elements: it is truncated, or was saved before meshing");
    }

    // The names are text even in a binary file. A name is all that stands between the first and the last quote of its line.
    private bool ReadNames()
    {
        for (int count = scanner.Count("names", 3); count > 0; count--)
        {
            int dimension = scanner.Int("a group's dimension"), number = Math.Abs(scanner.Int("a group's number"));
            string name = TextFile.Decode(scanner.RestOfLine()).Trim();
            name = name is ['"', .., '"'] ? name[1..^1].Trim() : name;
            if (dimension is 1 or 2 && name.Length > 0)
                (dimension == 1 ? mesh.Boundaries : mesh.Regions).Names[number] = name;
        }

        return true;
    }
}
