using Stokesmith.Geometry;
using Stokesmith.Meshes.Plane.Refining;
using Stokesmith.Meshes.Refining;
using Stokesmith.Meshes.Solid.Refining;

namespace Stokesmith.Flows.Settings;

/// <summary>The one place that chooses how cells are cut.</summary>
internal static class Refiners
{
    public static IRefiner For(ReferenceCell cell, AdaptSettings settings) =>
        settings.Marking == MarkingKind.Uniform ? Uniform(cell) : For(cell, settings.Refinement);

    /// <summary>The refiner that halves all edges.</summary>
    public static IRefiner Uniform(ReferenceCell cell) => cell.Dimension == 2 ? UniformRefinement.Instance : UniformBisection.Instance;

    /// <summary>The refiner of this kind, or the uniform one for a cell that cannot be refined locally.</summary>
    public static IRefiner For(ReferenceCell cell, RefinementKind kind) =>
        cell == ReferenceCell.Tetrahedron ? TetrahedronBisection.Instance
        : cell != ReferenceCell.Triangle ? UniformRefinement.Instance
        : kind == RefinementKind.RedGreenBlue ? RedGreenBlue.Instance
        : Bisection.Instance;
}
