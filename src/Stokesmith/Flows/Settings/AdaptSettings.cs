namespace Stokesmith.Flows.Settings;

internal enum MarkingKind { Bulk, Mean, Maximum, Uniform }

internal enum RefinementKind { Bisection, RedGreenBlue }

/// <summary>The <c>[adapt]</c> table.</summary>
internal sealed record AdaptSettings
{
    /// <summary>The velocity's error allowed in the H¹ seminorm, relative to that seminorm of the solution.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The largest value allowed of the estimator itself, in the case's units.</summary>
    public double? AbsoluteTolerance { get; init; }

    public MarkingKind Marking { get; init; }

    /// <summary>The fraction θ of the marking; null lets the run choose how much to refine.</summary>
    public double? Theta { get; init; }

    public RefinementKind Refinement { get; init; }

    public bool Coarsen { get; init; }

    public int? MaxVertices { get; init; }

    /// <summary>The number of meshes, the first included.</summary>
    public int? MaxLevels { get; init; }

    public double? MaxSeconds { get; init; }

    /// <summary>Of a study that follows a run: how much of <see cref="MaxSeconds"/> that run has used.</summary>
    public double UsedSeconds { get; init; }

    /// <summary>Cells whose longest edge is no longer than this are not refined.</summary>
    public double? MinSize { get; init; }
}
