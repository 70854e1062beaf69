using Stokesmith.Algebra.Kernels;
using Stokesmith.Estimators.Goals;
using Stokesmith.Estimators.Layers;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Enriched;

/// <summary>
/// Estimates |u − u_h|₁ itself as (Σ F_K·|ũ − u_h|²₁,K + L_K²)^½, with the <see cref="Enrichment"/> ũ, the factors F of
/// <see cref="Saturation"/> and the errors L of <see cref="ILayers"/>, and each quantity's error by <see cref="DualWeightedResidual"/>.
/// </summary>
/// <param name="fallback">Says where to refine while the mesh is too coarse for an enriched solution.</param>
internal sealed class EnrichedEstimator(Singularities singularities, IEstimator fallback) : IEstimator
{
    // With this margin nearly all estimates of the honesty suite lie above the true error.
    private const double Safety = 1.2;

    // A solution that one more degree changes by more than this fraction is not yet near the flow.
    private const double ResolvedChange = 0.3;

    public Assessment Assess(Solution solution)
    {
        using var phase = PhaseClock.Time("estimate");
        using var enrichment = Enrichment.Of(solution);
        if (enrichment is null)
            return fallback.Assess(solution) with { Resolved = false };

        var better = (PrimalField)enrichment.Solution.Field;
        int degree = 2 * Math.Max(solution.Field.HighestDegree, better.HighestDegree) - (solution.Mesh.Corners == 3 ? 2 : 0);
        double[] differences = FlowDifference.Between(solution.Field, better, degree).Gradients;
        double[] factors = Saturation.Factors(better, singularities);
        var layers = new UnseenLayers(enrichment, differences);
        var indicators = new double[differences.Length];
        for (int cell = 0; cell < indicators.Length; cell++)
            indicators[cell] = Safety * double.Hypot(Math.Sqrt(factors[cell]) * differences[cell], layers.VelocityErrors[cell]);

        double[] gradientChanges = layers.ArePossible ? [.. differences.Zip(layers.VelocityErrors, double.Hypot)] : differences;
        double change = FlowChange.Relative(solution, better, gradientChanges, singularities);
        var existing = solution.Problem.Quantities.Where(quantity => singularities.WhyUndefined(quantity) is null).ToList();
        var duals = existing.Count == 0 ? null : new DualWeightedResidual(solution, enrichment, factors, indicators, change);
        QuantityError ErrorOf(Quantity quantity) => layers.AddTo(duals!.Estimate(quantity, out var dual), quantity, dual);
        var parts = new Dictionary<string, double> { ["difference"] = Vectors.Norm(differences) };
        if (layers.ArePossible)
            parts["layers"] = Vectors.Norm(layers.VelocityErrors);
        return new Assessment(new Estimate("enriched", Vectors.Norm(indicators), parts), indicators)
        {
            Resolved = change <= ResolvedChange,
            Quantities = existing.ToDictionary(quantity => quantity.Name, ErrorOf),
            BetterFlow = better,
        };
    }
}
