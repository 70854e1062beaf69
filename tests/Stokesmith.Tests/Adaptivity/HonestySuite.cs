using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Reproduction;
using static Stokesmith.Reproduction.Setups;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Adaptivity;

/// <summary>
/// A problem with known answers, each of order 1. Each quantity, and the velocity if it is known, is asked for on its own.
/// </summary>
/// <param name="Answers">The quantities' values after scaling; null takes them from the exact solution.</param>
/// <param name="Tightest">The smallest tolerance that the answers are known well enough for.</param>
internal sealed record KnownCase(string Name, Func<FlowProblem> Problem, double[] Answers = null, double Tightest = 1e-7);

/// <summary>One run: its tolerance, and the errors that it reported and made.</summary>
internal sealed record Trial(string Case, string Asked, double Tolerance, bool Met, double Reported, double True, RunResult Run)
{
    public bool IsHonest => !Met || True <= Tolerance;
}

internal static class HonestySuite
{
    private static readonly Point Along = new(1, 0), Across = new(0, 1);

    public static IEnumerable<KnownCase> Cases =>
    [
        new("cylinder", () => Cylinder(0.15), [CylinderDrag, CylinderLift, CylinderPressureDifference]),
        .. Each("Kovasznay", [1.0 / 40, 1.0 / 200], viscosity => Kovasznay(1, viscosity) with
        {
            Quantities =
            [
                new VelocityQuantity("velocity", new(0.3, 0.1), Along), new PressureQuantity("pressure", new(-0.5, 0.4), new(0.61, 0.77)),
                new ForceQuantity("force", "left", Along),
            ],
        }),
        .. Each("L-shape", [1, 0.01], viscosity => LShape(0.5, viscosity) with
        {
            Quantities =
            [
                new ForceQuantity("force", "corner", Along) { Scale = 0.1 / viscosity },
                    new VelocityQuantity("velocity", new(-0.1, 0.13), Along),
                new PressureQuantity("pressure", new(0.3, 0), new(0, -0.4)) { Scale = 0.1 / viscosity },
            ],
        }),
        .. Each("rotating cylinders", [1, 0.01], viscosity => Couette(viscosity) with
        {
            Quantities =
            [
                new TorqueQuantity("torque", "inner", default) { Scale = 0.1 / viscosity },
                    new PressureQuantity("pressure", new(2, 0), new(0.6, 0.8)),
                new VelocityQuantity("velocity", new(1.2, 0.5), Across),
            ],
        }),
        .. Each("porous channel", [1e-2, 1e-4], viscosity => BrinkmanChannel(4, viscosity, 1) with
        {
            Fluid = new Fluid(viscosity, Density: 50 * viscosity),
            Quantities = [new FluxQuantity("flux", "right"), new ForceQuantity("force", "top", Along) { Scale = 1 / Math.Sqrt(viscosity) }],
        }),
        .. Each("slip cell", [0.1, 0.02], SlipCell),
        .. Each("ellipse", [1, 0.02], Ellipse),
        .. Each("vortex", [1, 0.1], viscosity => Peak(30, viscosity)),
        .. Each("narrow peak", [1], viscosity => Peak(3e5, viscosity)),
        .. ((double[])[1, 10]).Select(time => Channel($"Carreau channel, time {time}", new CarreauLaw(1, 0.01, time, 0.4))),
        Channel("power-law channel", new PowerLaw(1, 0.5, 1e-3, 1e3)),
        new("cavity, Re 1000", () => Cavity(8, 1000) with { Quantities = [new StreamFunctionQuantity("psi", false, BetweenNodes: true)] },
            [-0.1189366], 1e-6),
    ];

    public static IEnumerable<Trial> Trials(KnownCase known, IEnumerable<double> tolerances, int threads)
    {
        var problem = known.Problem();
        double[] answers = known.Answers ?? [.. problem.Quantities.Select(quantity => ExactQuantity.Of(quantity, problem))];
        var options = new RunOptions { Threads = threads };
        foreach (double tolerance in tolerances.Where(tolerance => tolerance >= known.Tightest))
        {
            foreach (var (quantity, answer) in problem.Quantities.Zip(answers))
            {
                var run = AdaptiveLoop.Run(problem with { Quantities = [quantity with { Tolerance = tolerance }], Exact = null }, options);
                var result = run.Levels.Count > 0 ? run.Final.Quantities[0] : new("", double.NaN);
                yield return new(known.Name, quantity.Name, tolerance, run.Status == RunStatus.Converged, result.Error ?? double.NaN,
                    Math.Abs(result.Value - answer), run);
            }

            if (problem.Exact is { } exact)
            {
                var run =
                    AdaptiveLoop.Run(problem with { Quantities = [], Adapt = new() { Tolerance = tolerance }, Exact = null }, options);
                double norm = run.Final.VelocityNorm,
                    error = Stokesmith.Schemes.ErrorNorms.Measure(problem, exact, run.Flow.Field).VelocityH1;
                yield return new(known.Name, "H1 error", tolerance, run.Status == RunStatus.Converged,
                    (run.Final.Bound?.Velocity ?? run.Final.Estimate.Value) / norm, error / norm, run);
            }
        }
    }

    private static IEnumerable<KnownCase> Each(string name, double[] viscosities, Func<double, FlowProblem> problem) =>
        viscosities.Select(viscosity =>
            new KnownCase(FormattableString.Invariant($"{name}, viscosity {viscosity}"), () => problem(viscosity)));

    // One Taylor–Green cell between four slip walls.
    private static FlowProblem SlipCell(double viscosity) => new FlowProblem(Grid(0, 0, Math.PI, Math.PI, 4, 3), new Fluid(viscosity))
    {
        Boundaries = [.. RectangleSides.Select(side => new BoundaryCondition(side, BoundaryKind.Slip))],
        Quantities =
        [
            new MeanPressureQuantity("mean pressure", "left"), new ForceQuantity("force", "top", Across),
                new VelocityQuantity("velocity", new(1, 0), Along),
        ],
    }.Manufactured(Vector("sin(x)*cos(y)", "-cos(x)*sin(y)"), Field("(cos(2*x) + cos(2*y))/4"));

    private static FlowProblem Ellipse(double viscosity)
    {
        var curve = new ParametricCurve(t => new Point(1.5 * Math.Cos(t), 0.6 * Math.Sin(t)));
        var outline = Outline.Curves([("upper", new Arc(curve, 0, 2)), ("lower", new Arc(curve, 2, 2 * Math.PI))]);
        return new FlowProblem(DomainMesher.Generate(outline, [], 0.5), new Fluid(viscosity))
        {
            Quantities = [new FluxQuantity("flux", "upper"), new ForceQuantity("force", "upper", Along),
                new TorqueQuantity("torque", "lower", new(0.2, 0))],
        }.Manufactured(Vector("exp(x/2)*cos(2*y)", "-exp(x/2)*sin(2*y)/4"), Field("sin(2*x)*cos(y)"), "upper", "lower");
    }

    // The stream function exp(−a·r²)/√a, in a corner of a large square.
    private static FlowProblem Peak(double a, double viscosity)
    {
        var gauss = ("g", $"2*sqrt({Text(a)})*exp(-{Text(a)}*((x - 1.07)^2 + (y - 1.18)^2))");
        return new FlowProblem(Grid(0, 0, 3, 3, 6, 6), new Fluid(viscosity))
        {
            Quantities = [new VelocityQuantity("velocity", new(1.07 + 0.6 / Math.Sqrt(a), 1.18), Across)],
        }.Manufactured(Vector("-(y - 1.18)*g", "(x - 1.07)*g", gauss), Field("0"));
    }

    // Under a unit pressure gradient the stress at height y is y, so the flux is 2∫ y·s(y) dy, where η(s)·s = y.
    private static KnownCase Channel(string name, ViscosityLaw law)
    {
        double RateAt(double stress)
        {
            double low = 0, high = 1e6;
            for (int halving = 0; halving < 100; halving++)
                (low, high) = 0.5 * (low + high) is var rate && law.At(rate).Viscosity * rate < stress
                    ? (rate, high)
                    : (low, 0.5 * (low + high));
            return low;
        }

        double flux = 2 * ExactQuantity.Integrate((y, _) => y * RateAt(y));
        return new(name, () => new FlowProblem(Grid(0, -1, 1, 1, 2, 5), Fluid.Of(law, 1))
        {
            Boundaries = [new("left", BoundaryKind.Outlet) { Pressure = 1 }, new("right", BoundaryKind.Outlet)],
            Quantities = [new FluxQuantity("flux", "right") { Scale = 1 / flux }],
        }, [1]);
    }
}
