using System.Globalization;

namespace Stokesmith.Meshes;

/// <summary>A named or numbered set of facets or cells.</summary>
internal sealed record Group(string? Name, int? Number = null)
{
    /// <summary>The name, or else the number.</summary>
    public string Label => Name ?? Number?.ToString(CultureInfo.InvariantCulture) ?? "";

    /// <summary>All that it matches: its name and its number.</summary>
    public string[] Labels => Name is not null && Number is { } number ? [Name, number.ToString(CultureInfo.InvariantCulture)] : [Label];

    /// <summary>These groups without the names and numbers that are among some labels.</summary>
    public static IReadOnlyList<Group> Without(IReadOnlyList<Group> groups, HashSet<string> labels)
    {
        Group? Rest(Group group)
        {
            string? name = group.Name is null || labels.Contains(group.Name) ? null : group.Name;
            int? number = group.Number is null || labels.Contains(group.Labels[^1]) ? null : group.Number;
            return name is null && number is null ? null : new Group(name, number);
        }

        return groups.Any(group => labels.Overlaps(group.Labels)) ? [.. groups.Select(Rest).OfType<Group>()] : groups;
    }

    public bool Matches(string nameOrNumber) =>
        nameOrNumber == Name
        || (nameOrNumber is [<= '9', ..] && nameOrNumber == Number?.ToString(CultureInfo.InvariantCulture));
}
