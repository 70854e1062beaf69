namespace Stokesmith.Files.MeshFiles.Formats;

/// <summary>FreeFEM's .msh: three counts, then vertices, cells and facets, each with a label, and numbered from 1.</summary>
internal static class FreeFemReader
{
    public static RawMesh Read(Scanner scanner)
    {
        var mesh = new RawMesh(scanner, "FreeFEM");
        int vertices = scanner.Count("vertices", 3), cells = scanner.Count("cells", 4), facets = scanner.Count("edges", 3);
        bool isSolid = !scanner.AtEnd && scanner.WordsLeft() == 4;
        for (int label = 1; label <= vertices; label++)
        {
            mesh.Nodes.Read(scanner, label, hasZ: isSolid);
            scanner.Real("a label");
            scanner.EndRecord("a vertex");
        }

        mesh.ReadList(scanner, new(RawShape.Complete(isSolid ? ElementKind.Tetrahedron : ElementKind.Triangle)), cells, onePerLine: true);
        mesh.ReadList(scanner, new(RawShape.Complete(isSolid ? ElementKind.Triangle : ElementKind.Line)), facets, onePerLine: true);
        return scanner.Word() is [>= '0' and <= '9', ..]
            ? throw scanner.Fault("the file holds more items than its first line declares")
            : mesh;
    }
}
