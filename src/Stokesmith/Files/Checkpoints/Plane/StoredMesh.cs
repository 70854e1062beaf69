using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Files.Checkpoints.Plane;

/// <summary>
/// A mesh with its root in a checkpoint. The root is stored and not made again, since another release's mesher may make another.
/// Only the user's parametric curves come from the case.
/// </summary>
internal static class StoredMesh
{
    public static void Write(BinaryWriter writer, Mesh mesh)
    {
        var root = mesh.Root;
        writer.Write(root.Reference.VertexCount);
        WriteCells(writer, root);
        var tags = root.EdgeTags().ToList();
        var groups = new GroupLists();
        writer.Write(tags.Count);
        foreach (var tag in tags)
        {
            writer.WriteArray<int>([tag.From, tag.To, groups.IndexOf(tag.Groups)]);
            StoredArc.Write(writer, tag.Arc);
        }

        writer.WriteArray<int>(PerCell(root, cell => groups.IndexOf(root.Regions(cell))));
        groups.Write(writer);
        writer.Write(mesh != root);
        if (mesh == root)
            return;
        WriteCells(writer, mesh);
        writer.WriteArray<int>(PerCell(mesh, mesh.RootCell));
        writer.WritePoints(PerCorner(mesh, mesh.RootCorners));
    }

    /// <param name="ofCase">A first mesh of the same domain, which lends its parametric curves and the periods of its groups.</param>
    public static Mesh Read(BinaryReader reader, Mesh ofCase)
    {
        var curves = StoredArc.ParametricCurves(ofCase);
        FacetTag[] paired = [.. ofCase.RootTags.Where(tag => tag.Period is not null).DistinctBy(tag => string.Join('\n', tag.Groups))];
        var reference = reader.ReadInt32() == ReferenceCell.Square.VertexCount ? ReferenceCell.Square : ReferenceCell.Triangle;
        var vertices = reader.ReadPoints();
        var cells = reader.ReadArray<int>();
        var edges = Enumerable.Range(0, reader.ReadInt32())
            .Select(_ => (Numbers: reader.ReadArray<int>(), Arc: StoredArc.Read(reader, curves))).ToList();
        var regions = reader.ReadArray<int>();
        var groups = GroupLists.Read(reader);
        var tags = edges.Select(edge => new EdgeTag(edge.Numbers[0], edge.Numbers[1], groups[edge.Numbers[2]], edge.Arc))
            .Select(tag => tag with { Period = Array.Find(paired, other => other.Groups.SequenceEqual(tag.Groups))?.Period });
        var root = new Mesh(vertices, reference, cells, tags, Array.ConvertAll(regions, index => groups[index]));
        return reader.ReadBoolean()
            ? new Mesh(root, reader.ReadPoints(), reader.ReadArray<int>(), reader.ReadArray<int>(), reader.ReadPoints())
            : root;
    }

    private static void WriteCells(BinaryWriter writer, Mesh mesh)
    {
        writer.WritePoints(mesh.Vertices);
        writer.WriteArray<int>(PerCorner(mesh, mesh.CellVertices));
    }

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

    /// <summary>The lists of groups that edges and cells share, each stored once.</summary>
    private sealed class GroupLists
    {
        private readonly Dictionary<IReadOnlyList<Group>, int> indices = new(ReferenceEqualityComparer.Instance);
        private readonly List<IReadOnlyList<Group>> lists = [];

        public static IReadOnlyList<Group>[] Read(BinaryReader reader)
        {
            Group ReadGroup() => new(reader.ReadBoolean() ? reader.ReadString() : null, reader.ReadBoolean() ? reader.ReadInt32() : null);
            return [.. Enumerable.Range(0, reader.ReadInt32())
                .Select(_ => Enumerable.Range(0, reader.ReadInt32()).Select(_ => ReadGroup()).ToArray())];
        }

        public int IndexOf(IReadOnlyList<Group> groups)
        {
            if (indices.TryAdd(groups, lists.Count))
                lists.Add(groups);
            return indices[groups];
        }

        public void Write(BinaryWriter writer)
        {
            writer.Write(indices.Count);
            foreach (var groups in lists)
            {
                writer.Write(groups.Count);
                foreach (var (name, number) in groups)
                {
                    writer.Write(name is not null);
                    if (name is not null)
                        writer.Write(name);
                    writer.Write(number is not null);
                    if (number is not null)
                        writer.Write(number.Value);
                }
            }
        }
    }
}
