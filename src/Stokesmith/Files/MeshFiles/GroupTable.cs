using Stokesmith.Meshes;

namespace Stokesmith.Files.MeshFiles;

/// <summary>The group numbers of an item. Items with the same groups share one set.</summary>
internal sealed class GroupSet
{
    private Dictionary<GroupSet, GroupSet>? unions;

    public List<int> Numbers { get; } = [];

    /// <summary>The groups, once <see cref="GroupTable.Use"/> has named them.</summary>
    public Group[]? Groups { get; set; }

    /// <summary>How many items of the mesh have this set.</summary>
    public int Uses { get; set; }

    /// <summary>The union: this set itself, if the other adds nothing.</summary>
    public GroupSet With(GroupSet other)
    {
        unions ??= [];
        if (unions.TryGetValue(other, out var union))
            return union;
        union = new GroupSet();
        union.Numbers.AddRange(Numbers.Union(other.Numbers));
        return unions[other] = other.Numbers.TrueForAll(Numbers.Contains) ? this : union;
    }
}

/// <summary>The groups of one dimension: those of edges, or those of cells.</summary>
internal sealed class GroupTable
{
    private readonly Dictionary<int, GroupSet> singles = [];
    private readonly List<GroupSet> used = [];

    public GroupSet None { get; } = new();

    public Dictionary<int, string> Names { get; } = [];

    public GroupSet Only(int number)
    {
        if (!singles.TryGetValue(number, out var set))
            (singles[number] = set = new GroupSet()).Numbers.Add(number);
        return set;
    }

    /// <summary>Counts one item of the mesh, and gives its groups in ascending order.</summary>
    public Group[] Use(GroupSet set)
    {
        if (set.Uses++ == 0)
        {
            used.Add(set);
            set.Groups = [.. set.Numbers.Distinct().Order().Select(number => new Group(Names.GetValueOrDefault(number), number))];
        }

        return set.Groups!;
    }

    /// <summary>The groups in use, in ascending order, with the number of their items.</summary>
    public (Group Group, int Count)[] Counts()
    {
        var counts = new Dictionary<Group, int>();
        foreach (var set in used)
        {
            foreach (var group in set.Groups!)
                counts[group] = counts.GetValueOrDefault(group) + set.Uses;
        }

        var groups = counts.Keys.ToList();
        groups.Sort((a, b) => a.Number!.Value.CompareTo(b.Number!.Value));
        var result = new (Group, int)[groups.Count];
        for (int i = 0; i < result.Length; i++)
            result[i] = (groups[i], counts[groups[i]]);
        return result;
    }
}
