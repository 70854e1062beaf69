using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Flows.Quantities;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Goals;

/// <summary>
/// With ~ for the enriched scheme, z its dual solution and Iz the interpolant of z in the given scheme, a cell's part of J̃ − J is
/// η_K = −R̃(z − Iz)|_K − (R̃_K(Iz) − R_K(Iz)) + (terms̃_K − terms_K).
/// The first part is the discretisation error; the others are those of geometry, data, quadrature and stabilisation.
/// </summary>
internal sealed class PrimalShares : IErrorShares
{
    private readonly PrimalSolution solution;
    private readonly Enrichment enrichment;

    // A rank has these for its own cells.
    private readonly double[][] enrichedResiduals, givenResiduals;
    private readonly double[] residual;
    private readonly (double[] Enriched, double[] Given)[] rateParts;

    public PrimalShares(PrimalSolution solution, Enrichment enrichment)
    {
        this.solution = solution;
        this.enrichment = enrichment;
        enrichedResiduals = CellResiduals(enrichment.Scheme, enrichment.Start);
        givenResiduals = CellResiduals(solution.Scheme, solution.Field.State);
        residual = new double[enrichment.Scheme.Unknowns];
        foreach (int cell in solution.Mesh.Share.Own)
            enrichment.Scheme.Space.Add(cell, enrichedResiduals[cell], residual);
        Team.Current.Sum(residual);
        RemoveUniformSource();
        rateParts = new (double[], double[])[solution.Scheme.Rates.Count];
        RateEquations enriched = enrichment.Scheme.Rates, given = solution.Scheme.Rates;
        for (int i = 0; i < rateParts.Length; i++)
            rateParts[i] = (enriched.CellParts(i, enrichment.Start), given.CellParts(i, solution.Field.State));
    }

    public CellParts OfFunctional(Quantity quantity, Functional functional, double[] dual)
    {
        var given = Functional.Of(quantity, solution.Scheme, solution.Field);
        var (parts, size) = Weigh(dual, given.Test);
        var start = new PrimalField(enrichment.Scheme.Geometry, enrichment.Scheme.Space, enrichment.Start);
        foreach (var term in functional.Terms)
        {
            double value = term.Evaluate(start);
            parts[term.Cell] += value;
            size += Math.Abs(value);
        }

        foreach (var term in given.Terms)
            parts[term.Cell] -= term.Evaluate(solution.Field);
        return new CellParts(parts, size);
    }

    public CellParts OfIntegral(double[] dual, CellParts own)
    {
        var (parts, size) = Weigh(dual, null);
        Vectors.AddScaled(parts, 1, own.Parts);
        return new CellParts(parts, size + own.Size);
    }

    /// <summary>What the residuals do not explain of the change is laid on the extremum's own cells.</summary>
    public CellParts OfExtremum(double[] dual, List<(int Cell, double Weight)> places, double change)
    {
        var weighed = Weigh(dual, null);
        double rest = change - weighed.Parts.Sum();
        foreach (var (cell, weight) in places)
            weighed.Parts[cell] += weight * rest;
        return weighed;
    }

    public double Scale(double[] parts, double change) => 1;

    private static double[][] CellResiduals(PrimalScheme scheme, double[] state)
    {
        var residuals = new double[scheme.Mesh.CellCount][];
        scheme.Mesh.Share.ForEachOwn(() => scheme.ResidualKernel(state, Stage.Steady()), (kernel, cell) =>
            kernel(cell, residuals[cell] = new double[scheme.Space.LocalSize]));
        return residuals;
    }

    // Interpolated velocities leave a net flux into an enclosure, which a uniform source takes up. A pressure's dual solution would
    // weigh that source at its own point on every mesh, and draw refinement there without end, while the cause lies on the boundary.
    private void RemoveUniformSource()
    {
        if (enrichment.Scheme.Gauge.Pins.Length == 0)
            return;

        var space = enrichment.Scheme.Space;
        int first = solution.Scheme.Space.LocalPressureOffset;
        var net = new double[space.PressureNodes.Size];
        foreach (int cell in solution.Mesh.Share.Own)
        {
            foreach (double entry in givenResiduals[cell].AsSpan(first))
                net[space.PressureNodes.CellUnknowns(cell)[0]] += entry;
        }

        Team.Current.Sum(net);
        var source = (double[])net.Clone();
        enrichment.Scheme.Gauge.Balance(net);
        Vectors.AddScaled(source, -1, net);
        Vectors.AddScaled(space.Pressure(residual), -1, source);
    }

    // These are the parts without the quantity's point terms.
    private CellParts Weigh(double[] dual, IReadOnlyDictionary<int, double>? givenTest)
    {
        var space = enrichment.Scheme.Space;
        var mesh = solution.Mesh;
        var given = solution.Scheme;

        // Iz takes the boundary values of the given scheme's v, so that they differ by a test function, which R does not see.
        double[] coarse = given.Space.Interpolate(space, dual), test = new double[coarse.Length];
        foreach (var (unknown, value) in givenTest ?? new Dictionary<int, double>())
            test[unknown] = value;
        Vectors.AddScaled(coarse, -1, test);
        given.Boundary.Clear(coarse);
        Vectors.AddScaled(coarse, 1, test);
        double[] smooth = space.Interpolate(given.Space, coarse);
        var cells = mesh.Share.Map(() => (Unknowns: new int[space.LocalSize], Coarse: new double[given.Space.LocalSize]), (work, cell) =>
        {
            space.CellUnknowns(cell, work.Unknowns);
            given.Space.Gather(cell, coarse, work.Coarse);
            double part = Vectors.Dot(givenResiduals[cell], work.Coarse), size = 0;
            for (int field = 0, at = 0; field < space.Components.Length; field++)
            {
                var element = space.Components[field].Element;
                for (int i = 0; i < element.Count; i++, at++)
                {
                    int unknown = work.Unknowns[at];
                    double own = enrichedResiduals[cell][at] * smooth[unknown];
                    part -= own + Share(element, cell, i) * residual[unknown] * (dual[unknown] - smooth[unknown]);
                    size += Math.Abs(own);
                }
            }

            return (Part: part, Size: size);
        }, 256);
        double[] parts = Array.ConvertAll(cells, cell => cell.Part), sizes = Array.ConvertAll(cells, cell => cell.Size);
        AddRates(dual, parts, sizes);
        return new CellParts(parts, sizes.Sum());
    }

    // The equation of each given rate is one more row of both residuals, which its own entry of z weighs.
    private void AddRates(double[] dual, double[] parts, double[] sizes)
    {
        for (int rate = 0; rate < rateParts.Length; rate++)
        {
            double weight = dual[enrichment.Scheme.Space.Size + rate];
            var (enriched, given) = rateParts[rate];
            for (int cell = 0; cell < parts.Length; cell++)
            {
                parts[cell] -= weight * (enriched[cell] - given[cell]);
                sizes[cell] += Math.Abs(weight * enriched[cell]);
            }
        }
    }

    // z − Iz vanishes at vertices, and the cells around an edge or a facet have equal shares of it.
    private double Share(Element element, int cell, int node)
    {
        var mesh = solution.Mesh;
        var (dimension, entity) = element.Home(node);
        if (dimension == 0)
            return 0;
        return dimension == mesh.Dimension ? 1 : 1.0 / mesh.CellsAround(dimension, mesh.CellEntities(dimension, cell)[entity]);
    }
}
