namespace Stokesmith.Files.MeshFiles;

/// <summary>What a case asks of its mesh file.</summary>
internal sealed record MeshChoice
{
    /// <summary>The key of the faults in <see cref="Fluid"/>.</summary>
    public const string FluidKey = "domain.fluid";

    /// <summary>The factor of all coordinates; null if the case gives none.</summary>
    public double? Scale { get; init; }

    /// <summary>The names or numbers of the regions to keep; null keeps all cells.</summary>
    public IReadOnlyList<string>? Fluid { get; init; }

    /// <summary>Whether the case names a group 0, which Gmsh's format 2 cannot tell from no group.</summary>
    public bool NamesGroupZero { get; init; }
}
