using Stokesmith.Bounds;
using Stokesmith.Estimators.Plane.Theta;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Checks;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Runtime;

namespace Stokesmith.Adaptivity.Preparation;

/// <summary>The combinations of scheme, estimator and mesh that do not work.</summary>
internal static class MethodChecks
{
    public static IEnumerable<Fault> Faults(FlowProblem problem)
    {
        var method = problem.Method;
        if (method is { Scheme: SchemeKind.TaylorHood, Degree: < 2 or > MethodSettings.MaxDegree })
            yield return new(
                $"Taylor-Hood has the degrees 2 to {MethodSettings.MaxDegree}; for degree 1 use scheme = \"mini\" or \"stabilized\"",
                "method.degree");
        if (method is { Scheme: SchemeKind.Mini, Degree: not (null or 1) })
            yield return new("the MINI element has degree 1; for a higher one use scheme = \"taylor-hood\"", "method.degree");
        if (method.Scheme != SchemeKind.TaylorHood && problem.Mesh.Corners == 4)
            yield return new(
                "quadrilateral cells need scheme = \"taylor-hood\"; the other schemes take cells = \"diagonal\" or \"crossed\"",
                "method.scheme");
        if (method.Estimator == EstimatorKind.Hierarchical && (method.Scheme == SchemeKind.DualMixed || problem.Mesh.Corners == 4))
            yield return new("the hierarchical estimator needs triangles and a continuous velocity; use \"auto\"", "method.estimator");
        foreach (var fault in StabilizedFaults(method, problem.Fluid).Concat(DualMixedFaults(problem)).Concat(Prover.Faults(problem)))
            yield return fault;
        if (method.Estimator == EstimatorKind.None && (problem.HasTolerance || problem.Adapt is { Marking: not MarkingKind.Uniform }))
            yield return new("a tolerance or an adapted mesh needs an estimator; use \"auto\"", "method.estimator");
    }

    private static IEnumerable<Fault> DualMixedFaults(FlowProblem problem)
    {
        const string Elsewhere = "applies only to scheme = \"dual-mixed\"", Instead = "use scheme = \"taylor-hood\"";
        var method = problem.Method;
        var ranges = new Ranges("method");
        if (method.Scheme != SchemeKind.DualMixed)
        {
            return ranges.Require("estimator", !ThetaEstimator.Is(method.Estimator), $"{method.Estimator.Word()} {Elsewhere}")
                .Require("vertex_average", method.VertexAverage == VertexAverage.Plain, Elsewhere).Faults;
        }

        const string Continuous = "the residual estimator needs a continuous velocity; use \"auto\"";
        const string NoConvection = $"the dual-mixed scheme has no convection; set flow.equations = \"stokes\", or {Instead}";
        ranges.Require("scheme", !problem.HasConvection, NoConvection)
            .Require("scheme", problem.Reaction.IsZero, $"the dual-mixed scheme has no reaction; {Instead}")
            .Require("degree", method.Degree is null or 1, $"the dual-mixed scheme has degree 1; for a higher one {Instead}")
            .Require("estimator", method.Estimator != EstimatorKind.Residual, Continuous);
        return ranges.Faults.Concat(problem.Boundaries.Where(condition => !condition.FixesVelocity).Select(NotGiven));

        static Fault NotGiven(BoundaryCondition condition) => new(
            $"the dual-mixed scheme needs the velocity on all of the boundary; for type = \"{condition.Kind.Word()}\" {Instead}",
            $"boundary.{condition.Name}.type");
    }

    private static List<Fault> StabilizedFaults(MethodSettings method, Fluid fluid)
    {
        const string Elsewhere = "applies only to scheme = \"stabilized\"";
        var ranges = new Ranges("method");
        if (method.Scheme != SchemeKind.Stabilized)
        {
            return ranges.Require("pressure_degree", method.PressureDegree is null, Elsewhere)
                .Require("tau", method.Tau == TauVariant.Standard, Elsewhere).Faults;
        }

        return ranges.Between("degree", method.Degree ?? 1, 1, MethodSettings.MaxDegree)
            .Between("pressure_degree", method.PressureDegree ?? 1, 1, MethodSettings.MaxDegree)
            .Require("degree", fluid.Law is null || !(method.Degree > 1),
                "must be 1 with a viscosity law, or else use scheme = \"taylor-hood\"").Faults;
    }
}
