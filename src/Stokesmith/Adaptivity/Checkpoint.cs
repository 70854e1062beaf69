using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Iterations;
using Stokesmith.Meshes;

namespace Stokesmith.Adaptivity;

/// <summary>A run after one of its levels. Going on from it gives the same levels as never having stopped.</summary>
/// <param name="Mesh">The last level's: the problem's first mesh, or a refinement with the same root.</param>
/// <param name="Iterate">The last level's unknowns, in the scheme of that level's degree.</param>
internal sealed record Checkpoint(Mesh Mesh, Iterate Iterate, IReadOnlyList<LevelResult> Levels)
{
    /// <summary>
    /// Null for a steady flow. While a pass is underway, the mesh is that pass's, the iterate is empty, and there may be no level yet.
    /// </summary>
    public MarchState? March { get; init; }

    /// <summary>The frames of the pass on this mesh. It is their receiver that fills this in.</summary>
    public Reel Reel { get; init; } = Reel.Empty;

    /// <summary>The levels before the one on this mesh.</summary>
    public IEnumerable<LevelResult> Earlier => March is { IsUnderway: true } ? Levels : Levels.SkipLast(1);
}
