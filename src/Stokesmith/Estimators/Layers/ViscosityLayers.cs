using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Layers;

/// <summary>
/// Where the viscosity jumps inside a cell, the shear stress τ along the jump is smooth, and the shear rate τ/η is not. A polynomial
/// follows the stiffer fluid, at a high contrast whatever its degree. It lacks the rate τr, where r is what the nearest polynomial in the
/// energy leaves of 1/η. That changes the squared H¹ seminorm by ∫τ²r², and a quantity by ∫τ·τ*·ηr² with the τ* of its dual solution.
/// </summary>
internal sealed class ViscosityLayers : ILayers
{
    // The stress is sought in a cell that is at most so many facets away.
    private const int Reach = 3;

    private readonly ViscosityField field;
    private readonly PrimalField flow;
    private readonly FollowingRule?[] rules;
    private readonly Element nodes;

    // A rank has the layers of its own cells.
    private readonly Layer?[] layers;

    public ViscosityLayers(PrimalScheme scheme, PrimalField enriched)
    {
        field = scheme.Problem.Fluid.Field!;
        flow = enriched;
        rules = scheme.Viscosity.Rules;
        nodes = enriched.Geometry.Element;
        layers = new Layer?[rules.Length];
        VelocityErrors = flow.Mesh.Share.Map(() => flow.Probe(nodes.NodeRule), (probe, cell) =>
            rules[cell] is { } following && (layers[cell] = Survey(cell, following.Rule)) is { } layer
                ? Shear(probe, layer).Length * Math.Sqrt(layer.SquaredRate)
                : 0, 16);
    }

    public double[] VelocityErrors { get; }

    public double[] Weigh(PrimalField dual) =>
        flow.Mesh.Share.Map(() => (Flow: flow.Probe(nodes.NodeRule), Dual: dual.Probe(nodes.NodeRule)), (probes, cell) =>
            layers[cell] is { } layer ? layer.Compliance * Shear(probes.Flow, layer).Dot(Shear(probes.Dual, layer)) : 0);

    private static Point Shear(PrimalProbe probe, Layer layer)
    {
        probe.MoveTo(layer.Source);
        Point traction = default;
        for (int i = 0; i < layer.Weights.Length; i++)
            traction += layer.Weights[i] * ((probe.Gradient(i) + probe.Gradient(i).Transposed) * layer.Normal);
        return traction - traction.Dot(layer.Normal) * layer.Normal;
    }

    private Layer? Survey(int cell, Quadrature rule)
    {
        var points = new RulePoints(flow.Geometry, cell, rule);
        double[] viscosities = Viscosities(cell, points);
        double least = viscosities.Min(), largest = viscosities.Max();
        if (!(least > 0 && largest > least))
            return null;

        var element = Element.Lagrange(flow.Mesh.Reference, Math.Max(1, flow.Degree - TrustMargins.ThinLayers.DegreesLostAtJump));
        double[] shapes = points.Shapes(element), energies = [.. points.Weights.Zip(viscosities, (weight, local) => weight * local)];
        double[] nearest = new double[element.Count], mass = RulePoints.Mass(shapes, energies);
        for (int q = 0; q < points.Count; q++)
            Vectors.AddScaled(nearest, points.Weights[q], shapes.AsSpan(q * nearest.Length));
        if (Dense.Cholesky(mass, nearest.Length))
            Dense.SolveCholesky(mass, nearest.Length, nearest, 1);
        else
            Array.Fill(nearest, points.Weights.Sum() / energies.Sum());

        double compliance = 0, squaredRate = 0;
        for (int q = 0; q < points.Count; q++)
        {
            double rest = 1 / viscosities[q] - Vectors.Dot(nearest, shapes.AsSpan(q * nearest.Length));
            compliance += energies[q] * rest * rest;
            squaredRate += points.Weights[q] * rest * rest;
        }

        int source = SofterNeighbour(cell, Math.Sqrt(least * largest)) ?? cell;
        var where = source == cell ? points : new RulePoints(flow.Geometry, source, Quadrature.OnCell(nodes.Reference, nodes.Degree));
        return new Layer(Normal(cell, points, viscosities), Math.Abs(compliance), Math.Abs(squaredRate), source,
            MeanWeights(source, where));
    }

    private double[] Viscosities(int cell, RulePoints points) => Array.ConvertAll(points.Positions, at => field.At(flow.Mesh, cell, at));

    // The direction in which the linear function that is nearest to ln η rises.
    private Point Normal(int cell, RulePoints points, double[] viscosities)
    {
        var linear = Element.Lagrange(flow.Mesh.Reference, 1);
        double[] projection = RulePoints.Projection(points.Shapes(linear), points.Weights), logarithms =
            Array.ConvertAll(viscosities, Math.Log);
        Span<Jet> hats = stackalloc Jet[linear.Count];
        linear.Evaluate(linear.Reference.Centroid, hats);
        Point rise = default;
        for (int i = 0; i < hats.Length; i++)
            rise += Vectors.Dot(logarithms, projection.AsSpan(i * points.Count)) * hats[i].Gradient;
        rise = flow.Mesh.Jacobian(cell).Inverse.Transposed * rise;
        return rise.Length > 0 ? rise / rise.Length : Point.Unit(0);
    }

    // In the cut cell itself the stress is mostly the reaction to its locking, so it is read nearby in the softer fluid.
    private int? SofterNeighbour(int cell, double threshold)
    {
        var mesh = flow.Mesh;
        List<int> ring = [cell];
        for (int step = 0; step < Reach; step++)
        {
            ring = [.. ring.SelectMany(near => mesh.CellFacets(near).ToArray().Select(facet => mesh.Across(near, facet).Cell))
                .Where(near => near >= 0).Distinct()];
            if (ring.FindIndex(near => rules[near] is null && field.In(mesh, near) < threshold) is >= 0 and var found)
                return ring[found];
        }

        return null;
    }

    // With these weights of a function's values at the nodes, the sum is the mean of η times that function.
    private double[] MeanWeights(int cell, RulePoints points)
    {
        double[] shapes = points.Shapes(nodes), viscosities = Viscosities(cell, points), weights = new double[nodes.Count];
        double measure = points.Weights.Sum();
        for (int q = 0; q < points.Count; q++)
            Vectors.AddScaled(weights, points.Weights[q] * viscosities[q] / measure, shapes.AsSpan(q * weights.Length));
        return weights;
    }

    /// <param name="Compliance">∫ηr².</param>
    /// <param name="SquaredRate">∫r².</param>
    /// <param name="Source">The cell whose mean stress gives τ.</param>
    private sealed record Layer(Point Normal, double Compliance, double SquaredRate, int Source, double[] Weights);
}
