using Stokesmith.Iterations;
using Stokesmith.Meshes;

namespace Stokesmith.Adaptivity;

/// <summary>A run after one of its levels. Going on from it gives the same levels as never having stopped.</summary>
/// <param name="Mesh">The last level's: the problem's first mesh, or a refinement with the same root.</param>
/// <param name="Iterate">The last level's unknowns, in the scheme of that level's degree.</param>
internal sealed record Checkpoint(Mesh Mesh, Iterate Iterate, IReadOnlyList<LevelResult> Levels);
