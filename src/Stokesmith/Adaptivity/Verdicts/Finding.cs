namespace Stokesmith.Adaptivity.Verdicts;

/// <summary>How one tolerance stands on one level. It is met if it is not pending and has no obstacle.</summary>
internal sealed record Finding
{
    /// <summary>Whether a finer mesh is needed.</summary>
    public bool IsPending { get; init; }

    /// <summary>Why no mesh can meet the tolerance.</summary>
    public string? Obstacle { get; init; }

    /// <summary>What refinement should lessen for this tolerance's sake.</summary>
    public Goal? Goal { get; init; }

    /// <summary>The error over the tolerance; null if the error is missing or infinite.</summary>
    public double? Ratio { get; init; }

    /// <summary>What to tell the user if the tolerance counts as met.</summary>
    public string? Caveat { get; init; }
}
