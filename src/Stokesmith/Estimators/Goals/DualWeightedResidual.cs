using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Estimators.Data;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Estimators.Plane.Theta;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Plane.StreamFunctions;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Goals;

/// <summary>
/// The errors of quantities. With ~ for the enriched scheme, z its dual solution and Iz the interpolant of z in the given scheme,
/// J̃ − J ≈ Σ η_K with η_K = −R̃(z − Iz)|_K − (R̃_K(Iz) − R_K(Iz)) + (terms̃_K − terms_K).
/// The first part is the discretisation error; the others are those of geometry, data, quadrature and stabilisation.
/// </summary>
internal sealed class DualWeightedResidual
{
    private const double Safety = 1.25;

    // The rounding of a cell's residual in relation to its size, with room for the solver's.
    private const double Noise = 2e-14;

    private readonly Solution solution;
    private readonly Enrichment enrichment;
    private readonly double[] factors, velocityIndicators, residual;
    private readonly double[][] enrichedResiduals, givenResiduals;
    private readonly double safety;
    private readonly DataErrors? data;

    /// <param name="factors">Those of <see cref="Saturation"/>.</param>
    /// <param name="change">The relative change of the velocity under enrichment. While it is large, so is the margin.</param>
    public DualWeightedResidual(Solution solution, Enrichment enrichment, double[] factors, double[] velocityIndicators, double change)
    {
        this.solution = solution;
        this.enrichment = enrichment;
        this.factors = factors;
        this.velocityIndicators = velocityIndicators;
        safety = Safety * (1 + 4 * Math.Min(change, 1));
        enrichedResiduals = CellResiduals(enrichment.Scheme, enrichment.Start);
        givenResiduals = solution is { Scheme: PrimalScheme given, Field: PrimalField field } ? CellResiduals(given, field.State) : [];
        data = DataErrors.Of(solution, enrichment.Scheme.Degree);
        residual = new double[enrichment.Scheme.Unknowns];
        for (int cell = 0; cell < enrichedResiduals.Length; cell++)
            enrichment.Scheme.Space.Add(cell, enrichedResiduals[cell], residual);
    }

    private bool IsDualMixed => solution.Scheme is not PrimalScheme;

    public QuantityError Estimate(Quantity quantity) => Estimate(quantity, out _);

    /// <summary>
    /// The error is s·(|J̃ − J| + |Σ (F_K − 1)η_K|) + (Σ (F_K·η_K)²)^½. The last term is what the sum would be with random signs,
    /// so that a lucky cancellation cannot make the error look small. To that come the <see cref="WeightedDataErrors"/>.
    /// </summary>
    /// <param name="dual">The quantity's dual solution in the enriched space.</param>
    public QuantityError Estimate(Quantity quantity, out PrimalField dual)
    {
        double value = solution.Evaluate(quantity).Value;
        var (better, parts, size, foci, weights) =
            quantity is StreamFunctionQuantity stream ? ForStream(stream, value) : ForFunctional(quantity);
        dual = new PrimalField(enrichment.Scheme.Geometry, enrichment.Scheme.Space, weights);

        // The dual-mixed scheme's parts are only sizes, so for the tail they are scaled to add up.
        double tail = 0, scale = 1;
        if (IsDualMixed && parts.Sum() is > 0 and var sum)
            scale = (better - value) / sum;
        for (int cell = 0; cell < parts.Length; cell++)
        {
            tail += (factors[cell] - 1) * scale * parts[cell];
            parts[cell] = factors[cell] * Math.Abs(parts[cell]);
        }

        double rounding = Noise * (size + Math.Abs(value));
        double error = safety * (Math.Abs(better - value) + Math.Abs(tail)) + Vectors.Norm(parts) + rounding;

        // What the parts do not explain, such as the error of the stream function's own problem, goes with the velocity's error.
        double unexplained = Math.Abs(better - value) - parts.Sum();
        if (unexplained > 0)
            Vectors.AddScaled(parts, 1, Spread(unexplained));
        var seen = new QuantityError(error, parts) { Rounding = rounding, Foci = foci };
        return data is null ? seen : new WeightedDataErrors(data, quantity, enrichment.Solution, dual, solution.Scheme).AddTo(seen);
    }

    private static double[][] CellResiduals(PrimalScheme scheme, double[] state)
    {
        var residuals = new double[scheme.Mesh.CellCount][];
        Workers.For(residuals.Length, () => scheme.ResidualKernel(state, Stage.Steady()), (kernel, cell) =>
            kernel(cell, residuals[cell] = new double[scheme.Space.LocalSize]));
        return residuals;
    }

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
        var given = IsDualMixed ? null : Functional.Of(quantity, solution.Scheme, solution.Field);
        double[] dual = DualProblem.Solve(enrichment, functional);
        var (parts, size) = Weigh(dual, given?.Test);
        if (given is not null)
        {
            var start = new PrimalField(scheme.Geometry, scheme.Space, enrichment.Start);
            foreach (var term in functional.Terms)
            {
                double value = term.Value(start.Sample(term.Cell, term.Reference));
                parts[term.Cell] += value;
                size += Math.Abs(value);
            }

            foreach (var term in given.Terms)
                parts[term.Cell] -= term.Value(solution.Field.Sample(term.Cell, term.Reference));
        }

        Point[] foci = quantity is LoadQuantity load ? Ends(load.Boundary) : [.. quantity.Points];
        return new Weighing(functional.Evaluate(better), parts, size, foci, dual);
    }

    // Where a loaded boundary ends, the traction is taken from the flow itself, and its error may fall only like h.
    private Point[] Ends(string boundary)
    {
        var mesh = solution.Mesh;
        var ends = new HashSet<int>();
        foreach (int edge in mesh.EdgesOf(boundary))
        {
            var (low, high) = mesh.EdgeVertices(edge);
            ends.SymmetricExceptWith([low, high]);
        }

        return [.. ends.Select(vertex => mesh.Vertices[vertex])];
    }

    // The error is that against the true extremum, so a value that was only sought at the nodes answers for their spacing too.
    private Weighing ForStream(StreamFunctionQuantity quantity, double value)
    {
        var function = StreamFunction.Of(solution.Problem, enrichment.Solution.Field)!;
        var (better, position, cell, reference) = function.Extremum(quantity.Maximum, betweenNodes: true);
        double[] dual = DualProblem.Solve(enrichment, function.Sensitivity(cell, reference, enrichment.Scheme));
        var (parts, size) = Weigh(dual, null);
        if (!IsDualMixed)
            parts[cell] += better - value - parts.Sum();
        return new Weighing(better, parts, size, [position], dual);
    }

    // The parts without the point terms, and the size of all that was added up.
    private (double[] Parts, double Size) Weigh(double[] dual, IReadOnlyDictionary<int, double>? givenTest)
    {
        var space = enrichment.Scheme.Space;
        var mesh = solution.Mesh;
        var parts = new double[mesh.CellCount];
        var sizes = new double[mesh.CellCount];
        if (solution.Scheme is not PrimalScheme given)
            return (MixedShares.Of(solution, enrichment.Solution.Field, new PrimalField(enrichment.Scheme.Geometry, space, dual)), 0);

        // Iz takes the boundary values of the given scheme's v, so that they differ by a test function, which R does not see.
        double[] coarse = given.Space.Interpolate(space, dual), test = new double[coarse.Length];
        foreach (var (unknown, value) in givenTest ?? new Dictionary<int, double>())
            test[unknown] = value;
        Vectors.AddScaled(coarse, -1, test);
        given.Boundary.Clear(coarse);
        Vectors.AddScaled(coarse, 1, test);
        double[] smooth = space.Interpolate(given.Space, coarse);
        Workers.For(mesh.CellCount, () => (Unknowns: new int[space.LocalSize], Coarse: new double[given.Space.LocalSize]), (work, cell) =>
        {
            space.CellUnknowns(cell, work.Unknowns);
            given.Space.Gather(cell, coarse, work.Coarse);
            double part = Vectors.Dot(givenResiduals[cell], work.Coarse);
            for (int field = 0, at = 0; field < space.Components.Length; field++)
            {
                var element = space.Components[field].Element;
                for (int i = 0; i < element.Count; i++, at++)
                {
                    int unknown = work.Unknowns[at];
                    double own = enrichedResiduals[cell][at] * smooth[unknown];
                    part -= own + Share(element, cell, i) * residual[unknown] * (dual[unknown] - smooth[unknown]);
                    sizes[cell] += Math.Abs(own);
                }
            }

            parts[cell] = part;
        }, 256);
        return (parts, sizes.Sum());
    }

    // z − Iz vanishes at vertices, and an interior edge belongs half to each side.
    private double Share(Element element, int cell, int node)
    {
        if (node < element.Corners)
            return 0;
        bool isShared = node < element.RimCount && solution.Mesh.Neighbour(cell, (node - element.Corners) / element.PerSide) >= 0;
        return isShared ? 0.5 : 1;
    }

    /// <summary>The enriched value, each cell's part of its change, the size of all that was added up, and the dual solution.</summary>
    private sealed record Weighing(double Better, double[] Parts, double Size, Point[] Foci, double[] Dual);
}
