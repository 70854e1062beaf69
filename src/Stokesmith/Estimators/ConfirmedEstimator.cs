using Stokesmith.Schemes;

namespace Stokesmith.Estimators;

/// <summary>
/// A cheap estimator that is not believed alone: once it says that <c>adapt.tolerance</c> is met, a sharper one must agree.
/// </summary>
internal sealed class ConfirmedEstimator(IEstimator cheap, IEstimator sharp) : IEstimator
{
    public Assessment Assess(Solution solution)
    {
        var first = cheap.Assess(solution);
        if (solution.Problem.Adapt?.Tolerance is not { } tolerance
            || first.VelocityError > Math.Max(tolerance * solution.VelocityNorm, solution.NegligibleNorm))
        {
            return first;
        }

        var second = sharp.Assess(solution);
        return first with
        {
            VelocityError = Math.Max(first.VelocityError, second.VelocityError),
            Caveat = second.Caveat,
            Resolved = second.Resolved,
            Quantities = second.Quantities,
        };
    }
}
