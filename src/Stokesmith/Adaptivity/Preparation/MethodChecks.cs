using Stokesmith.Adaptivity.Studies;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Methods;
using Stokesmith.Runtime;

namespace Stokesmith.Adaptivity.Preparation;

/// <summary>The combinations of scheme, estimator and mesh that do not work.</summary>
internal static class MethodChecks
{
    public static IReadOnlyList<Fault> Faults(FlowProblem problem)
    {
        Method method;
        try
        {
            method = Method.Of(problem);
        }
        catch (InputException refusal)
        {
            return refusal.Faults;
        }

        List<Fault> faults = [.. method.Faults(), .. Proofs.Faults(problem, method)];
        bool needsEstimator = problem.HasTolerance || problem.Adapt is { Marking: not MarkingKind.Uniform };
        if (needsEstimator && problem.Method.Estimator == EstimatorKind.None)
            faults.Add(new("a tolerance or an adapted mesh needs an estimator; use \"auto\"", "method.estimator"));
        return faults;
    }
}
