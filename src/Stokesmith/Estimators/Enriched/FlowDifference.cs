using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Fields;

namespace Stokesmith.Estimators.Enriched;

/// <summary>How far two flows on one mesh are apart on each cell.</summary>
/// <param name="Gradients">|ũ − u_h|₁.</param>
/// <param name="Pressures">‖p̃ − p_h‖.</param>
internal sealed record FlowDifference(double[] Gradients, double[] Pressures)
{
    /// <param name="better">The cells are taken in its shape.</param>
    /// <param name="degree">Of the quadrature.</param>
    public static FlowDifference Between(FlowField flow, FlowField better, int degree)
    {
        var rule = Quadrature.OnCell(flow.Mesh.Reference, degree);
        var cells = flow.Mesh.Share.Map(() => (Low: flow.Probe(rule), High: better.Probe(rule)), (probes, cell) =>
        {
            probes.Low.MoveTo(cell);
            probes.High.MoveTo(cell);
            double gradient = 0, pressure = 0;
            for (int q = 0; q < rule.Count; q++)
            {
                var low = probes.Low[q];
                var high = probes.High[q];
                var weight = probes.High.Map.Weights[q];
                gradient += weight * (high.Gradient - low.Gradient).NormSquared;
                pressure += weight * (high.Pressure - low.Pressure) * (high.Pressure - low.Pressure);
            }
            return (Gradient: Math.Sqrt(gradient), Pressure: Math.Sqrt(pressure));
        });
        double[] gradients = Array.ConvertAll(cells, cell => cell.Gradient), pressures = Array.ConvertAll(cells, cell => cell.Pressure);
        return new FlowDifference(gradients, pressures);
    }
}
