using Stokesmith.Flows;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Schemes;
using Stokesmith.Schemes.DualMixed;

namespace Stokesmith.Adaptivity;

/// <summary>What to tell the user about a problem's singularities, and about an iteration that failed.</summary>
internal static class Advice
{
    public static IEnumerable<string> Warnings(FlowProblem problem, Singularities singularities, double? floor)
    {
        if (singularities.Jumps.Count > 0 && problem.IsAdaptive)
        {
            string places = string.Join(" and ", singularities.Jumps.Take(2)) + (singularities.Jumps.Count > 2 ? " and elsewhere" : "");
            string remedy = floor is null ? "" : FormattableString.Invariant($"; it refines no cell below {floor:0.0e0} (adapt.min_size)");
            yield return $"the given velocity jumps at {places}, where the error indicator cannot fall{remedy}";
        }

        if (problem.IsAdaptive && problem.Mesh.Corners == 4 && problem.Adapt?.Marking != MarkingKind.Uniform)
            yield return "quadrilateral cells are refined uniformly; triangles would be refined only where needed";
        foreach (var quantity in problem.Quantities)
        {
            if (singularities.WhyUndefined(quantity) is { } reason)
                yield return $"the quantity {quantity.Name} does not exist: {reason}; its value depends on the mesh and has no error";
        }
    }

    /// <summary>What is doubtful about the viscosity law over the rates of a finished flow.</summary>
    public static IEnumerable<string> OnLaw(Solution solution)
    {
        if (solution.Problem.Fluid is not { Law: { } law, RestRate: var rest } fluid)
            yield break;
        var (slowest, fastest, _) = LawChecks.RatesOf(fluid, solution.Field);
        if (LawChecks.Defect(law, Math.Max(slowest, rest), fastest) is { } defect)
        {
            yield return $"{defect}; this flow meets that rate, so it may be one of several, and its estimated errors do not hold";
        }
        else if (solution.Field is DualMixedField { Law.Shift: > 0 and var shift }
            && LawChecks.LeastStiffness(fluid, Math.Max(slowest, rest), fastest) < shift / 2)
        {
            yield return "the viscosity falls too far for the dual-mixed scheme to be stable at every rate of this flow; "
                + "give the law a lower limit, or use scheme = \"taylor-hood\"";
        }

        bool nearRest = solution.VelocityNorm > 1e3 * solution.VelocityRounding
            && solution.VelocityNorm < 1e3 * rest * Math.Sqrt(solution.Mesh.TotalArea());
        if (nearRest && Math.Abs(law.At(rest).Slope) * rest > 1e-3 * law.At(rest).Viscosity)
            yield return FormattableString.Invariant(
                $"the law was cut off below the rate {rest:0.0e0}, which is near this flow's rates; no error includes that");
    }

    public static string OnFailure(NoConvergenceException failure, Discretisation scheme)
    {
        var problem = scheme.Problem;
        if (LawDefect(failure, scheme) is { } defect)
            return $"{failure.Message} on the mesh of {scheme.Mesh.VertexCount} vertices: {defect}. Change the law there, or drive the flow less.";
        double reynolds = scheme.Reynolds(failure.State), viscosity = problem.Fluid.Viscosity;
        bool continued = problem.Nonlinear.Iteration is IterationKind.Auto or IterationKind.Newton;
        FormattableString reached = !problem.HasConvection
            ? (FormattableString)$"it got {failure.Blend:0%} of the way from a Newtonian fluid"
            : !continued ? (FormattableString)$"the Reynolds number is about {reynolds:0} (largest speed, root of the area)"
            : $"it reached a Reynolds number of about {failure.Blend * reynolds:0} of {reynolds:0} (largest speed, root of the area)";
        string equivalent = continued && failure.Blend > 0 && problem is { HasConvection: true, Fluid.Law: null }
            ? FormattableString.Invariant($", as with a viscosity of {viscosity / failure.Blend:G3}")
            : "";
        string remedy = !continued ? "Try iteration = \"auto\""
            : !problem.HasConvection ? "Try a smoother law, or tighter limits on the viscosity"
            : problem.Boundaries.Count(condition => condition.Kind == BoundaryKind.Outlet) > 1
                && problem.Boundaries.All(condition => condition.Velocity.IsZero)
                ? "Fast inflow through an outlet is poorly determined: try giving the inlet's velocity, or a larger viscosity"
            : problem.IsAdaptive ? "Try a larger budget, convection = \"skew\" or a larger viscosity; a steady flow may not exist"
            : "Try a finer mesh, an [adapt] table, convection = \"skew\" or a larger viscosity; a steady flow may not exist";
        return $"{failure.Message} on the mesh of {scheme.Mesh.VertexCount} vertices: {FormattableString.Invariant(reached)}{equivalent}. {remedy}.";
    }

    // The iteration was heading beyond the rates that it reached.
    private static string? LawDefect(NoConvergenceException failure, Discretisation scheme) =>
        scheme.Problem.Fluid is { Law: { } law } fluid
        ? LawChecks.Defect(
            law, fluid.RestRate, 10 * Math.Max(fluid.TypicalRate, LawChecks.RatesOf(fluid, scheme.Field(failure.State)).Fastest))
        : null;
}
