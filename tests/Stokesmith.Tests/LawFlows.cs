using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using static Stokesmith.Reproduction.Setups;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests;

/// <summary>
/// Flows with a viscosity law that reduce to one dimension, where the stress is known and the law only has to be inverted.
/// </summary>
internal static class LawFlows
{
    /// <summary>(0, 2h) × (−h, h) between two outlets, with the stress <paramref name="stress"/> at its walls.</summary>
    public static FlowProblem Channel(ViscosityLaw law, double h = 1, double stress = 1, int rows = 8) =>
        new(Grid(0, -h, 2 * h, h, Math.Max(2, rows / 4), rows), Fluid.Of(law, 1))
        {
            Equations = Equations.Stokes,
            Boundaries = [new("left", BoundaryKind.Outlet) { Pressure = 2 * stress }, new("right", BoundaryKind.Outlet)],
            Quantities = [new FluxQuantity("flux", "right") { Scale = 1 / ChannelFlux(law, h, stress) }],
        };

    /// <summary>2∫ y·s(y) dy over half the channel.</summary>
    public static double ChannelFlux(ViscosityLaw law, double h, double stress) => 2 * h * h * Integrate(y => y * RateAt(law, stress * y));

    /// <summary>Between circles of radius 1 and 2 the stress is τ/r², so the inner one turns at ∫ s/r dr, and its torque is −2πτ.</summary>
    public static FlowProblem Couette(ViscosityLaw law, double stress, double size = 0.7)
    {
        string speed = Text(Integrate(x => RateAt(law, stress / ((1 + x) * (1 + x))) / (1 + x)));
        return KnownFlows.Couette(1, size) with
        {
            Fluid = Fluid.Of(law, 1),
            Equations = Equations.Stokes,
            Boundaries = [Given("inner", Vector($"-y*{speed}", $"x*{speed}"))],
            Quantities = [new TorqueQuantity("torque", "inner", default(Point)) { Scale = -1 / (2 * Math.PI * stress) }],
            Exact = null,
        };
    }

    public static double RateAt(ViscosityLaw law, double stress)
    {
        double low = -100, high = 100;
        for (int halving = 0; halving < 56; halving++)
            (low, high) = 0.5 * (low + high) is var log && law.At(Math.Exp(log)).Viscosity * Math.Exp(log) < stress
                ? (log, high) : (low, log);
        return Math.Exp(low);
    }

    // Over (0, 1), finely enough for the kink at a yield surface.
    private static double Integrate(Func<double, double> function)
    {
        const int Panels = 500;
        var (points, weights) = Gauss.Rule(4);
        return Enumerable.Range(0, Panels).Sum(i => points.Zip(weights, (s, w) => w * function((i + s) / Panels)).Sum()) / Panels;
    }
}
