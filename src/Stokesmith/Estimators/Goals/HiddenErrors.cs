using Stokesmith.Estimators.Data;
using Stokesmith.Geometry;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs.Fields;

namespace Stokesmith.Estimators.Goals;

/// <summary>
/// What layers and data that neither degree shows do to a formula in their own cell. A dual solution carries them only to other places.
/// </summary>
/// <param name="layers">The layers' error in the H¹ seminorm on each cell.</param>
internal sealed class HiddenErrors(Solution solution, double[] layers, DataErrors? data)
{
    private readonly double[]? ofData = data?.VelocityErrors();

    public bool AreIn(int cell) => Seminorm(cell) > 0 || data?.Loads[cell].Gross > 0;

    /// <summary>Their first-order effect at the probe's point.</summary>
    public double Effect(FormulaProbe probe, int cell)
    {
        var geometry = solution.Field.Geometry;
        var slopes = probe.Slopes(probe.Formula);
        double speed = Seminorm(cell) / Math.Sqrt(geometry.Thickness(cell)), rate = Rate(cell);
        double pressure = solution.Problem.Fluid.ViscosityAt(probe.Flow) * rate
            + (data is null ? 0 : WeightedDataErrors.PressureStep(data, geometry, cell));
        return slopes.ByVelocity.Length * speed + Math.Sqrt(slopes.ByGradient.NormSquared) * rate + Math.Abs(slopes.ByPressure) * pressure;
    }

    /// <summary>The effect of a shear of both signs, which does not cancel in the integral of a formula such as the dissipation.</summary>
    public double EvenEffect(FormulaProbe probe, int cell)
    {
        var flow = probe.Flow;
        var shear = Rate(cell) * Tensor.Outer(Point.Unit(0), Point.Unit(1));
        double SlopeAfter(double sign)
        {
            probe.Suppose(flow with { Gradient = flow.Gradient + sign * shear });
            return probe.Slopes(probe.Formula).ByGradient.Dot(shear);
        }

        return 0.25 * Math.Abs(SlopeAfter(1) - SlopeAfter(-1));
    }

    private double Seminorm(int cell) => layers[cell] + (ofData?[cell] ?? 0);

    // The root of the mean square of the gradient that is hidden in a cell.
    private double Rate(int cell) => Seminorm(cell) / Math.Sqrt(solution.Mesh.Measure(cell) * solution.Field.Geometry.Girth(cell));
}
