using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Layers;

/// <summary>
/// Under a viscosity law the stress is smooth where the rate is not: in a yielded film, or where a thickening fluid's stress passes zero.
/// The equations fix the projection S of the stress on the polynomials of each cell. The law, inverted, gives the deformation E(S) that
/// belongs to it, and its defect d = E(S) − E(ũ) shows the layers. A quantity changes by ∫ d : S*, with its dual solution's stress S*.
/// </summary>
internal sealed class LawLayers : ILayers
{
    private readonly Fluid fluid;
    private readonly PrimalField flow;
    private readonly Quadrature assemblyRule, rimRule;
    private readonly Element stressElement;

    // For each cell and point of the assembly's rule, the weight w with which ∫ d : S* = Σ w : (the dual's stress at that point).
    private readonly TensorArray weights;

    public LawLayers(PrimalScheme scheme, PrimalField enriched)
    {
        var reference = enriched.Mesh.Reference;
        fluid = scheme.Problem.Fluid;
        flow = enriched;
        assemblyRule = Quadrature.OnCell(reference, GalerkinForm.QuadratureDegree(scheme));
        rimRule = RimRule.OnCell(reference);
        stressElement = Element.Lagrange(reference, reference.IsSimplex ? enriched.Degree - 1 : enriched.Degree);
        weights = new TensorArray(enriched.Mesh.CellCount * assemblyRule.Count, enriched.Space.Frame.TensorSize);

        // The girth of a round frame weighs the equations, so there each cell has a projection of its own.
        var projection = enriched.Space.Frame.IsRound ? null : Projection(assemblyRule.Weights);
        VelocityErrors = flow.Mesh.Share.Map(() => (Assembly: flow.Probe(assemblyRule), Rim: flow.Probe(rimRule)), (probes, cell) =>
            MeasureDefect(cell, probes.Assembly, probes.Rim, projection), 16);
    }

    public double[] VelocityErrors { get; }

    public double[] Weigh(PrimalField dual)
    {
        // A rank has the weights of its own cells.
        return flow.Mesh.Share.Map(() => (Flow: flow.Probe(assemblyRule), Dual: dual.Probe(assemblyRule)), (probes, cell) =>
        {
            probes.Flow.MoveTo(cell);
            probes.Dual.MoveTo(cell);
            double part = 0;
            for (int q = 0; q < assemblyRule.Count; q++)
            {
                var flux = ViscousTangent.Exact(fluid, probes.Flow.Gradient(q), 1).Change(fluid, probes.Dual.Gradient(q));
                part += weights[cell * assemblyRule.Count + q].Dot(flux);
            }

            return part;
        });
    }

    private double[] Projection(double[] pointWeights) => RulePoints.Projection(stressElement.Tabulate(assemblyRule).Values, pointWeights);

    private double MeasureDefect(int cell, PrimalProbe assembly, PrimalProbe rim, double[]? projection)
    {
        assembly.MoveTo(cell);
        rim.MoveTo(cell);
        projection ??= Projection(assembly.Map.Weights);
        int n = stressElement.Count, points = assembly.Count;
        Span<Tensor> stresses = stackalloc Tensor[n], moments = stackalloc Tensor[n];
        for (int q = 0; q < points; q++)
        {
            var stress = fluid.ViscousStress(assembly.Gradient(q), 1);
            for (int i = 0; i < n; i++)
                stresses[i] += projection[i * points + q] * stress;
        }

        double[] shapes = stressElement.Tabulate(rimRule).Values;
        double square = 0;
        for (int q = 0; q < rim.Count; q++)
        {
            Tensor stress = default, gradient = rim.Gradient(q);
            for (int i = 0; i < n; i++)
                stress += shapes[q * n + i] * stresses[i];
            var defect = fluid.DeformationUnder(stress, fluid.RateOf(gradient)) - fluid.Deformation(gradient);
            square += rim.Map.Weights[q] * defect.NormSquared;
            for (int i = 0; i < n; i++)
                moments[i] += rim.Map.Weights[q] * shapes[q * n + i] * defect;
        }

        for (int q = 0; q < points; q++)
        {
            Tensor weight = default;
            for (int i = 0; i < n; i++)
                weight += projection[i * points + q] * moments[i];
            weights[cell * points + q] = weight;
        }

        // Without divergence, ∇u + ∇uᵀ has twice the squared norm of ∇u.
        return Math.Sqrt(fluid.HasSymmetricStress ? square / 2 : square);
    }
}
