using System.Globalization;

namespace Stokesmith.Meshes;

/// <summary>A named or numbered set of facets or cells.</summary>
internal sealed record Group(string? Name, int? Number = null)
{
    /// <summary>The name, or else the number.</summary>
    public string Label => Name ?? Number?.ToString(CultureInfo.InvariantCulture) ?? "";

    /// <summary>All that it matches: its name and its number.</summary>
    public string[] Labels => Name is not null && Number is { } number ? [Name, number.ToString(CultureInfo.InvariantCulture)] : [Label];

    public bool Matches(string nameOrNumber) =>
        nameOrNumber == Name || nameOrNumber == Number?.ToString(CultureInfo.InvariantCulture);
}
