namespace Stokesmith.Meshes;

/// <summary>What a facet of a first mesh carries: its groups and, if it is curved, its shape.</summary>
internal abstract record FacetTag(IReadOnlyList<Group> Groups)
{
    /// <summary>Null unless the facet lies on a periodic boundary.</summary>
    public Period? Period { get; init; }

    public abstract int[] Vertices { get; }

    public abstract bool IsCurved { get; }

    /// <summary>The same tag in a mesh whose vertices have other numbers.</summary>
    public abstract FacetTag Renumbered(Func<int, int> number);

    /// <summary>
    /// The map that follows all curved tags of a first mesh, which are all of this tag's type; null if tags do not hold the shape.
    /// </summary>
    public virtual ICurvedMap? CreateMap(Mesh root) => null;
}
