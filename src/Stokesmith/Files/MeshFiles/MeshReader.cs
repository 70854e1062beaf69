using Stokesmith.Files.MeshFiles.Formats;
using Stokesmith.Files.MeshFiles.Plane;
using Stokesmith.Files.MeshFiles.Solid;
using Stokesmith.Runtime;

namespace Stokesmith.Files.MeshFiles;

/// <summary>Reads a mesh file of any supported format, which it recognises by content.</summary>
internal static class MeshReader
{
    private const string Known = "Gmsh (2.2 or 4.1), UNV, Abaqus, SU2, Medit, FreeFEM, Triangle or TetGen";
    private const string Export =
        "export it from its mesher in one of these. A converter such as `meshio convert` may lose the boundaries' "
        + "names: `stokesmith mesh` lists those that are left, and `where` can select the others";
    private const string Unknown = $"this is no mesh of {Known}; {Export}";
    private const string Stl = "this is an STL file: a surface without a volume. Put `Merge \"part.stl\"; Surface Loop(1) = {1}; "
        + "Volume(1) = {1};` with its name into part.geo, and mesh the inside with `gmsh part.geo -3 -o part.msh`";
    private const string Cad =
        "this is a CAD geometry, not a mesh; mesh it with `gmsh FILE -3 -order 2 -optimize_ho -clcurv 12 -o NEW.msh`";
    private const int HeadBytes = 1 << 16;

    /// <exception cref="InputException">The file is unreadable, or holds no valid mesh.</exception>
    public static MeshFile Read(string path) => Assemble(Parse(path), new MeshChoice());

    /// <summary>The nodes and elements of a file, which tell its dimension before anything of the case is known.</summary>
    /// <exception cref="InputException">The file is unreadable.</exception>
    public static RawMesh Parse(string path) => Parse(Scanner.Open(WithTriangleExtension(path)));

    public static RawMesh Parse(Scanner scanner)
    {
        var read = Recognise(scanner) ?? throw new InputException(scanner.AtEnd ? "the file is empty" : Unknown, place: scanner.Path);
        var raw = read(scanner);
        if (scanner.GuessedText is { } text)
            raw.Warnings.Add($"{Path.GetFileName(scanner.Path)} {DecodedText.Guess}, as in {text}; {DecodedText.Remedy}");
        return raw;
    }

    /// <summary>The checked mesh of a parsed file, which is used up by this.</summary>
    /// <exception cref="InputException">The elements are no valid mesh.</exception>
    public static MeshFile Assemble(RawMesh raw, MeshChoice choice) =>
        raw.Dimension == 3 ? new SolidAssembler(raw).Assemble(choice) : new PlaneAssembler(raw).Assemble(choice);

    /// <summary>
    /// Whether the file is meant as a mesh: it starts like one, even of a format that is refused, or else is named like one.
    /// </summary>
    public static bool IsMeshFile(string path)
    {
        path = WithTriangleExtension(path);
        if (TriangleReader.HasExtension(path) || Extension(path) is ".msh" or ".mesh" or ".meshb" or ".geo" or ".unv" or ".su2" or ".stl")
            return true;
        try
        {
            using var stream = File.OpenRead(path);
            var head = new byte[stream.CanSeek ? HeadBytes : 0];
            int length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
            return Recognise(new Scanner(path, head.AsMemory(0, length))) is not null;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return false;
        }
    }

    /// <summary>A text by which a resumed run notices that the mesh in the file has changed.</summary>
    /// <remarks>Gmsh's group 0 is left out in the plane, as it is in the checkpoints of versions that did not read it.</remarks>
    public static string Digest(MeshFile file) => file.Mesh.Dimension == 3
        ? SolidDigest.Of(file.Mesh)
        : MeshDigest.Of(file.Mesh, countsGroupZero: !file.Format.StartsWith("Gmsh", StringComparison.Ordinal));

    private static string Extension(string path) => Path.GetExtension(path).ToLowerInvariant();

    // Triangle's users name a mesh without an extension, as box.1.
    private static string WithTriangleExtension(string path) =>
        Team.Current.HoldsOnFirst(() => !Path.Exists(path) && File.Exists(path + ".ele")) ? path + ".ele" : path;

    private static Func<Scanner, RawMesh>? Recognise(Scanner scanner)
    {
        if (Extension(scanner.Path) == ".stl")
            return file => throw new InputException(Stl, place: file.Path);
        if (Su2Reader.Recognises(scanner))
            return Su2Reader.Read;
        scanner.CommentMark = '#';
        string word = scanner.Word();
        bool isKey = scanner.Peek() == '=';
        scanner.Rewind();
        int firstLine = scanner.SkipLine(), secondLine = scanner.SkipLine();
        scanner.Rewind();
        if (word is ['$', _, ..])
        {
            scanner.CommentMark = null;
            return GmshReader.Read;
        }

        if (word == "-1" && firstLine == 1)
        {
            scanner.CommentMark = null;
            return UnvReader.Read;
        }

        if (word is ['*', ..])
            return AbaqusReader.Read;
        if (!isKey && word.ToLowerInvariant() is "meshversionformatted" or "dimension")
            return MeditReader.Read;
        if (isKey || word.Length == 0 || !word.All(char.IsAsciiDigit))
            return Foreign(scanner) is { } cause ? file => throw new InputException(cause, place: file.Path) : null;

        // Both start with counts. FreeFEM has three, and three values on the next line, which a .node file has only without its last count.
        bool likeFreeFem = firstLine == 3 && secondLine == 3;
        if (TriangleReader.HasExtension(scanner.Path) && (!likeFreeFem || InputFiles.Exists(Path.ChangeExtension(scanner.Path, ".ele"))))
            return file => TriangleReader.Read(file.Path);
        string refusal = firstLine == 4 ? "this looks like a file of Triangle; name its files NAME.node, NAME.ele and NAME.poly" : Unknown;
        return firstLine == 3 || scanner.Path.EndsWith(".msh", StringComparison.OrdinalIgnoreCase) && firstLine < 3
            ? FreeFemReader.Read
            : file => throw new InputException(refusal, place: file.Path);
    }

    private static string? Foreign(Scanner scanner) => scanner.Rest switch
    {
        [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] => "the file is compressed; unpack it first",
        [1, 0, 0, 0, ..] or [0, 0, 0, 1, ..] => "this is a binary Medit file; save it as text (.mesh)",
        var start when start.StartsWith("version https://git-lfs"u8) =>
            "this is a pointer of Git LFS, not the mesh; fetch that with `git lfs pull`",
        var start when start.StartsWith("MFEM"u8) => $"this is a mesh of MFEM; export it in the format of {Known}",
        var start when start.StartsWith("solid "u8) => Stl,
        var start when start.StartsWith("ISO-10303-21"u8) => Cad,
        _ when Extension(scanner.Path) is ".step" or ".stp" or ".iges" or ".igs" or ".brep" => Cad,
        _ when Extension(scanner.Path) == ".med" => "this is a MED file; in Salome, export the mesh as UNV, which keeps its groups",
        var start when start.StartsWith("# vtk"u8) || start is [(byte)'<' or (byte)'(' or 0x89, ..] => Unknown,
        _ when Extension(scanner.Path) == ".geo" => "this is a geometry of Gmsh; mesh it with `gmsh -2 FILE.geo`, or with -3 for a solid",
        _ => null,
    };
}
