using Stokesmith.Flows.Checks;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Flows.Unsteady;

/// <summary>The settings that a flow in time refuses.</summary>
internal static class TimeChecks
{
    public static List<Fault> Faults(FlowDescription problem)
    {
        if (problem.Time is not { } time)
            return [];
        List<Fault> faults =
        [
            .. new Ranges("time")
                .Positive("end", time.End).Positive("period", time.Period).Positive("max_step", time.MaxStep)
                .Positive("max_steps", time.MaxSteps).Between("frames", time.Frames, 0, TimeSettings.MostFrames)
                .Require("period", time.Period is null || time.IsPeriodic, "this has a meaning only with end = \"periodic\"").Faults,
            .. new Ranges("fluid").Require("density", problem.Fluid.Density != 0, "a flow in time needs a density above zero").Faults,
            .. OfMethod(problem.Method),
            .. OfAdapt(problem.Adapt ?? new(), time),
        ];
        if (Team.Current.IsShared)
            faults.Add(new Fault("a flow in time runs in one process; start it without MPI, and it uses all threads", "time"));
        foreach (var quantity in problem.Quantities)
            faults.AddRange(OfQuantity(quantity, problem, time));
        return faults;
    }

    private static List<Fault> OfMethod(MethodSettings method) => new Ranges("method")
        .Require("scheme", method.Scheme == SchemeKind.TaylorHood,
            $"the {method.Scheme.Word()} scheme cannot follow a flow in time; use scheme = \"taylor-hood\"")
        .Require("estimator", method.Estimator is EstimatorKind.Auto or EstimatorKind.Enriched or EstimatorKind.None,
            $"the {method.Estimator.Word()} estimator is for steady flows; with [time] use \"auto\"")
        .Require("linear_solver", method.LinearSolver is not (LinearSolverKind.Multigrid or LinearSolverKind.Petsc),
            $"a flow in time is solved by the built-in LU, not by \"{method.LinearSolver.Word()}\"; use \"auto\"")
        .Require("a_priori", !method.APriori, "no constants are proven for a flow in time; remove this")
        .Require("enrich", !method.Enrich, "no bound is known for a flow in time; remove this").Faults;

    private static List<Fault> OfAdapt(AdaptSettings adapt, TimeSettings time)
    {
        const string NoEnd = "this is about the velocity at the end, which a periodic state lacks; give a quantity a tolerance instead";
        return new Ranges("adapt")
            .Require("tolerance", adapt.Tolerance is null || !time.IsPeriodic, NoEnd)
            .Require("absolute_tolerance", adapt.AbsoluteTolerance is null || !time.IsPeriodic, NoEnd).Faults;
    }

    private static List<Fault> OfQuantity(Quantity quantity, FlowDescription problem, TimeSettings time)
    {
        var ranges = new Ranges($"quantity.{quantity.Name}");
        ranges.Require("stream_function", quantity is not StreamFunctionQuantity, "its extremum is not followed in time; ask for a flux");
        if (quantity.Statistic?.During is var (from, to))
        {
            ranges.Require("during", !time.IsPeriodic, "a periodic state is taken over one period; remove this, or give time.end a number")
                .Require("during", time.IsPeriodic || (from >= 0 && from < to && to <= time.End),
                    Invariant($"must be two times in ascending order, from 0 to time.end = {time.End}"));
        }

        var reduced = quantity is DerivedQuantity { Statistic: not null } derived
            ? problem.Quantities.FirstOrDefault(input => derived.Inputs.Contains(input.Name) && input.Statistic is not null)
            : null;
        return ranges.Require("formula", reduced is null, $"it is followed in time, but '{reduced?.Name}' is one number for the whole run; "
            + "use a quantity without over_time and during, or remove them here").Faults;
    }
}
