using Stokesmith.Algebra;
using Stokesmith.Estimators;
using Stokesmith.Flows;
using Stokesmith.Schemes;

namespace Stokesmith.Bounds;

/// <summary>
/// Bounds any scheme's error through a Taylor–Hood flow ũ of higher degree on the same mesh, whose own error is at most B:
/// |u − u_h|₁ lies within |ũ − u_h|₁ ± B, and likewise for the pressure. For Taylor–Hood itself the better of both proofs counts.
/// </summary>
internal sealed class CompanionBound(Premises premises) : IEstimator
{
    private readonly EquilibratedBound equilibrated = new(premises);

    public Assessment Assess(Solution solution)
    {
        var (problem, degree) = (solution.Problem, solution.Scheme.Degree);
        var own = problem.Method.Scheme == SchemeKind.TaylorHood ? equilibrated.Assess(solution, problem.Quantities) : null;

        // Both factorisations need not be in memory at once.
        solution.Scheme.Dispose();
        using var scheme = GalerkinScheme.TaylorHood(problem, solution.Mesh, Math.Max(degree + 1, premises.LeastDegree ?? 0));
        premises.Fit(scheme.Degree);
        var companion = Solution.Of(scheme);
        var proof = equilibrated.Assess(companion, own is null ? problem.Quantities : []);
        var (gradients, pressures) = FlowDifference.Between(
            solution.Field, companion.Field, 2 * Math.Max(solution.Field.Degree, companion.Field.Degree));
        double velocity = Vectors.Norm(gradients), pressure = Vectors.Norm(pressures);
        var constants = new Dictionary<string, double>(proof.Bound.Constants)
        {
            ["velocity_lower"] = Math.Max(velocity / Rounding.Factor - proof.Bound.Velocity, own?.Bound.Constants["velocity_lower"] ?? 0),
        };
        if (proof.Bound.Pressure is { } beyond)
            constants["pressure_lower"] = Math.Max(pressure / Rounding.Factor - beyond, 0);
        var bound = proof.Bound with
        {
            Velocity = Math.Min(Rounding.Factor * velocity + proof.Bound.Velocity, own?.Bound.Velocity ?? double.PositiveInfinity),
            Pressure = Rounding.Factor * pressure + proof.Bound.Pressure is { } sum ? Math.Min(sum, own?.Bound.Pressure ?? sum) : null,
            Constants = constants,
        };
        if (own is not null)
            return own with { Bound = bound };

        var parts = new Dictionary<string, double> { ["difference"] = velocity, ["companion"] = proof.Bound.Velocity };
        return new BoundedAssessment(
            new Estimate("equilibrated", bound.Velocity, parts), [.. gradients.Zip(proof.Indicators, (a, b) => a + b)], bound)
        {
            Rounding = proof.Rounding,
            Quantities = problem.Quantities.Where(quantity => proof.Quantities.ContainsKey(quantity.Name)).ToDictionary(
                quantity => quantity.Name,
                QuantityError (quantity) =>
                    Recentre((QuantityBound)proof.Quantities[quantity.Name], solution.Evaluate(quantity).Value, gradients)),
        };
    }

    // The scheme's own value is reported. Its error comes from where both its flow and the dual one are poor.
    private static QuantityBound Recentre(QuantityBound interval, double value, double[] differences) => interval with
    {
        Centre = value,
        Error = interval.Error + Math.Abs(value - interval.Centre),
        Shares = [.. differences.Zip(interval.Shares, (difference, share) => difference * Math.Sqrt(share))],
    };
}
