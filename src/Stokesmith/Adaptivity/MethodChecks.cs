using Stokesmith.Flows;
using Stokesmith.Runtime;

namespace Stokesmith.Adaptivity;

/// <summary>The combinations of scheme, estimator and mesh that do not work.</summary>
internal static class MethodChecks
{
    public static IEnumerable<Fault> Faults(FlowProblem problem)
    {
        var method = problem.Method;
        if (method is { Scheme: SchemeKind.TaylorHood, Degree: < 2 or > MethodSettings.MaxDegree })
            yield return new($"Taylor-Hood has the degrees 2 to {MethodSettings.MaxDegree}; for degree 1 use scheme = \"mini\" or \"stabilized\"", "method.degree");
        if (method is { Scheme: SchemeKind.Mini, Degree: not (null or 1) })
            yield return new("the MINI element has degree 1; for a higher one use scheme = \"taylor-hood\"", "method.degree");
        if (method.Scheme != SchemeKind.TaylorHood && problem.Mesh.Corners == 4)
            yield return new("quadrilateral cells need scheme = \"taylor-hood\"; the other schemes take cells = \"diagonal\" or \"crossed\"", "method.scheme");
        if (method.Estimator == EstimatorKind.None && (problem.HasTolerance || problem.Adapt is { Marking: not MarkingKind.Uniform }))
            yield return new("a tolerance or an adapted mesh needs an estimator; use \"auto\"", "method.estimator");
    }
}
