using System.Globalization;

namespace Stokesmith.Meshes;

/// <summary>A named or numbered set of edges or cells.</summary>
internal sealed record Group(string? Name, int? Number = null)
{
    /// <summary>The name, or else the number.</summary>
    public string Label => Name ?? Number?.ToString(CultureInfo.InvariantCulture) ?? "";

    public bool Matches(string nameOrNumber) =>
        nameOrNumber == Name || nameOrNumber == Number?.ToString(CultureInfo.InvariantCulture);
}
