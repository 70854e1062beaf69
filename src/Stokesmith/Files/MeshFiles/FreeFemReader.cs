namespace Stokesmith.Files.MeshFiles;

/// <summary>FreeFEM's .msh: three counts, then vertices, triangles and edges, each with a label, and numbered from 1.</summary>
internal static class FreeFemReader
{
    public static RawMesh Read(Scanner scanner)
    {
        var mesh = new RawMesh(scanner, "FreeFEM");
        int vertices = scanner.Count("vertices", 3), triangles = scanner.Count("triangles", 4), edges = scanner.Count("edges", 3);
        for (int label = 1; label <= vertices; label++)
        {
            mesh.Nodes.Read(scanner, label, hasZ: false);
            scanner.Real("a label");
            if (label == 1 && !scanner.AtLineEnd)
                throw scanner.Fault(MeshReader.ThreeDimensional("vertices with three coordinates"));
            scanner.EndRecord("a vertex");
        }

        mesh.ReadList(scanner, RawShape.Complete(3, 1), triangles, onePerLine: true);
        mesh.ReadList(scanner, RawShape.Complete(2, 1), edges, onePerLine: true);
        return scanner.Word() is [>= '0' and <= '9', ..]
            ? throw scanner.Fault("the file holds more items than its first line declares")
            : mesh;
    }
}
