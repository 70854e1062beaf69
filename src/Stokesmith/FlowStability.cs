using System.Collections.Immutable;
using Stokesmith.Adaptivity.Stability;
using Stokesmith.Files.Stability;
using Stokesmith.Flows;

namespace Stokesmith;

/// <summary>Whether small disturbances of a steady flow grow.</summary>
public enum StabilityVerdict
{
    /// <summary>The search or its mesh could not tell.</summary>
    Undecided,

    /// <summary>A search found no growing mode. It covers only small disturbances that have the case's own symmetry.</summary>
    Stable,

    /// <summary>A mode grows by more than its estimated error, so a real flow would not stay like this one.</summary>
    Unstable,
}

/// <summary>What a run found about the stability of its steady flow.</summary>
public sealed class FlowStability
{
    private readonly string text;

    internal FlowStability(FlowProblem problem, StabilityResult result)
    {
        Verdict = result.Verdict switch
        {
            StabilityKind.Stable => StabilityVerdict.Stable,
            StabilityKind.Unstable => StabilityVerdict.Unstable,
            _ => StabilityVerdict.Undecided,
        };
        Modes = result.Modes.Select(mode => (mode.Growth, mode.AngularFrequency, mode.Error)).ToImmutableArray();
        Critical = result.Critical is { Value: { } value, Error: { } error } ? (value, error) : null;
        text = StabilityText.Verdict(problem, result);
    }

    /// <summary>The verdict; <see cref="ToString"/> says what it covers, or why it is undecided.</summary>
    public StabilityVerdict Verdict { get; }

    /// <summary>The fastest-growing first. A mode goes like exp(Growth·t)·cos(AngularFrequency·t), and the error holds for both.</summary>
    public IReadOnlyList<(double Growth, double AngularFrequency, double EstimatedError)> Modes { get; }

    /// <summary>The parameter's value that <c>stability.critical</c> asks for; null if it is not asked for, or none was found.</summary>
    public (double Value, double EstimatedError)? Critical { get; }

    /// <summary>The verdict in words.</summary>
    public override string ToString() => text;
}
