using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Checks;

/// <summary>Finds the groups of a mesh that a problem names, in any letter case.</summary>
internal sealed class GroupNames
{
    private const int MostListed = 20;

    private readonly List<Group> groups;
    private readonly HashSet<string> labels;
    private readonly string kind, kinds;

    private GroupNames(IEnumerable<Group> groups, string kind, string kinds)
    {
        this.groups = [.. groups.Distinct()];
        labels = [.. this.groups.SelectMany(group => group.Labels)];
        this.kind = kind;
        this.kinds = kinds;
    }

    public bool IsEmpty => groups.Count == 0;

    public static GroupNames OfFacets(Mesh mesh) => new(mesh.RootTags.SelectMany(tag => tag.Groups), "boundary", "boundaries");

    public static GroupNames OfSides(IEnumerable<string> names) => new(names.Select(name => new Group(name)), "boundary", "boundaries");

    public static GroupNames OfCells(Mesh mesh) => new(Enumerable.Range(0, mesh.CellCount).SelectMany(mesh.Regions), "region", "regions");

    /// <summary>The name as the mesh spells it; null if it has no such group.</summary>
    public string? Find(string name)
    {
        if (labels.Contains(name))
            return name;
        var alike = groups.Select(group => group.Name).Where(known => Plain(known).Equals(Plain(name), StringComparison.OrdinalIgnoreCase));
        return alike.Distinct().ToList() is [var only] ? only : null;
    }

    public string WhyUnknown(string name)
    {
        if (groups.Count == 0)
            return $"there is no {kind} '{name}': the mesh names no {kinds}{(kind == "region" ? "" : "; use 'where' to select it")}";
        string nearest = Spelling.Hint(name, groups.Select(group => group.Label));
        return $"there is no {kind} '{name}'{nearest} The {kinds} are {Listed()}";
    }

    public string Listed()
    {
        var listed = groups.OrderBy(group => group.Number).ThenBy(group => group.Name, StringComparer.Ordinal).Take(MostListed)
            .Select(group => group is { Name: not null, Number: not null } ? $"{group.Name} ({group.Number})" : group.Label);
        return string.Join(", ", listed) + (groups.Count > MostListed ? ", …" : "");
    }

    private static string Plain(string? name) => name?.Trim() ?? "";
}
