using Stokesmith.Files.Cases;
using Stokesmith.Tests.Honesty.Generators;
using static System.FormattableString;
using static Stokesmith.Tests.KnownFlows;

namespace Stokesmith.Tests.Honesty;

/// <summary>A flow with known answers, each of order 1. Each quantity, and the velocity if it is known, is asked for on its own.</summary>
/// <param name="Flow">The text of the case without quantities.</param>
/// <param name="Quantities">The keys of each quantity's table.</param>
/// <param name="Answers">The quantities' values after scaling; null takes them from the exact solution.</param>
/// <param name="Tightest">The smallest tolerance that the answers are known well enough for.</param>
internal sealed record ClassicProblem(string Name, string Flow, string[] Quantities, double[] Answers = null, double Tightest = 1e-7)
{
    public IEnumerable<KnownCase> Cases(double tolerance)
    {
        for (int i = 0; i < Quantities.Length; i++)
        {
            string text = Invariant($"{Flow}\nquantity.q = {{ {Quantities[i]}, tolerance = {tolerance} }}\n");
            yield return new(text, new Dictionary<string, Answer> { ["q"] = new(Answers?[i] ?? FromExactSolution(text)) });
        }

        if (Answers is null)
            yield return new(Invariant($"{Flow}\nadapt.tolerance = {tolerance}\n"), new Dictionary<string, Answer>());
    }

    private static double FromExactSolution(string text)
    {
        var problem = CaseFile.Parse(text, "case.toml").Problem;
        return ExactQuantity.Of(problem.Quantities[0], problem);
    }
}

/// <summary>The benchmarks and exact solutions of the literature.</summary>
internal static class ClassicProblems
{
    public static IEnumerable<ClassicProblem> All =>
    [
        Cylinder(),
        Kovasznay(1.0 / 40), Kovasznay(1.0 / 200),
        LShape(1), LShape(0.01),
        RotatingCylinders(1), RotatingCylinders(0.01),
        PorousChannel(1e-2), PorousChannel(1e-4),
        SlipCell(0.1), SlipCell(0.02),
        Ellipse(1), Ellipse(0.02),
        Peak("vortex", 30, 1), Peak("vortex", 30, 0.1), Peak("narrow peak", 3e5, 1),
        CarreauChannel(1), CarreauChannel(10),
        Channel("power-law channel", """law = "power", consistency = 1, index = 0.5, min = 1e-3, max = 1e3""",
            rate => Math.Clamp(1 / Math.Sqrt(rate), 1e-3, 1e3) * rate),
        Cavity(),
    ];

    private static ClassicProblem Viscous(string name, double viscosity, string flow, params string[] quantities) => new(
        Invariant($"{name}, viscosity {viscosity}"),
        Invariant($"parameters.mu = {viscosity}\nfluid.viscosity = \"mu\"\n{flow}"),
        quantities);

    private static ClassicProblem Cylinder() => new("cylinder", """
        domain.rectangle = [0, 0, 2.2, 0.41]
        domain.size = 0.15
        domain.holes = [{ name = "body", circle = { center = [0.2, 0.2], radius = 0.05 } }]
        fluid.viscosity = 1e-3
        boundary.left.velocity = ["1.2*y*(0.41 - y)/0.41^2", 0]
        boundary.right.type = "outlet"
        """,
        [
            """force = "body", direction = [1, 0], scale = 500""", """force = "body", direction = [0, 1], scale = 500""",
            "pressure_difference = [[0.15, 0.2], [0.25, 0.2]]",
        ],
        [CylinderDrag, CylinderLift, CylinderPressureDifference]);

    private static ClassicProblem Kovasznay(double viscosity) => Viscous("Kovasznay", viscosity, """
        parameters.l = "0.5/mu - sqrt(0.25/mu^2 + 4*pi^2)"
        domain = { rectangle = [-0.5, -0.5, 1, 1.5], divisions = [3, 4] }
        boundary.all = { where = "true", velocity = "exact" }
        exact.velocity = ["1 - exp(l*x)*cos(2*pi*y)", "l/(2*pi)*exp(l*x)*sin(2*pi*y)"]
        exact.pressure = "(exp(2*l) - exp(-l))/(6*l) - exp(2*l*x)/2"
        """,
        "velocity = [0.3, 0.1], direction = [1, 0]", "pressure_difference = [[-0.5, 0.4], [0.61, 0.77]]",
        """force = "left", direction = [1, 0]""");

    // The strongest singularity of Stokes flow at a re-entrant right angle.
    private static ClassicProblem LShape(double viscosity) => Viscous("L-shape", viscosity, """
        parameters.l = 0.54448373678246393
        parameters.a = "1 + l"
        parameters.b = "1 - l"
        parameters.c = "cos(1.5*pi*l)"
        parameters.r = "sqrt(x^2 + y^2)"
        parameters.th = "atan2(-x - y, y - x) + 0.75*pi"
        parameters.s0 = "c*(sin(a*th)/a - sin(b*th)/b) - cos(a*th) + cos(b*th)"
        parameters.s1 = "c*(cos(a*th) - cos(b*th)) + a*sin(a*th) - b*sin(b*th)"
        parameters.s3 = "c*(b^2*cos(b*th) - a^2*cos(a*th)) - a^3*sin(a*th) + b^3*sin(b*th)"
        domain.polygon = [[0, 0], [1, 0], [1, 1], [-1, 1], [-1, -1], [0, -1]]
        domain.names = ["corner", "outer", "outer", "outer", "outer", "corner"]
        domain.size = 0.5
        flow.equations = "stokes"
        boundary.outer.velocity = "exact"
        exact.velocity = ["r^l*(a*s0*sin(th) + s1*cos(th))", "r^l*(s1*sin(th) - a*s0*cos(th))"]
        exact.pressure = "-mu*r^(l - 1)*(a^2*s1 + s3)/b"
        """,
        """force = "corner", direction = [1, 0], scale = "0.1/mu" """, "velocity = [-0.1, 0.13], direction = [1, 0]",
        """pressure_difference = [[0.3, 0], [0, -0.4]], scale = "0.1/mu" """);

    private static ClassicProblem RotatingCylinders(double viscosity) => Viscous("rotating cylinders", viscosity, """
        parameters.rr = "x^2 + y^2"
        parameters.w = "(4/rr - 1)/3"
        domain.circle = { center = [0, 0], radius = 2 }
        domain.holes = [{ name = "inner", circle = { center = [0, 0], radius = 1 } }]
        domain.size = 0.7
        boundary.inner.velocity = ["-y", "x"]
        exact = { velocity = ["-y*w", "x*w"], pressure = "(rr/2 - 4*log(rr) - 8/rr)/9" }
        """,
        """torque = "inner", about = [0, 0], scale = "0.1/mu" """, "pressure_difference = [[2, 0], [0.6, 0.8]]",
        "velocity = [1.2, 0.5], direction = [0, 1]");

    private static ClassicProblem PorousChannel(double viscosity) => Viscous("porous channel", viscosity, """
        parameters.a = "1/sqrt(mu)"
        domain = { rectangle = [0, -1, 2, 1], divisions = [4, 4] }
        fluid.density = "50*mu"
        flow.reaction = 1
        boundary = { left = { type = "outlet", pressure = 2 }, right = { type = "outlet" } }
        exact = { velocity = ["1 - (exp(a*(y - 1)) + exp(-a*(y + 1)))/(1 + exp(-2*a))", 0], pressure = "2 - x" }
        """,
        """flux = "right" """, """force = "top", direction = [1, 0], scale = "a" """);

    // One Taylor–Green cell between four slip walls.
    private static ClassicProblem SlipCell(double viscosity) => Viscous("slip cell", viscosity, """
        domain = { rectangle = [0, 0, "pi", "pi"], divisions = [4, 3] }
        flow.force = "exact"
        boundary.all = { where = "true", type = "slip" }
        exact = { velocity = ["sin(x)*cos(y)", "-cos(x)*sin(y)"], pressure = "(cos(2*x) + cos(2*y))/4" }
        """,
        """mean_pressure = "left" """, """force = "top", direction = [0, 1]""", "velocity = [1, 0], direction = [1, 0]");

    private static ClassicProblem Ellipse(double viscosity) => Viscous("ellipse", viscosity, """
        domain.curves = [{ name = "upper", x = "1.5*cos(t)", y = "0.6*sin(t)", t = [0, 2] },
          { name = "lower", x = "1.5*cos(t)", y = "0.6*sin(t)", t = [2, "2*pi"] }]
        domain.size = 0.5
        flow.force = "exact"
        boundary = { upper = { velocity = "exact" }, lower = { velocity = "exact" } }
        exact = { velocity = ["exp(x/2)*cos(2*y)", "-exp(x/2)*sin(2*y)/4"], pressure = "sin(2*x)*cos(y)" }
        """,
        """flux = "upper" """, """force = "upper", direction = [1, 0]""", """torque = "lower", about = [0.2, 0]""");

    // The stream function exp(−a·r²)/√a, in a corner of a large square.
    private static ClassicProblem Peak(string name, double a, double viscosity) => Viscous(name, viscosity, Invariant($$"""
        parameters.a = {{a}}
        parameters.g = "2*sqrt(a)*exp(-a*((x - 1.07)^2 + (y - 1.18)^2))"
        domain = { rectangle = [0, 0, 3, 3], divisions = [6, 6] }
        flow.force = "exact"
        exact = { velocity = ["-(y - 1.18)*g", "(x - 1.07)*g"], pressure = 0 }
        """),
        """velocity = ["1.07 + 0.6/sqrt(a)", 1.18], direction = [0, 1]""");

    private static ClassicProblem CarreauChannel(double time) => Channel(Invariant($"Carreau channel, time {time}"),
        Invariant($"""law = "carreau", zero_shear = 1, infinite_shear = 0.01, time = {time}, index = 0.4"""),
        rate => (0.01 + 0.99 * Math.Pow(1 + time * time * rate * rate, -0.3)) * rate);

    private static ClassicProblem Channel(string name, string law, Func<double, double> stress) => new(name, $$"""
        domain = { rectangle = [0, -1, 1, 1], divisions = [2, 5] }
        fluid.viscosity = { {{law}} }
        boundary = { left = { type = "outlet", pressure = 1 }, right = { type = "outlet" } }
        """,
        [Invariant($"""flux = "right", scale = {1 / new DevelopedFlow(stress, Gradient: 1, HalfWidth: 1).Flux}""")], [1]);

    private static ClassicProblem Cavity() => new("cavity, Re 1000", """
        domain = { rectangle = [0, 0, 1, 1], divisions = [8, 8] }
        fluid.viscosity = 1e-3
        boundary.top.velocity = [1, 0]
        """,
        ["""stream_function = "min", between_nodes = true"""], [-0.1189366], Tightest: 1e-6);
}
