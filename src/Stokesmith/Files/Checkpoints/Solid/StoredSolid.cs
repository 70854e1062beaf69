using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Files.Checkpoints.Solid;

/// <summary>
/// A first mesh of tetrahedra in a checkpoint. One with straight cells is read back whole. The map of curved cells is built from the
/// case's formulas, so such a mesh is made again, and must turn out as it was stored.
/// </summary>
internal static class StoredSolid
{
    // Another processor may round a sine differently.
    private const double Rounding = 1e-12;

    public static void Write(BinaryWriter writer, Mesh root)
    {
        StoredCells.Write(writer, root);
        writer.Write(root.HasCurves);
        if (root.HasCurves)
            return;
        var groups = new GroupLists();
        var periods = new Dictionary<Period, int>();
        var faces = new List<int>();
        foreach (var tag in root.FaceTags())
        {
            if (tag.Period is not null)
                periods.TryAdd(tag.Period, periods.Count);
            faces.AddRange([tag.A, tag.B, tag.C, groups.IndexOf(tag.Groups), tag.Period is null ? -1 : periods[tag.Period]]);
        }

        writer.WriteArray<int>([.. faces]);
        writer.Write(periods.Count);
        foreach (var (period, _) in periods.OrderBy(pair => pair.Value))
        {
            writer.Write(period.Pair);
            writer.WritePoints([period.Shift], dimension: 3);
            writer.Write(period.IsFirst);
        }

        StoredCells.WriteRegions(writer, root, groups);
    }

    /// <param name="remake">Gives the first mesh with which a new run of the case would start.</param>
    public static Mesh Read(BinaryReader reader, Func<Mesh> remake)
    {
        var vertices = reader.ReadPoints(dimension: 3);
        var cells = reader.ReadArray<int>();
        if (reader.ReadBoolean())
        {
            var made = remake();
            return IsSame(made, vertices, cells)
                ? made
                : throw new InvalidDataException("this release makes another first mesh of the curved domain than the one stored");
        }

        var faces = reader.ReadArray<int>();
        var periods = Enumerable.Range(0, reader.ReadInt32())
            .Select(_ => new Period(reader.ReadInt32(), reader.ReadPoints(dimension: 3)[0], reader.ReadBoolean())).ToList();
        var regions = reader.ReadArray<int>();
        var groups = GroupLists.Read(reader);
        var tags = faces.Chunk(5).Select(face =>
            new FaceTag(face[0], face[1], face[2], groups[face[3]]) { Period = face[4] < 0 ? null : periods[face[4]] });
        return new Mesh(vertices, ReferenceCell.Tetrahedron, cells, tags, Array.ConvertAll(regions, index => groups[index]));
    }

    private static bool IsSame(Mesh mesh, Point[] vertices, int[] cells)
    {
        bool same = mesh.VertexCount == vertices.Length && 4 * mesh.CellCount == cells.Length;
        for (int cell = 0; same && cell < mesh.CellCount; cell++)
            same = mesh.CellVertices(cell).SequenceEqual(cells.AsSpan(4 * cell, 4));
        double size = mesh.Diameter();
        for (int vertex = 0; same && vertex < vertices.Length; vertex++)
            same = (mesh.Vertices[vertex] - vertices[vertex]).Length <= Rounding * (size + vertices[vertex].Length);
        return same;
    }
}
