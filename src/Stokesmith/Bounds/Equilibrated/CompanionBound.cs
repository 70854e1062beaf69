using Stokesmith.Algebra.Kernels;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Estimators.Goals;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Methods;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds.Equilibrated;

/// <summary>
/// Bounds any scheme's error through a Taylor–Hood flow ũ of higher degree on the same mesh, whose own error is at most B:
/// |u − u_h|₁ lies within |ũ − u_h|₁ ± B, and likewise for the pressure. For Taylor–Hood itself the better of both proofs counts.
/// </summary>
/// <param name="holder">Has the solution's scheme, whose factorisation must make room for the companion's.</param>
internal sealed class CompanionBound(Premises premises, ProofRoute route, SchemeHolder holder) : IProof
{
    private readonly EquilibratedBound equilibrated = new(premises);

    public BoundedAssessment Assess(PrimalSolution solution)
    {
        var problem = solution.Problem;
        var degree = solution.Scheme.Degree;
        var own = route == ProofRoute.Direct ? equilibrated.Assess(solution, problem.Quantities) : null;
        holder.MakeRoom();
        using var scheme = GalerkinScheme.TaylorHood(
            problem, solution.Mesh, Math.Max(degree + 1, premises.LeastDegree ?? 0), solution.Scheme.Solvers);
        premises.Fit(scheme.Degree);
        var companion = Solution.Of(scheme);
        var proof = equilibrated.Assess(companion, own is null ? problem.Quantities : []);
        var (gradients, pressures) = FlowDifference.Between(
            solution.Field, companion.Field, 2 * Math.Max(solution.Field.HighestDegree, companion.Field.HighestDegree));
        double velocity = Vectors.Norm(gradients), pressure = Vectors.Norm(pressures);
        var constants = new Dictionary<string, double>(proof.Bound.Constants);
        if (proof.Bound.Pressure is { } beyond)
            constants["pressure_lower"] = Math.Max(pressure / Rounding.Factor - beyond, 0);
        var bound = proof.Bound with
        {
            Velocity = Math.Min(Rounding.Factor * velocity + proof.Bound.Velocity, own?.Bound.Velocity ?? double.PositiveInfinity),
            Pressure = Rounding.Factor * pressure + proof.Bound.Pressure is { } sum ? Math.Min(sum, own?.Bound.Pressure ?? sum) : null,
            VelocityLower = Math.Max(velocity / Rounding.Factor - proof.Bound.Velocity, own?.Bound.VelocityLower ?? 0),
            Constants = constants,
        };
        if (own is not null)
            return own with { Bound = bound };

        var parts = new Dictionary<string, double> { ["difference"] = velocity, ["companion"] = proof.Bound.Velocity };
        var estimate = new Estimate(EstimatorKind.Equilibrated, bound.Velocity, parts);
        return new BoundedAssessment(estimate, [.. gradients.Zip(proof.Indicators, (a, b) => a + b)], bound)
        {
            Rounding = proof.Rounding,
            Quantities = Recentre(proof.Quantities, solution, companion, gradients),
        };
    }

    // The scheme's own value is reported, so its distance from the interval's centre is part of the error. The companion's shares say
    // nothing of where that distance arises: they vanish wherever Taylor–Hood is exact. The residual weighted with the dual flow does.
    private static Dictionary<string, QuantityError> Recentre(
        IReadOnlyDictionary<string, QuantityError> intervals, PrimalSolution solution, PrimalSolution companion, double[] differences)
    {
        var errors = new Dictionary<string, QuantityError>();
        if (intervals.Count == 0)
            return errors;
        var scheme = companion.Scheme;
        var field = solution.Field;
        double[] start = scheme.Space.Interpolate(field.Space, field.State), unsaturated = Array.ConvertAll(differences, _ => 1.0);
        scheme.Boundary.Impose(start);
        var enrichment = new Enrichment(start, companion);
        var residuals = new DualWeightedResidual(
            solution, enrichment, new PrimalShares(solution, enrichment), unsaturated, differences, 0, Singularities.Of(solution.Problem),
            new double[differences.Length]);
        foreach (var quantity in solution.Problem.Quantities.Where(quantity => intervals.ContainsKey(quantity.Name)))
        {
            var interval = (QuantityBound)intervals[quantity.Name];
            double value = solution.Evaluate(quantity).Value, distance = Math.Abs(value - interval.Centre);
            var shares = new double[differences.Length];
            AddInProportion(shares, distance, residuals.Estimate(quantity).Shares);
            AddInProportion(shares, interval.Error, interval.Shares);
            errors[quantity.Name] = interval with { Centre = value, Error = interval.Error + distance, Shares = shares };
        }

        return errors;
    }

    private static void AddInProportion(double[] shares, double amount, double[] weights)
    {
        if (weights.Sum() is > 0 and var total)
            Vectors.AddScaled(shares, amount / total, weights);
    }
}
