using Stokesmith.Algebra.Kernels;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Estimators.Data;

/// <summary>
/// Adds the <see cref="DataErrors"/> to an estimator. What the enriched solution cannot show is added in squares. Any other indicator
/// sees resolved data by itself, so it keeps its published value unless a cell's data error is the larger.
/// </summary>
/// <param name="inflowUnit">What the estimate makes of a unit error in |u|₁ that the given velocities cause.</param>
/// <param name="loadUnit">What the estimate makes of a unit error in |u|₁ that the loads cause.</param>
/// <param name="isUnitFree">Whether the indicators for marking are in the units of |u|₁, and not in those of the estimate.</param>
internal sealed class DataAwareEstimator(IEstimator inner, double inflowUnit = 1, double loadUnit = 1, bool isUnitFree = true) : IEstimator
{
    public IEstimator Inner => inner;

    private bool IsEnriched => inner is EnrichedEstimator;

    public Assessment Assess(Solution solution)
    {
        var assessment = inner.Assess(solution);
        using var phase = PhaseClock.Time("estimate");
        if (DataErrors.Of(solution, solution.Scheme.Degree + (IsEnriched ? 1 : 0)) is not { } data)
            return assessment;
        double[] ofVelocity = data.VelocityErrors();
        return IsEnriched
            ? Added(assessment, ofVelocity, solution.Problem.IsLinear || HasInflow(data))
            : Raised(assessment, ofVelocity, data);
    }

    private static bool HasInflow(DataErrors data) =>
        data.Misfits.Sum(misfit => misfit.Integral)
        <= TrustMargins.UnseenData.ResolvedInflow * data.Misfits.Sum(misfit => misfit.GivenIntegral);

    private static Assessment Added(Assessment assessment, double[] errors, bool isResolved)
    {
        double norm = Vectors.Norm(errors);
        for (int cell = 0; cell < errors.Length; cell++)
            errors[cell] = double.Hypot(errors[cell], assessment.Indicators[cell]);
        return assessment with
        {
            Estimate = With(assessment.Estimate, norm),
            VelocityError = double.Hypot(assessment.VelocityError, norm),
            Indicators = errors,
            Resolved = assessment.Resolved && isResolved,
        };
    }

    private static Estimate With(Estimate estimate, double part) => estimate with
    {
        Value = double.Hypot(estimate.Value, part),
        Parts = new Dictionary<string, double>(estimate.Parts) { ["data"] = part },
    };

    // The larger of both in each cell, and the root of what that adds to the sum of squares.
    private static (double[] Raised, double Added) Raise(double[] indicators, double[] errors)
    {
        var raised = new double[indicators.Length];
        double added = 0;
        for (int cell = 0; cell < raised.Length; cell++)
        {
            raised[cell] = Math.Max(indicators[cell], errors[cell]);
            added += (raised[cell] - indicators[cell]) * (raised[cell] + indicators[cell]);
        }

        return (raised, Math.Sqrt(added));
    }

    private Assessment Raised(Assessment assessment, double[] ofVelocity, DataErrors data)
    {
        double[] own = data.VelocityErrors(loadUnit / inflowUnit);
        for (int cell = 0; cell < own.Length; cell++)
            own[cell] *= inflowUnit;
        var (printed, added) = Raise(assessment.ReportedIndicators, own);
        return assessment with
        {
            Estimate = added > 0 ? With(assessment.Estimate, added) : assessment.Estimate,
            VelocityError = Math.Max(double.Hypot(assessment.VelocityError, added / inflowUnit), Vectors.Norm(ofVelocity)),
            Indicators = isUnitFree ? Raise(assessment.Indicators, ofVelocity).Raised : printed,
            PublishedIndicators = assessment.PublishedIndicators is null ? null : printed,
        };
    }
}
