using Stokesmith.Algebra.Kernels;
using Stokesmith.Estimators.Data;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Estimators.Plane;
using Stokesmith.Estimators.Solid;
using Stokesmith.Flows;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Plane.StreamFunctions;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Goals;

/// <summary>
/// The errors of quantities. The enriched value J̃ differs from the given one by J̃ − J ≈ Σ η_K, where the scheme's
/// <see cref="IErrorShares"/> find each cell's part η_K from the quantity's dual solution.
/// </summary>
internal sealed class DualWeightedResidual
{
    private readonly Solution solution;
    private readonly Enrichment enrichment;
    private readonly double[] factors, velocityIndicators;
    private readonly IErrorShares shares;
    private readonly double safety;
    private readonly DataErrors? data;
    private readonly FlowPair flows;

    /// <param name="factors">Each cell's factor F_K from <see cref="Saturation"/>.</param>
    /// <param name="change">The relative change of the velocity under enrichment. While it is large, so is the margin.</param>
    /// <param name="layers">The error of unseen layers on each cell, in the H¹ seminorm.</param>
    public DualWeightedResidual(
        Solution solution, Enrichment enrichment, IErrorShares shares, double[] factors, double[] velocityIndicators, double change,
        Singularities singularities, double[] layers)
    {
        this.solution = solution;
        this.enrichment = enrichment;
        this.shares = shares;
        this.factors = factors;
        this.velocityIndicators = velocityIndicators;
        safety = TrustMargins.Quantities.Safety * (1 + TrustMargins.Quantities.SafetyPerChange * Math.Min(change, 1));
        data = DataErrors.Of(solution, enrichment.Scheme.Degree);
        flows = new FlowPair(solution, enrichment, shares, factors, singularities, new HiddenErrors(solution, layers, data));
    }

    public QuantityError Estimate(Quantity quantity) => Estimate(quantity, out _);

    /// <summary>
    /// The error is s·(|J̃ − J| + |Σ (F_K − 1)η_K|) + (Σ (F_K·η_K)²)^½. The last term is what the sum would be with random signs,
    /// so that a lucky cancellation cannot make the error look small. To that come the <see cref="WeightedDataErrors"/>, and s times the
    /// effect of an <see cref="EarlyStop"/>.
    /// </summary>
    /// <param name="dual">The quantity's dual solution in the enriched space.</param>
    public QuantityError Estimate(Quantity quantity, out PrimalField dual)
    {
        var weighing = quantity switch
        {
            StreamFunctionQuantity stream => ForStream(stream),
            IntegralQuantity integral => new IntegralWeighing(flows, integral).Weigh(),
            ExtremumQuantity extremum => new ExtremumWeighing(flows, extremum).Weigh(),
            SeparationQuantity point => new SeparationWeighing(flows, point).Weigh(),
            _ => ForFunctional(quantity),
        };
        var (value, better, (parts, size), foci, weights) = weighing;
        dual = new PrimalField(enrichment.Scheme.Geometry, enrichment.Scheme.Space, weights);

        if (weights.Length == 0)
            return new QuantityError(0, WithSpread(parts)) { IsOpen = true, Foci = foci };

        double[] saturation = LoadRim.Raised(factors, quantity, enrichment.Scheme);
        double tail = 0, scale = shares.Scale(parts, better - value);
        for (int cell = 0; cell < parts.Length; cell++)
        {
            tail += (saturation[cell] - 1) * scale * parts[cell];
            parts[cell] *= saturation[cell];
        }

        double[]? coherent = solution.Mesh.Dimension > 2 ? CoherentShares.Of(solution.Mesh, parts) : null;
        parts = Array.ConvertAll(parts, Math.Abs);

        double rounding = TrustMargins.Quantities.Noise * (size + Math.Abs(value));
        double unsolved = enrichment.Stop?.Effect(weights) ?? 0;
        double error = safety * (Math.Abs(better - value) + Math.Abs(tail) + unsolved) + Vectors.Norm(parts) + rounding;

        // What the parts do not explain, such as the error of the stream function's own problem, goes with the velocity's error.
        double unexplained = Math.Abs(better - value) - parts.Sum();
        parts = coherent ?? parts;
        if (unexplained > 0)
            Vectors.AddScaled(parts, 1, Spread(unexplained));
        var seen = new QuantityError(error, parts) { Rounding = rounding, Foci = foci };
        if (weighing.Doubt is { Error: > 0 } doubt)
            seen = seen.Plus(doubt.Error, weighing.IsBlind ? WithSpread(doubt.Shares) : doubt.Shares);
        return data is null ? seen : new WeightedDataErrors(data, quantity, enrichment.Solution, dual, solution.Scheme).AddTo(seen);
    }

    // Without a dual solution, the suspects count as much as the velocity's error, which may reach them from anywhere.
    private double[] WithSpread(double[] suspects) => [.. suspects.Zip(Spread(suspects.Sum()), (own, spread) => own + spread)];

    private double[] Spread(double amount)
    {
        double total = Vectors.Dot(velocityIndicators, velocityIndicators);
        return Array.ConvertAll(velocityIndicators, indicator =>
            total > 0 ? amount * indicator * indicator / total : amount / factors.Length);
    }

    private Weighing ForFunctional(Quantity quantity)
    {
        var scheme = enrichment.Scheme;
        var better = enrichment.Solution;
        var functional = Functional.Of(quantity, scheme, better.Field);
        double[] dual = DualProblem.Solve(enrichment, functional);
        var parts = shares.OfFunctional(quantity, functional, dual);
        Point[] foci = quantity is LoadQuantity load && solution.Mesh.Dimension == 2 ? Ends(load.Boundary) : [.. quantity.Points];
        return new Weighing(solution.Evaluate(quantity).Value, functional.Evaluate(better), parts, foci, dual);
    }

    // Where a loaded boundary ends, the traction is taken from the flow itself, and its error may fall only like h.
    // In a solid it ends on lines, along which every halving would double the cells, so these are left to the marking.
    private Point[] Ends(string boundary)
    {
        var mesh = solution.Mesh;
        var ends = new HashSet<int>();
        foreach (int facet in mesh.FacetsOf(boundary))
            ends.SymmetricExceptWith(mesh.FacetVertices(facet).ToArray());
        return [.. ends.Select(vertex => mesh.Vertices[vertex]).Where(end => solution.Problem.Frame.Girth(end) > 0)];
    }

    // The error is that against the true extremum, so a value that was only sought at the nodes answers for their spacing too.
    private Weighing ForStream(StreamFunctionQuantity quantity)
    {
        double value = solution.Evaluate(quantity).Value;
        var function = StreamFunction.Of(solution.Problem, enrichment.Solution.Field)!;
        var (better, position, cell, reference) = function.Extremum(quantity.Maximum, betweenNodes: true);
        double[] dual = DualProblem.Solve(enrichment, function.Sensitivity(cell, reference, enrichment.Scheme));
        return new Weighing(value, better, shares.OfExtremum(dual, [(cell, 1)], better - value), [position], dual);
    }
}
