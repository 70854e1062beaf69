using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Files.Checkpoints.Solid;

/// <summary>
/// A first mesh of tetrahedra in a checkpoint. It is stored with its exact shape and not made again, since another release's mesher may
/// make another. Only the user's parametric curves come from the case.
/// </summary>
internal static class StoredSolid
{
    public static void Write(BinaryWriter writer, Mesh root)
    {
        StoredCells.Write(writer, root);
        writer.Write(root.HasCurves);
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
        if (!root.HasCurves)
            return;
        foreach (var tag in root.FaceTags())
        {
            writer.Write(tag.Bulges);
            StoredSurface.Write(writer, tag.Surface);
        }

        new ShapeSaver(writer, root).WriteMap(root.Curves);
    }

    /// <param name="ofCase">A first mesh of the same domain, which lends the parametric curves of its section.</param>
    public static Mesh Read(BinaryReader reader, Mesh ofCase)
    {
        var vertices = reader.ReadPoints(dimension: 3);
        var cells = reader.ReadArray<int>();
        bool isCurved = reader.ReadBoolean();
        var faces = reader.ReadArray<int>();
        var periods = Enumerable.Range(0, reader.ReadInt32())
            .Select(_ => new Period(reader.ReadInt32(), reader.ReadPoints(dimension: 3)[0], reader.ReadBoolean())).ToList();
        var regions = reader.ReadArray<int>();
        var groups = GroupLists.Read(reader);
        var straight = new Mesh(vertices, ReferenceCell.Tetrahedron, cells, [], Array.ConvertAll(regions, index => groups[index]));
        var tags = faces.Chunk(5).Select(face =>
            new FaceTag(face[0], face[1], face[2], groups[face[3]]) { Period = face[4] < 0 ? null : periods[face[4]] }).ToList();
        if (!isCurved)
            return straight.WithTags(tags);
        tags = tags.ConvertAll(tag => tag with { Bulges = reader.ReadBoolean(), Surface = (RoundSurface?)StoredSurface.Read(reader) });
        return straight.WithShape(new ShapeLoader(reader, straight, ofCase).ReadMap(), tags);
    }
}
