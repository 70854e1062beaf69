using Stokesmith.Flows.Fluids;
using static System.FormattableString;

namespace Stokesmith.Flows.Plane;

/// <summary>Makes a problem with a depth that of <see cref="DepthAveraging"/>, and says how far that model is likely to be off.</summary>
internal static class ShallowFlow
{
    /// <summary>The problem with the plates' drag in its reaction, and with the model's error.</summary>
    public static FlowProblem Average(FlowProblem problem, List<string> warnings)
    {
        if (problem.Depth is not { } depth)
            return problem;

        // The error is largest where a passage is about half as wide as deep. In a shallow domain that is the narrowest one.
        double? width = PassageWidths.Of(problem) is [_, ..] widths ? widths.MaxBy(each => DepthAveraging.DuctError(each, depth)) : null;
        double error = width is null ? 0 : RoundUp(DepthAveraging.DuctError(width.Value, depth));
        string size = width is null
            ? "without side walls it has none in a uniform flow, and some where the flow changes within a few depths"
            : Invariant($"expect about {100 * error:G2} %, by which it overrates the flow through a duct {Length(depth)} deep ")
                + $"and {Length(width.Value)} wide, and more at obstacles smaller than that width";
        string inertia = problem.HasConvection ? ", and where inertia drives a flow across the depth, as in fast bends" : "";
        warnings.Add("the flow is averaged over the depth, and this model's own error is in no error bar, proven or estimated; "
            + $"{size}{inertia}");
        return problem with { Reaction = problem.ReactionWithPlates, ModelError = error };
    }

    private static string Length(double value) => value is >= 1e-3 and < 1e3 ? Invariant($"{value:G3}") : Invariant($"{value:0.##e0}");

    // To two digits.
    private static double RoundUp(double share)
    {
        if (!(share > 0))
            return 0;
        double scale = Math.Pow(10, 1 - Math.Floor(Math.Log10(share)));
        return Math.Ceiling(share * scale) / scale;
    }
}
