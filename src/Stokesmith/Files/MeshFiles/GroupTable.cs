using System.Text;
using Stokesmith.Files.Results;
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
    /// <exception cref="InputException">It is too large; the fault is placed at the offset.</exception>
    public GroupSet With(GroupSet other, Scanner source, int offset)
    {
        unions ??= [];
        if (unions.TryGetValue(other, out var union))
            return union;
        union = new GroupSet();
        union.Numbers.AddRange(Numbers.Union(other.Numbers));
        if (union.Numbers.Count > Limits.GroupsPerItem)
            throw source.Fault($"this element is in more groups than the limit of {Limits.GroupsPerItem}", offset);
        return unions[other] = other.Numbers.TrueForAll(Numbers.Contains) ? this : union;
    }
}

/// <summary>The groups of one dimension: those of facets, or those of cells.</summary>
internal sealed class GroupTable
{
    private readonly Dictionary<int, GroupSet> singles = [];
    private readonly Dictionary<Group, int> numbers = [];
    private readonly List<GroupSet> used = [];

    public GroupSet None { get; } = new();

    /// <summary>Gmsh's format 2 writes 0 both for the group 0 and for none. This is empty unless the file or case names 0.</summary>
    public GroupSet Zero { get; } = new();

    /// <summary>The groups that have names, by their numbers.</summary>
    public Dictionary<int, Group> Declared { get; } = [];

    /// <summary>A digest of some groups, in any order. Checkpoints depend on it, so its value may never change.</summary>
    public static ulong Digest(IEnumerable<Group> groups) => groups.Aggregate(0UL, (sum, group) =>
        sum + Checksum.Of(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{group.Name} {group.Number}"))));

    public Group GroupOf(int number) => Declared.GetValueOrDefault(number) ?? new Group(null, number);

    /// <summary>For formats in which groups go by their names. They are numbered here in the order of their first use.</summary>
    public GroupSet Only(Group group)
    {
        if (!numbers.TryGetValue(group, out int number))
        {
            number = numbers[group] = numbers.Count + 1;
            Declared[number] = group;
        }

        return Only(number);
    }

    public GroupSet Only(int number)
    {
        if (!singles.TryGetValue(number, out var set))
            (singles[number] = set = new GroupSet()).Numbers.Add(number);
        return set;
    }

    /// <summary>Counts items of the mesh, and gives their groups in ascending order.</summary>
    public Group[] Use(GroupSet set, int items = 1)
    {
        set.Uses += items;
        if (set.Groups is null)
        {
            used.Add(set);
            set.Groups = [.. set.Numbers.Distinct().Order().Select(GroupOf)];
        }

        return set.Groups;
    }

    /// <summary>The groups in use, in ascending order, with the number of their items.</summary>
    public (Group Group, int Count)[] Counts()
    {
        var counts = new Dictionary<int, int>();
        foreach (var set in used)
        {
            foreach (int number in set.Numbers.Distinct())
                counts[number] = counts.GetValueOrDefault(number) + set.Uses;
        }

        int[] ascending = [.. counts.Keys];
        Array.Sort(ascending);
        var result = new (Group, int)[ascending.Length];
        for (int i = 0; i < result.Length; i++)
            result[i] = (GroupOf(ascending[i]), counts[ascending[i]]);
        return result;
    }
}
