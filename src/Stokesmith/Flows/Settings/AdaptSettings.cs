namespace Stokesmith.Flows.Settings;

internal enum MarkingKind { Bulk, Mean, Maximum, Uniform }

internal enum RefinementKind { Bisection, RedGreenBlue }

/// <summary>The <c>[adapt]</c> table.</summary>
internal sealed record AdaptSettings
{
    /// <summary>On the velocity error in the H¹ seminorm, relative to that seminorm of the solution.</summary>
    public double? Tolerance { get; init; }

    /// <summary>On the estimator's own value.</summary>
    public double? AbsoluteTolerance { get; init; }

    public MarkingKind Marking { get; init; }

    /// <summary>The marking's fraction; null chooses.</summary>
    public double? Theta { get; init; }

    public RefinementKind Refinement { get; init; }

    public bool Coarsen { get; init; }

    public int? MaxVertices { get; init; }

    /// <summary>The number of meshes, the first included.</summary>
    public int? MaxLevels { get; init; }

    public double? MaxSeconds { get; init; }

    /// <summary>Cells whose longest edge is no longer than this are not refined.</summary>
    public double? MinSize { get; init; }
}
