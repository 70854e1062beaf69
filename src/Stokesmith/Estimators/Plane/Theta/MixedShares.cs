using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Estimators.Plane.Theta;

/// <summary>
/// How large each cell's part of a quantity's error may be in the dual-mixed scheme, which sees only the cell means of the dual
/// solution (z, q): ‖S̃ − mean‖·‖∇z − mean‖ + ‖∇ũ − mean‖·‖q − mean‖, with the enriched flow ũ and its stress S̃.
/// </summary>
/// <remarks>
/// The differences from t_h would also hold the error that is made far away. At a quantity's point, where z is singular, that would
/// draw in cells without end.
/// </remarks>
internal static class MixedShares
{
    public static double[] Of(Solution solution, FlowField better, FlowField dual)
    {
        var fluid = solution.Problem.Fluid;
        var rule = Quadrature.OnCell(3, 2);
        var shares = new double[solution.Mesh.CellCount];
        Workers.For(shares.Length, () => (Better: better.Probe(rule), Dual: dual.Probe(rule)), (probes, cell) =>
        {
            probes.Better.MoveTo(cell);
            probes.Dual.MoveTo(cell);
            var flowMean = better.Sample(cell, Mesh.ReferenceCentroid);
            var mean = dual.Sample(cell, Mesh.ReferenceCentroid);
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
        return shares;
    }
}
