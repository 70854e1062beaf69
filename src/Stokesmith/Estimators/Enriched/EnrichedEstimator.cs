using Stokesmith.Algebra.Kernels;
using Stokesmith.Estimators.Goals;
using Stokesmith.Estimators.Layers;
using Stokesmith.Flows;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Estimators.Enriched;

/// <summary>
/// Estimates |u − u_h|₁ itself as (Σ F_K·|ũ − u_h|²₁,K + L_K²)^½, with the <see cref="Enrichment"/> ũ, the factors F of
/// <see cref="Saturation"/> and the errors L of <see cref="ILayers"/>, and each quantity's error by <see cref="DualWeightedResidual"/>.
/// </summary>
/// <param name="fallback">Says where to refine while the mesh is too coarse for an enriched solution.</param>
/// <param name="sharesOf">Gives the scheme's way to split a quantity's error among the cells.</param>
/// <param name="holder">Has the solution's scheme, whose factorisation must make room for the enriched one.</param>
internal sealed class EnrichedEstimator(
    Singularities singularities, IEstimator fallback, Func<Solution, Enrichment, IErrorShares> sharesOf, SchemeHolder holder) : IEstimator
{
    /// <summary>
    /// The quantities to estimate first, and whether an assessment with only their errors calls for those of the others too. Each costs
    /// a dual solve. Null estimates all.
    /// </summary>
    public (IReadOnlyList<Quantity> First, Func<Solution, Assessment, bool> NeedsAll)? Thrift { get; init; }

    public Assessment Assess(Solution solution)
    {
        using var phase = PhaseClock.Time("estimate");
        holder.MakeRoom();
        using var enrichment = Enrichment.Of(solution);
        if (enrichment is null)
            return fallback.Assess(solution) with { Resolved = false };

        var better = enrichment.Solution.Field;
        int degree = 2 * Math.Max(solution.Field.HighestDegree, better.HighestDegree) - (solution.Mesh.Reference.IsSimplex ? 2 : 0);
        double[] differences = FlowDifference.Between(solution.Field, better, degree).Gradients;
        enrichment.Stop?.AddTo(differences);
        double[] factors = Saturation.Factors(better, singularities);
        ThinRods.Raise(factors, enrichment.Scheme);
        var layers = new UnseenLayers(enrichment, differences);
        var indicators = new double[differences.Length];
        for (int cell = 0; cell < indicators.Length; cell++)
        {
            double saturated = Math.Sqrt(factors[cell]) * differences[cell];
            indicators[cell] = TrustMargins.Enriched.Safety * double.Hypot(saturated, layers.VelocityErrors[cell]);
        }

        double[] gradientChanges = layers.ArePossible ? [.. differences.Zip(layers.VelocityErrors, double.Hypot)] : differences;
        double change = FlowChange.Relative(solution, better, gradientChanges, singularities);
        var existing = solution.Problem.Measured.Where(quantity => singularities.WhyUndefined(quantity) is null).ToList();
        DualWeightedResidual? duals = null;
        QuantityError ErrorOf(Quantity quantity)
        {
            duals ??= new DualWeightedResidual(
                solution, enrichment, sharesOf(solution, enrichment), factors, indicators, change, singularities, layers.VelocityErrors);
            var error = duals.Estimate(quantity, out var dual);
            return error.IsOpen ? error : layers.AddTo(error, quantity, dual);
        }
        var parts = new Dictionary<string, double> { ["difference"] = Vectors.Norm(differences) };
        if (layers.ArePossible)
            parts["layers"] = Vectors.Norm(layers.VelocityErrors);
        var errors = (Thrift?.First ?? existing).ToDictionary(quantity => quantity.Name, ErrorOf);
        var assessment = new Assessment(new Estimate(EstimatorKind.Enriched, Vectors.Norm(indicators), parts), indicators)
        {
            Resolved = change <= TrustMargins.Enriched.ResolvedChange,
            Quantities = errors,
            BetterFlow = better,
        };
        if (errors.Count == existing.Count || Thrift?.NeedsAll(solution, assessment) == false)
            return assessment;
        QuantityError Known(Quantity quantity) => errors.GetValueOrDefault(quantity.Name) ?? ErrorOf(quantity);
        return assessment with { Quantities = existing.ToDictionary(quantity => quantity.Name, Known) };
    }
}
