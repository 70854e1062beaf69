using Stokesmith.Adaptivity.Stability;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Settings;
using static Stokesmith.Files.Results.ErrorText;

namespace Stokesmith.Files.Stability;

/// <summary>What people are told about a flow's stability.</summary>
internal static class StabilityText
{
    /// <summary>The verdict as a sentence or two, with what it covers.</summary>
    public static string Verdict(FlowProblem problem, StabilityResult result) => result.Verdict switch
    {
        StabilityKind.Unstable => $"This steady flow is UNSTABLE: a mode has {Describe(result.Growing!)}.",
        StabilityKind.Stable when result.Reason is { } reason => $"Stable to small {Kind(problem)}: {reason}.",
        StabilityKind.Stable => $"A search found no growing mode among small {Kind(problem)}; {Beyond(problem)} may still upset the flow.",
        _ => $"Stability is undecided: {result.Reason}." + problem.Stability switch
        {
            { Tolerance: not null } => "",
            { Modes: null } when result.Unknowns is null => " To search anyway, set stability.modes = 1.",
            _ => " To look closer, give stability.tolerance.",
        },
    };

    /// <summary>Such as "growth 0.089 ± 0.003 and angular frequency 16.880 ± 0.004".</summary>
    public static string Describe(ModeResult mode) => $"growth {WithError(mode.Growth, mode.Error)} and {Turning(mode)}";

    public static string Turning(ModeResult mode) =>
        mode.Oscillates ? $"angular frequency {WithError(mode.AngularFrequency, mode.Error)}" : "no oscillation";

    /// <summary>What happens at a critical value that was found.</summary>
    public static string Onset(CriticalResult critical) => $"stable {(critical.IsStableBelow ? "below" : "above")} it; "
        + (critical.AngularFrequency is ( > 0 and var value, var error)
            ? $"oscillation sets in with angular frequency {WithError(value, error)}"
            : "the flow gives way without oscillation");

    /// <summary>What a case asks for, in a line.</summary>
    public static string Describe(StabilitySettings settings) =>
        settings.Modes switch { null => "examined on a small mesh", 1 => "the fastest mode", var count => $"the {count} fastest modes" }
        + (settings.Tolerance is { } tolerance ? $", the first to within {Short(tolerance, 3)}" : "")
        + (settings.Frequency is { } frequency ? $", near the frequency {Short(frequency, 3)}" : "")
        + (settings.Critical is { } critical
            ? $"; the critical {critical.Parameter} from {Short(critical.From, 6)} to {Short(critical.To, 6)}, "
                + $"to within {Short(critical.Tolerance, 3)}"
            : "");

    private static string Kind(FlowProblem problem) =>
        (problem.Frame.IsRound ? "axisymmetric "
            : problem.Depth is not null ? "depth-averaged "
            : problem.Mesh.Dimension == 2 ? "plane " : "")
        + "disturbances"
        + (problem.Frame is { IsRound: true, HasSwirl: false } ? " without swirl" : "")
        + (problem.Mesh.Periodicity is null ? "" : " of the case's period")
        + (problem.Boundaries.Any(condition => condition is { Kind: BoundaryKind.Slip }) ? " that respect its slip walls or mirrors" : "");

    private static string Beyond(FlowProblem problem) => problem.Mesh.Dimension == 2 ? "large or three-dimensional ones" : "large ones";
}
