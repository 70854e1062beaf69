using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Checks;

/// <summary>The faults of a problem that show without its mesh.</summary>
internal static class SettingChecks
{
    public const int MaxLinePoints = 1_000_000;

    private const string DepthWithAxis = "a flow lies either between two plates or around an axis; remove 'depth' or 'axis'";

    private const string DepthWithLaw = "a viscosity law cannot be averaged over the depth, since the shear across the gap governs it; "
        + "give a constant viscosity, or remove 'depth'";

    public static List<Fault> Faults(FlowDescription problem)
    {
        var fluid = problem.Fluid;
        var nonlinear = problem.Nonlinear;
        var adapt = problem.Adapt ?? new();
        List<Fault> faults =
        [
            .. fluid.Law?.Faults() ?? new Ranges("fluid").Positive("viscosity", fluid.Viscosity).Faults,
            .. new Ranges("fluid").NotNegative("density", fluid.Density).Faults,
            .. new Ranges("domain")
                .Positive("depth", problem.Depth)
                .Require("depth", problem.Depth is not > 0 || double.IsFinite(DepthAveraging.Drag(fluid.Viscosity, problem.Depth.Value)),
                    "is too small to compute with")
                .Require("depth", problem.Depth is null || !problem.Frame.IsRound, DepthWithAxis)
                .Require("depth", problem.Depth is null || fluid.Law is null, DepthWithLaw).Faults,
            .. new Ranges("nonlinear")
                .Positive("tolerance", nonlinear.Tolerance).Positive("gamma", nonlinear.Gamma).Positive("max_steps", nonlinear.MaxSteps)
                .Faults,
            .. new Ranges("adapt")
                .Positive("tolerance", adapt.Tolerance).Positive("absolute_tolerance", adapt.AbsoluteTolerance)
                .Positive("theta", adapt.Theta)
                .Require("theta", adapt.Marking == MarkingKind.Mean || !(adapt.Theta > 1), "is a fraction, so it must be at most 1")
                .Require("refinement", adapt.Refinement == RefinementKind.Bisection || problem.Frame.Dimension == 2,
                    "tetrahedra are only bisected; remove this")
                .Positive("max_vertices", adapt.MaxVertices).Positive("max_levels", adapt.MaxLevels)
                .Positive("max_seconds", adapt.MaxSeconds)
                .NotNegative("min_size", adapt.MinSize).Faults,
        ];
        foreach (var quantity in problem.Quantities)
        {
            faults.AddRange(new Ranges($"quantity.{quantity.Name}")
                .Positive("tolerance", quantity.Tolerance)
                .Require("scale", quantity.Scale != 0 && double.IsFinite(quantity.Scale), "must be a number other than zero").Faults);
        }

        foreach (var line in problem.Lines)
        {
            if (line is not StraightLine straight)
                continue;
            faults.AddRange(new Ranges($"line.{line.Name}")
                .Between("points", straight.Points, 2, MaxLinePoints).Require("to", straight.From != straight.To, "must differ from 'from'")
                .Faults);
        }

        return faults;
    }
}
