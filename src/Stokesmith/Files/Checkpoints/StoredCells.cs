using Stokesmith.Meshes;

namespace Stokesmith.Files.Checkpoints;

/// <summary>The parts of a mesh that a checkpoint holds alike in every dimension.</summary>
internal static class StoredCells
{
    public static void Write(BinaryWriter writer, Mesh mesh)
    {
        writer.WritePoints(mesh.Vertices, mesh.Dimension);
        writer.WriteArray<int>(Corners(mesh));
    }

    /// <summary>The vertices of one cell after another.</summary>
    public static int[] Corners(Mesh mesh) => PerCorner(mesh, mesh.CellVertices);

    /// <summary>Writes each cell's regions, and then the lists of groups that these and the facets use.</summary>
    public static void WriteRegions(BinaryWriter writer, Mesh root, GroupLists groups)
    {
        writer.WriteArray<int>(PerCell(root, cell => groups.IndexOf(root.Regions(cell))));
        groups.Write(writer);
    }

    /// <summary>How a mesh lies in its root. Bisection needs nothing more to go on, as its marks follow from this.</summary>
    public static void WriteRefinement(BinaryWriter writer, Mesh mesh)
    {
        writer.Write(mesh != mesh.Root);
        if (mesh == mesh.Root)
            return;
        Write(writer, mesh);
        writer.WriteArray<int>(PerCell(mesh, mesh.RootCell));
        writer.WritePoints(PerCorner(mesh, mesh.RootCorners), mesh.Dimension);
    }

    public static Mesh ReadRefinement(BinaryReader reader, Mesh root) => reader.ReadBoolean()
        ? new Mesh(
            root, reader.ReadPoints(root.Dimension), reader.ReadArray<int>(), reader.ReadArray<int>(), reader.ReadPoints(root.Dimension))
        : root;

    private static int[] PerCell(Mesh mesh, Func<int, int> ofCell)
    {
        var all = new int[mesh.CellCount];
        for (int cell = 0; cell < all.Length; cell++)
            all[cell] = ofCell(cell);
        return all;
    }

    private static T[] PerCorner<T>(Mesh mesh, Func<int, ReadOnlySpan<T>> ofCell)
    {
        var all = new T[mesh.CellCount * mesh.Reference.VertexCount];
        for (int cell = 0; cell < mesh.CellCount; cell++)
            ofCell(cell).CopyTo(all.AsSpan(cell * mesh.Reference.VertexCount));
        return all;
    }
}
