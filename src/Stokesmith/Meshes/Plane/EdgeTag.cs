using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane;

/// <summary>What an edge of a plane first mesh carries: its groups and, if it is curved, its arc from vertex From to vertex To.</summary>
internal sealed record EdgeTag(int From, int To, IReadOnlyList<Group> Groups, Arc? Arc = null) : FacetTag(Groups)
{
    public override int[] Vertices => [From, To];

    public override bool IsCurved => Arc is not null;

    public override FacetTag Renumbered(Func<int, int> number) => this with { From = number(From), To = number(To) };

    public override ICurvedMap CreateMap(Mesh root) => new ArcMap(root);
}
