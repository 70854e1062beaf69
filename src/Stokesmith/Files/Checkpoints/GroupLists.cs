using Stokesmith.Meshes;

namespace Stokesmith.Files.Checkpoints;

/// <summary>The lists of groups that facets and cells share, each stored once.</summary>
internal sealed class GroupLists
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
