using Stokesmith.Algebra;
using Stokesmith.Flows;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Estimators;

/// <summary>
/// Estimates |u − u_h|₁ itself as (Σ F_K·|ũ − u_h|²₁,K)^½, with the <see cref="Enrichment"/> ũ and the factors F of
/// <see cref="Saturation"/>, and each quantity's error by <see cref="DualWeightedResidual"/>.
/// </summary>
/// <param name="fallback">Says where to refine while the mesh is too coarse for an enriched solution.</param>
internal sealed class EnrichedEstimator(Singularities singularities, IEstimator fallback) : IEstimator
{
    private const double Safety = 1.2;

    // A solution that one more degree changes by more than this fraction is not yet near the flow.
    private const double ResolvedChange = 0.3, SettledPressure = 0.01;

    public Assessment Assess(Solution solution)
    {
        using var phase = PhaseClock.Time("estimate");
        using var enrichment = Enrichment.Of(solution);
        if (enrichment is null)
            return fallback.Assess(solution) with { Resolved = false };

        var better = (PrimalField)enrichment.Solution.Field;
        int degree = 2 * Math.Max(solution.Field.Degree, better.Degree) - (solution.Mesh.Corners == 3 ? 2 : 0);
        var (differences, pressureDifferences) = FlowDifference.Between(solution.Field, better, degree);
        double[] factors = Saturation.Factors(better, singularities);
        var indicators = new double[differences.Length];
        double[] weights = LastingChange.Weights(solution, singularities);
        // The squared change away from singular corners, and the same with the weights.
        double regular = 0, telling = 0;
        for (int cell = 0; cell < indicators.Length; cell++)
        {
            indicators[cell] = Safety * Math.Sqrt(factors[cell]) * differences[cell];
            double square = singularities.Touch(solution.Mesh, cell) ? 0 : differences[cell] * differences[cell];
            regular += square;
            telling += weights[cell] * weights[cell] * square;
        }

        // A flow that is uniform, or nearly so, has no gradient to measure the change against.
        double scale = solution.VelocityNorm + 1e-3 * solution.Scheme.Magnitude(solution.Iterate.State);
        double change = regular == 0 ? 0 : Math.Sqrt(regular) / scale;
        var existing = solution.Problem.Quantities.Where(quantity => singularities.WhyUndefined(quantity) is null).ToList();
        var duals = existing.Count == 0 ? null : new DualWeightedResidual(solution, enrichment, factors, indicators, change);
        var parts = new Dictionary<string, double> { ["difference"] = Vectors.Norm(differences) };
        return new Assessment(new Estimate("enriched", Vectors.Norm(indicators), parts), indicators)
        {
            Resolved = Math.Sqrt(telling) <= ResolvedChange * scale || solution.VelocityNorm <= solution.VelocityRounding
                || IsNearlyAtRest(solution, enrichment, Vectors.Norm(pressureDifferences)),
            Quantities = existing.ToDictionary(quantity => quantity.Name, quantity => duals!.Estimate(quantity)),
            BetterFlow = better,
        };
    }

    // Where the pressure all but balances the force, the velocity is mostly error on any mesh. One more degree then takes most of it away,
    // and leaves the pressure as it is.
    private static bool IsNearlyAtRest(Solution solution, Enrichment enrichment, double pressureChange)
    {
        if (solution.Problem.Force.IsZero || enrichment.Solution.VelocityNorm > ResolvedChange * solution.VelocityNorm)
            return false;
        double[] pressures = enrichment.Scheme.Space.Part(enrichment.Solution.Iterate.State, 2).ToArray();
        return pressureChange <= SettledPressure * (pressures.Max() - pressures.Min()) * Math.Sqrt(solution.Mesh.TotalArea());
    }
}
