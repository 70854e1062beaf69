using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Files.Checkpoints.Plane;

/// <summary>
/// A plane first mesh in a checkpoint. It is stored and not made again, since another release's mesher may make another.
/// Only the user's parametric curves come from the case.
/// </summary>
internal static class StoredMesh
{
    public static void Write(BinaryWriter writer, Mesh root)
    {
        writer.Write(root.Reference.VertexCount);
        StoredCells.Write(writer, root);
        var tags = root.EdgeTags().ToList();
        var groups = new GroupLists();
        writer.Write(tags.Count);
        foreach (var tag in tags)
        {
            writer.WriteArray<int>([tag.From, tag.To, groups.IndexOf(tag.Groups)]);
            StoredArc.Write(writer, tag.Arc);
        }

        StoredCells.WriteRegions(writer, root, groups);
    }

    /// <param name="ofCase">A first mesh of the same domain, which lends its parametric curves and the periods of its groups.</param>
    public static Mesh Read(BinaryReader reader, Mesh? ofCase)
    {
        var curves = ofCase is null ? [] : StoredArc.ParametricCurves(ofCase);
        FacetTag[] paired =
            [.. (ofCase?.RootTags ?? []).Where(tag => tag.Period is not null).DistinctBy(tag => string.Join('\n', tag.Groups))];
        var reference = reader.ReadInt32() == ReferenceCell.Square.VertexCount ? ReferenceCell.Square : ReferenceCell.Triangle;
        var vertices = reader.ReadPoints(dimension: 2);
        var cells = reader.ReadArray<int>();
        var edges = Enumerable.Range(0, reader.ReadInt32())
            .Select(_ => (Numbers: reader.ReadArray<int>(), Arc: StoredArc.Read(reader, curves))).ToList();
        var regions = reader.ReadArray<int>();
        var groups = GroupLists.Read(reader);
        var tags = edges.Select(edge => new EdgeTag(edge.Numbers[0], edge.Numbers[1], groups[edge.Numbers[2]], edge.Arc))
            .Select(tag => tag with { Period = Array.Find(paired, other => other.Groups.SequenceEqual(tag.Groups))?.Period });
        return new Mesh(vertices, reference, cells, tags, Array.ConvertAll(regions, index => groups[index]));
    }
}
