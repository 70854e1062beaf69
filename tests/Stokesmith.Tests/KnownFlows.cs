using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using static Stokesmith.Reproduction.Setups;

namespace Stokesmith.Tests;

/// <summary>Problems whose solution is known.</summary>
internal static class KnownFlows
{
    public const double CylinderDrag = 5.57953523384, CylinderLift = 0.010618948146, CylinderPressureDifference = 0.11752016697;

    public static readonly string[] RectangleSides = ["left", "right", "bottom", "top"];

    public static string Text(double value) => FormattableString.Invariant($"({value:R})");

    public static Mesh Grid(double x0, double y0, double x1, double y1, int nx, int ny, GridCells cells = GridCells.Diagonal) =>
        StructuredMesh.Rectangle(new Point(x0, y0), new Point(x1, y1), nx, ny, cells);

    public static QuantityResult Quantity(this RunResult result, string name) =>
        result.Final.Quantities.Single(quantity => quantity.Name == name);

    /// <summary>The slope of log y against log x between two points.</summary>
    public static double Slope(double x0, double y0, double x1, double y1) => Math.Log(y1 / y0) / Math.Log(x1 / x0);

    public static FlowProblem Kovasznay(int n, double viscosity = 1.0 / 40, GridCells cells = GridCells.Diagonal)
    {
        var rate = ("l", Text(0.5 / viscosity - Math.Sqrt(0.25 / (viscosity * viscosity) + 4 * Math.PI * Math.PI)));
        var velocity = Vector("1 - exp(l*x)*cos(2*pi*y)", "l/(2*pi)*exp(l*x)*sin(2*pi*y)", rate);
        return new FlowProblem(Grid(-0.5, -0.5, 1, 1.5, 3 * n, 4 * n, cells), new Fluid(viscosity))
        {
            Boundaries = [.. RectangleSides.Select(side => Given(side, velocity))],
            Exact = new ExactSolution(velocity, Field("(exp(2*l) - exp(-l))/(6*l) - exp(2*l*x)/2", rate)),
        };
    }

    /// <summary>
    /// The strongest singularity of Stokes flow at a re-entrant right angle. Its two walls are "corner", the rest "outer".
    /// </summary>
    public static FlowProblem LShape(double size = 0.5, double viscosity = 1)
    {
        (string, string)[] parts =
        [
            ("l", "0.54448373678246393"), ("a", "1 + l"), ("b", "1 - l"), ("c", "cos(1.5*pi*l)"), ("r", "sqrt(x^2 + y^2)"),
            ("t", "atan2(-x - y, y - x) + 0.75*pi"),
            ("s0", "c*(sin(a*t)/a - sin(b*t)/b) - cos(a*t) + cos(b*t)"),
            ("s1", "c*(cos(a*t) - cos(b*t)) + a*sin(a*t) - b*sin(b*t)"),
            ("s3", "c*(b^2*cos(b*t) - a^2*cos(a*t)) - a^3*sin(a*t) + b^3*sin(b*t)"),
        ];
        var velocity = Vector("r^l*(a*s0*sin(t) + s1*cos(t))", "r^l*(s1*sin(t) - a*s0*cos(t))", parts);
        var outline = Outline.Polygon(
            [new(0, 0), new(1, 0), new(1, 1), new(-1, 1), new(-1, -1), new(0, -1)],
                ["corner", "outer", "outer", "outer", "outer", "corner"]);
        return new FlowProblem(DomainMesher.Generate(outline, [], size), new Fluid(viscosity))
        {
            Equations = Equations.Stokes,
            Boundaries = [Given("outer", velocity)],
            Exact = new ExactSolution(velocity, Field($"-{Text(viscosity)}*r^(l - 1)*(a^2*s1 + s3)/b", parts)),
        };
    }

    /// <summary>The channel (0, 2) × (−1, 1) under a pressure gradient of −1; the flux is 2(1 − tanh(a)/a)/σ with a² = σ/μ.</summary>
    public static FlowProblem BrinkmanChannel(int n, double viscosity, double reaction) =>
        new(Grid(0, -1, 2, 1, n, n), new Fluid(viscosity))
        {
            Reaction = new Reaction(reaction),
            Boundaries = [new("left", BoundaryKind.Outlet) { Pressure = 2 }, new("right", BoundaryKind.Outlet)],
            Quantities = [new FluxQuantity("flux", "right")],
            Exact = new ExactSolution(
                Vector(
                    $"(1 - (exp(a*(y - 1)) + exp(-a*(y + 1)))/(1 + exp(-2*a)))/{Text(reaction)}", "0",
                    ("a", Text(Math.Sqrt(reaction / viscosity)))),
                Field("2 - x")),
        };

    /// <summary>A cylinder of radius 1 turns at unit speed inside one of radius 2: u_θ = (4/r − r)/3, and the torque is −16πμ/3.</summary>
    public static FlowProblem Couette(double viscosity, double size = 0.7) =>
        new(DomainMesher.Generate(Outline.Circle(default, 2, "outer"), [Outline.Circle(default, 1, "inner")], size), new Fluid(viscosity))
        {
            Boundaries = [Given("inner", Vector("-y", "x"))],
            Quantities = [new TorqueQuantity("torque", "inner", default)],
            Exact = new ExactSolution(
                Vector("-y*w", "x*w", ("w", "(4/(x^2 + y^2) - 1)/3")), Field("(q/2 - 4*log(q) - 8/q)/9", ("q", "x^2 + y^2"))),
        };
}
