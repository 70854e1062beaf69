using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes;

/// <summary>What an edge of a first mesh carries: its groups and, if it is curved, its arc from vertex From to vertex To.</summary>
internal sealed record EdgeTag(int From, int To, IReadOnlyList<Group> Groups, Arc? Arc = null);
