using Stokesmith.Elements.Shapes;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Estimators.Goals;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Plane.Theta;

/// <summary>
/// How large each cell's part of a quantity's error may be in the dual-mixed scheme, which sees only the cell means of the dual
/// solution (z, q): ‖S̃ − mean‖·‖∇z − mean‖ + ‖∇ũ − mean‖·‖q − mean‖, with the enriched flow ũ and its stress S̃.
/// </summary>
/// <remarks>
/// The differences from t_h would also hold the error that is made far away. At a quantity's point, where z is singular, that would
/// draw in cells without end.
/// </remarks>
internal sealed class MixedShares(Enrichment enrichment) : IErrorShares
{
    public CellParts OfFunctional(Quantity quantity, Functional functional, double[] dual) => Of(dual);

    public CellParts OfIntegral(double[] dual, CellParts own) => Of(dual) with { Size = own.Size };

    public CellParts OfExtremum(double[] dual, List<(int Cell, double Weight)> places, double change) => Of(dual);

    /// <summary>The parts are only sizes, so they are scaled to add up to the change.</summary>
    public double Scale(double[] parts, double change) => parts.Sum() is > 0 and var sum ? change / sum : 1;

    private CellParts Of(double[] dualState)
    {
        var better = enrichment.Solution.Field;
        var dual = new PrimalField(enrichment.Scheme.Geometry, enrichment.Scheme.Space, dualState);
        var fluid = enrichment.Scheme.Problem.Fluid;
        var rule = Quadrature.OnCell(ReferenceCell.Triangle, 2);
        var shares = new double[better.Mesh.CellCount];
        Workers.For(shares.Length, () => (Better: better.Probe(rule), Dual: dual.Probe(rule)), (probes, cell) =>
        {
            probes.Better.MoveTo(cell);
            probes.Dual.MoveTo(cell);
            var flowMean = better.Sample(cell, ReferenceCell.Triangle.Centroid);
            var mean = dual.Sample(cell, ReferenceCell.Triangle.Centroid);
            var meanStress = fluid.Stress(flowMean.Gradient, flowMean.Pressure);
            double stress = 0, gradient = 0, dualGradient = 0, dualPressure = 0;
            for (int q = 0; q < rule.Count; q++)
            {
                var flow = probes.Better[q];
                var z = probes.Dual[q];
                var weight = probes.Better.Map.Weights[q];
                stress += weight * (fluid.Stress(flow.Gradient, flow.Pressure) - meanStress).InPlane.NormSquared;
                gradient += weight * (flow.Gradient - flowMean.Gradient).NormSquared;
                dualGradient += weight * (z.Gradient - mean.Gradient).NormSquared;
                dualPressure += weight * (z.Pressure - mean.Pressure) * (z.Pressure - mean.Pressure);
            }

            shares[cell] = Math.Sqrt(stress * dualGradient) + Math.Sqrt(gradient * dualPressure);
        });
        return new CellParts(shares, 0);
    }
}
