using Stokesmith.Files.MeshFiles.Plane;

namespace Stokesmith.Files.MeshFiles;

/// <summary>Reads a mesh file of any supported format, which it recognises by content.</summary>
internal static class MeshReader
{
    private const string Formats = "Gmsh (2.2 or 4.1), FreeFEM, Medit or Triangle";
    private const string Unknown =
        $"this is no mesh of {Formats}; convert it with `meshio convert --output-format gmsh22 FILE NEW.msh`, or save it from Gmsh";
    private const int HeadBytes = 1 << 16;

    /// <exception cref="InputException">The file is unreadable, or holds no valid mesh.</exception>
    public static MeshFile Read(string path) => Assemble(Parse(path));

    /// <summary>The nodes and elements of a file, which tell its dimension before anything of the case is known.</summary>
    /// <exception cref="InputException">The file is unreadable.</exception>
    public static RawMesh Parse(string path)
    {
        var scanner = Scanner.Open(WithTriangleExtension(path));
        var read = Recognise(scanner)
            ?? throw new InputException(scanner.AtEnd ? "the file is empty" : Unknown, place: path);
        return read(scanner);
    }

    /// <summary>The checked mesh of a parsed file, which is used up by this.</summary>
    /// <exception cref="InputException">The elements are no valid mesh.</exception>
    public static MeshFile Assemble(RawMesh raw) => new MeshAssembler(raw).Assemble();

    /// <summary>
    /// Whether the file is meant as a mesh: it starts like one, even of a format that is refused, or else is named like one.
    /// </summary>
    public static bool IsMeshFile(string path)
    {
        path = WithTriangleExtension(path);
        if (TriangleReader.HasExtension(path) || Path.GetExtension(path).ToLowerInvariant() is ".msh" or ".mesh" or ".meshb" or ".geo")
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
    public static string Digest(MeshFile file) => MeshDigest.Of(file.Mesh);

    /// <summary>The message for a mesh that is not plane.</summary>
    public static string ThreeDimensional(string evidence) =>
        $"this is a 3D mesh (it has {evidence}), but the flow is two-dimensional; "
        + "draw the section in the plane z = 0 and export only its surface mesh, as `gmsh -2` does";

    // Triangle's users name a mesh without an extension, as box.1.
    private static string WithTriangleExtension(string path) => !Path.Exists(path) && File.Exists(path + ".ele") ? path + ".ele" : path;

    private static Func<Scanner, RawMesh>? Recognise(Scanner scanner)
    {
        scanner.HasComments = true;
        string word = scanner.Word();
        bool isKey = scanner.Peek() == '=';
        scanner.Rewind();
        int firstLine = scanner.SkipLine(), secondLine = scanner.SkipLine();
        scanner.Rewind();
        if (word is ['$', _, ..])
        {
            scanner.HasComments = false;
            return GmshReader.Read;
        }

        if (!isKey && word.ToLowerInvariant() is "meshversionformatted" or "dimension")
            return MeditReader.Read;
        if (isKey || word.Length == 0 || !word.All(char.IsAsciiDigit))
            return Foreign(scanner) is { } cause ? file => throw new InputException(cause, place: file.Path) : null;

        // Both start with counts. FreeFEM has three, and three values on the next line, which a .node file has only without its last count.
        bool likeFreeFem = firstLine == 3 && secondLine == 3;
        if (TriangleReader.HasExtension(scanner.Path) && (!likeFreeFem || File.Exists(Path.ChangeExtension(scanner.Path, ".ele"))))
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
        var start when start.StartsWith("MFEM"u8) => $"this is a mesh of MFEM; export it in the format of {Formats}",
        var start when start.StartsWith("# vtk"u8) || start is [(byte)'<' or (byte)'(' or 0x89, ..] => Unknown,
        _ when scanner.Path.EndsWith(".geo", StringComparison.OrdinalIgnoreCase) =>
            "this is a geometry of Gmsh; mesh it with `gmsh -2 FILE.geo`",
        _ => null,
    };
}
