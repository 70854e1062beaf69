using System.Globalization;
using System.Text;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Geometry;

namespace Stokesmith.Tests.Files.MeshFiles;

/// <summary>Small mesh files. The named ones hold the rectangle [0, 2] × [0, 1] with its left side in group 7.</summary>
internal static class MeshSamples
{
    public const string Gmsh2 = """
        $MeshFormat
        2.2 0 8
        $EndMeshFormat
        $PhysicalNames
        2
        1 7 "entrée d'eau"
        2 7 "fluid"
        $EndPhysicalNames
        $Nodes
        7
        40 0 0 0
        3 1 0 0
        900000000000 2 0 0
        11 2 1 0
        12 1 1 0
        5 0 1 0
        6 9 9 9
        $EndNodes
        $Elements
        5
        1 15 2 7 1 6
        2 1 2 7 1 40 5
        3 3 2 7 1 40 3 12 5
        4 2 2 7 1 3 900000000000 11
        5 2 4 7 1 1 -2 3 12 11
        $EndElements

        """;

    // Numbers carry their binary type: i for int, s for size_t, d for double.
    private const string TypedGmsh4 = """
        $Entities
        s1 s1 s1 s0
        i1 d0 d0 d0 s0
        i4 d0 d0 d0 d0 d1 d0 s1 i-7 s2 i1 i-1
        i1 d0 d0 d0 d2 d1 d0 s1 i7 s1 i4
        $EndEntities
        $Nodes
        s2 s6 s1 s60
        i1 i4 i1 s2
        s60
        s1
        d0 d1 d0 d1
        d0 d0 d0 d0
        i2 i1 i0 s4
        s2
        s3
        s4
        s5
        d1 d0 d0
        d2 d0 d0
        d2 d1 d0
        d1 d1 d0
        $EndNodes
        $Elements
        s3 s4 s1 s4
        i1 i4 i1 s1
        s1 s1 s60
        i2 i1 i3 s1
        s2 s1 s2 s5 s60
        i2 i1 i2 s2
        s3 s2 s3 s4
        s4 s2 s5 s4
        $EndElements
        """;

    private const string TypedGmsh2 = """
        $Nodes
        6
        i1 d0 d0 d0 i2 d1 d0 d0 i3 d2 d0 d0 i4 d2 d1 d0 i5 d1 d1 d0 i6 d0 d1 d0
        $EndNodes
        $Elements
        4
        i1 i1 i2 i1 i7 i1 i1 i6
        i3 i1 i2 i2 i7 i1 i1 i2 i5 i6
        i2 i2 i2 i3 i7 i1 i2 i3 i4 i4 i7 i1 i2 i5 i4
        $EndElements
        """;

    public const string FreeFem = "6 4 1\n0 0 7\n1 0 0\n2 0 0\n2 1 0\n1 1 0\n0 1 7\n1 2 5 0\n1 5 6 0\n2 3 4 0\n2 5 4 0\n6 1 7\n";

    public const string Medit = """
        MeshVersionFormatted 2
        # A comment
        Dimension
        2
        Identifier
        "Triangles 3"
        Vertices 6
        0 0 1  1 0 1  2.0D+00 0 1
        2 1 1  1 1 1  0 1 1
        Corners 1 1
        Edges 1
        6 1 7
        Triangles 2
        2 3 4 0  2 5 4 0
        Quadrilaterals 1
        1 2 5 6 0
        End

        """;

    public const string MeditOfGmsh = " MeshVersionFormatted 2\n Dimension\n 3\n Vertices\n 4\n 0 0 0 1\n 2 0 0 2\n 2 1 0 3\n 0 1 0 4\n"
        + " Edges\n 1\n 4 1 7\n Triangles\n 2\n 1 2 3 1\n 1 3 4 1\n End\n";

    public static string Gmsh4 { get; } = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
        + string.Join('\n', TypedGmsh4.Split('\n')
            .Select(line => line[0] == '$' ? line : string.Join(' ', line.Split(' ').Select(word => word[1..]))))
        + "\n";

    public static IEnumerable<byte[]> Texts => new[] { Gmsh2, Gmsh4, FreeFem, Medit, MeditOfGmsh }.Select(Encoding.UTF8.GetBytes);

    public static IEnumerable<byte[]> Binaries =>
        [Binary("2.2", 8, false), Binary("2.2", 8, true), Binary("4.1", 8, false), Binary("4.1", 8, true), Binary("4.1", 4, false)];

    /// <summary>The .node, .ele and .poly files, numbered from 0 or 1.</summary>
    public static (string Name, string Text)[] Triangle(int first) =>
    [
        ("m.1.node",
            $"# corners\n4 2 1 1\n{first} 0 0 0.5 1\n{first + 1} 2 0 0.5 1 # right\n\n{first + 2} 2 1 0.5 1\n{first + 3} 0 1 0.5 1\n"),
        ("m.1.ele", $"2 3 1\n{first} {first} {first + 1} {first + 2} 4\n{first + 1} {first} {first + 2} {first + 3} 4\n"),
        ("m.1.poly", $"0 2 0 1\n2 1\n{first} {first + 3} {first} 7\n{first + 1} {first} {first + 1} 0\n0\n"),
    ];

    /// <summary>Gmsh's format 2.2 from "x y, x y, …" and "type group node node …, …", both numbered from 1.</summary>
    public static string Gmsh(string nodes, string elements) => ForeignSamples.Solid(nodes.Replace(", ", " 0, ") + " 0", elements);

    public static string Nodes(IEnumerable<Point> points) =>
        string.Join(", ", points.Select(p => FormattableString.Invariant($"{p.X:R} {p.Y:R}")));

    /// <summary>
    /// A quarter of the ring from radius 1 outwards, in quadrilaterals of order 2: four along it, and layers of one thickness.
    /// </summary>
    public static string QuarterRing(int layers, double thickness)
    {
        var points = from i in Enumerable.Range(0, 2 * layers + 1)
                     from j in Enumerable.Range(0, 9)
                     select Meshes.Shapes.Polar(1 + 0.5 * i * thickness, j * Math.PI / 16);
        var cells = from i in Enumerable.Range(0, layers)
                    from j in Enumerable.Range(0, 4)
                    let n = 1 + 18 * i + 2 * j
                    select $"10 0 {n} {n + 18} {n + 20} {n + 2} {n + 9} {n + 19} {n + 11} {n + 1} {n + 10}";
        return Gmsh(Nodes(points), string.Join(", ", cells));
    }

    public static MeshFile Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    public static MeshFile Read(byte[] content, string name = "m.msh") => InFolder(folder =>
    {
        File.WriteAllBytes(Path.Combine(folder, name), content);
        return MeshReader.Read(Path.Combine(folder, name));
    });

    public static MeshFile Read(IEnumerable<(string Name, string Text)> files, string name) => InFolder(folder =>
    {
        foreach (var file in files)
            File.WriteAllText(Path.Combine(folder, file.Name), file.Text);
        return MeshReader.Read(Path.Combine(folder, name));
    });

    public static MeshFile InFolder(Func<string, MeshFile> read)
    {
        var folder = Directory.CreateTempSubdirectory("stokesmith");
        try
        {
            return read(folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static byte[] Binary(string version, int sizeBytes, bool isBigEndian)
    {
        var bytes = new List<byte>();
        var afterNumbers = false;
        string header = $"$MeshFormat\n{version} 1 {sizeBytes}\ni1\n$EndMeshFormat\n";
        foreach (string line in (header + (version == "2.2" ? TypedGmsh2 : TypedGmsh4)).Split('\n'))
        {
            bool isNumbers = char.IsAsciiLetterLower(line[0]);
            if (!isNumbers)
                bytes.AddRange(Encoding.ASCII.GetBytes($"{(afterNumbers ? "\n" : "")}{line}\n"));
            foreach (string word in isNumbers ? line.Split(' ') : [])
            {
                int value = int.Parse(word[1..], CultureInfo.InvariantCulture);
                byte[] number = word[0] == 'd' ? BitConverter.GetBytes((double)value)
                    : word[0] == 's' && sizeBytes == 8 ? BitConverter.GetBytes((long)value)
                    : BitConverter.GetBytes(value);
                bytes.AddRange(isBigEndian ? Enumerable.Reverse(number) : number);
            }

            afterNumbers = isNumbers;
        }

        return [.. bytes];
    }
}
