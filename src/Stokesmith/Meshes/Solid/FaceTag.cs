using Stokesmith.Geometry.Solid;

namespace Stokesmith.Meshes.Solid;

/// <summary>What a face of a solid first mesh carries. Its vertices may come in any order; the mesh's map holds its shape.</summary>
internal sealed record FaceTag(int A, int B, int C, IReadOnlyList<Group> Groups) : FacetTag(Groups)
{
    /// <summary>Whether the face leaves the plane of its vertices. A flat face may still have curved edges.</summary>
    public bool Bulges { get; init; }

    /// <summary>The sphere or cylinder that the face follows exactly, if one is named.</summary>
    public RoundSurface? Surface { get; init; }

    public override int[] Vertices => [A, B, C];

    public override bool IsCurved => Bulges || Surface is not null;

    public override FacetTag Renumbered(Func<int, int> number) => this with { A = number(A), B = number(B), C = number(C) };
}
