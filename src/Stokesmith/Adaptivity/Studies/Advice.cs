using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Methods;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs;
using static System.FormattableString;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>What to tell the user about the viscosity law over a steady flow, and about an iteration that failed.</summary>
internal static class Advice
{
    /// <summary>What is doubtful about the viscosity law over the rates of a finished flow.</summary>
    public static IEnumerable<string> OnLaw(Solution solution, Method method)
    {
        if (solution.Problem.Fluid is not { Law: { } law, RestRate: var rest } fluid)
            yield break;
        var (slowest, fastest, _) = LawChecks.RatesOf(fluid, solution.Field);
        if (LawChecks.Defect(law, Math.Max(slowest, rest), fastest) is { } defect)
        {
            yield return $"{defect}; this flow meets that rate, so it may be one of several, and its estimated errors do not hold";
        }
        else if (method.WhyUnstable(Math.Max(slowest, rest), fastest) is { } instability)
        {
            yield return instability;
        }

        // A flow whose rate is s everywhere has the seminorm s times the root of the domain's measure, in any dimension.
        bool nearRest = solution.VelocityNorm > solution.NegligibleNorm
            && solution.VelocityNorm < 1e3 * rest * Math.Sqrt(solution.Scheme.Volume);
        if (nearRest && Math.Abs(law.At(rest).Slope) * rest > 1e-3 * law.At(rest).Viscosity)
            yield return Invariant(
                $"the law was cut off below the rate {rest:0.0e0}, which is near this flow's rates; no error includes that");
    }

    public static string OnFailure(NoConvergenceException failure, Discretisation scheme)
    {
        string cause = $"{failure.Message} on the mesh of {scheme.Mesh.VertexCount} vertices";
        return LawDefect(failure, scheme) is { } defect
            ? $"{cause}: {defect}. Change the law there, or drive the flow less."
            : $"{cause}: {Progress(failure, scheme)}. {FalseFlow(scheme.Problem)}{Remedy(scheme.Problem, scheme.Field(failure.State))}.";
    }

    private static string? LawDefect(NoConvergenceException failure, Discretisation scheme)
    {
        if (scheme.Problem.Fluid is not { Law: { } law } fluid)
            return null;
        // The iteration was heading beyond the rates that it reached, so the law is checked up to ten times those.
        double reached = LawChecks.RatesOf(fluid, scheme.Field(failure.State)).Fastest;
        return LawChecks.Defect(law, fluid.RestRate, 10 * Math.Max(fluid.TypicalRate, reached));
    }

    private static string Progress(NoConvergenceException failure, Discretisation scheme)
    {
        var problem = scheme.Problem;
        var blend = failure.Blend;
        if (!problem.HasConvection)
            return Invariant($"it got {blend:0%} of the way from a Newtonian fluid");
        if (ReynoldsNumber.Of(problem, scheme.Field(failure.State)) is not { } reynolds)
            return Invariant($"it got {blend:0%} of the way from Stokes flow");
        string full = $"{ReynoldsNumber.Rough(reynolds.Value)} ({reynolds.Basis})";
        if (!problem.Nonlinear.Iteration.IsNewton())
            return $"the Reynolds number is about {full}";
        string reached = $"it reached a Reynolds number of about {ReynoldsNumber.Rough(blend * reynolds.Value)} of {full}";
        return blend > 0 && problem.Fluid.IsUniform && problem.QuadraticDrag is null
            ? Invariant($"{reached}, as with a viscosity of {problem.Fluid.Viscosity / blend:G3}")
            : reached;
    }

    private static string FalseFlow(FlowProblem problem) =>
        problem.HasConvection && (!(problem.Force.PolynomialDegree <= 0) || problem.Reaction.VariesInCells)
            ? "A force or drag that the pressure nearly balances stirs a false flow on coarse cells: "
                + "take the force's hydrostatic part out, or raise method.degree. "
            : "";

    private static string Remedy(FlowProblem problem, FlowField reached)
    {
        if (!problem.Nonlinear.Iteration.IsNewton())
            return "Try iteration = \"auto\"";
        if (!problem.HasConvection)
            return problem.Fluid.Law is null ? "Try a finer mesh, or a reaction" : "Try a smoother law, or tighter limits on the viscosity";
        if (OnInflow(problem, reached) is { } remedy)
            return remedy;
        string moreCells = problem.IsAdaptive ? "a larger budget" : "a finer mesh, an [adapt] table";
        return $"Try {moreCells}, convection = \"skew\" or a larger viscosity; a steady flow may not exist";
    }

    // Convection brings energy in wherever fluid enters with a velocity that nothing prescribes.
    private static string? OnInflow(FlowProblem problem, FlowField reached)
    {
        var entered = BoundarySide.All(problem, reached.Mesh)
            .Where(side => side.Condition is { Kind: BoundaryKind.Outlet or BoundaryKind.Traction, DampsBackflow: false })
            .Select(side => RimFacet.Of(side, reached)).GroupBy(facet => facet.Side.Condition)
            .Where(facets => facets.Any(facet => facet.IsInflow)).MaxBy(facets => facets.Sum(facet => facet.Inflow));
        if (entered?.Key is not { } opening)
            return null;
        if (entered.Sum(facet => facet.Inflow) > 0)
        {
            string keys = opening.FlowRate is { } rate ? Invariant($"flow_rate = {-rate:G6}") : "its pressure";
            return $"Fast inflow through an outlet is poorly determined: give [boundary.{opening.Name}] type = \"inlet\" and {keys}, "
                + "or try a larger viscosity";
        }

        string damping = opening.Kind == BoundaryKind.Outlet ? $"backflow = \"damped\" in [boundary.{opening.Name}], " : "";
        return $"Fluid flows back in through '{opening.Name}': try {damping}a longer domain or a larger viscosity; "
            + "a steady flow may not exist";
    }
}
