using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Reproduction;

/// <summary>The problems that several papers share, and short ways to write others.</summary>
internal static class Setups
{
    public static Mesh UnitSquare(int n, GridCells cells) => StructuredMesh.Rectangle(default, new Point(1, 1), n, n, cells);

    /// <summary>A formula of x, y and named parts, each of which may use the earlier ones.</summary>
    public static ScalarData Field(string text, params (string Name, string Text)[] parts)
    {
        var known = new Dictionary<string, Formula> { ["x"] = Formula.Variable(0), ["y"] = Formula.Variable(1) };
        Formula Parse(string part) => Formula.Parse(part, known.GetValueOrDefault, known.Keys);
        foreach (var (name, part) in parts)
            known[name] = Parse(part);
        return new ScalarData(Parse(text));
    }

    public static VectorData Vector(string x, string y, params (string Name, string Text)[] parts) =>
        new(Field(x, parts), Field(y, parts));

    public static BoundaryCondition Given(string boundary, VectorData velocity) =>
        new(boundary, BoundaryKind.Velocity) { Velocity = velocity };

    /// <summary>The problem with this solution, the force that it needs, and its velocity on the named boundaries.</summary>
    public static FlowProblem Manufactured(this FlowProblem problem, VectorData velocity, ScalarData pressure, params string[] boundaries)
    {
        var exact = new ExactSolution(velocity, pressure);
        return problem with
        {
            Exact = exact,
            Force = ExactForce.Derive(exact, problem.Fluid, problem.Equations, problem.Reaction),
            ForceIsExact = true,
            Boundaries = [.. problem.Boundaries, .. boundaries.Select(name => Given(name, velocity))],
        };
    }

    /// <summary>
    /// The unit square in n × n halved squares, whose lid moves to the right; the quantity psi is the least stream function.
    /// </summary>
    public static FlowProblem Cavity(int n, double reynolds, bool leaky = false)
    {
        return new FlowProblem(UnitSquare(n, GridCells.Diagonal), new Fluid(1 / reynolds))
        {
            CoarserMesh = halvings => n >> halvings >= 4 ? UnitSquare(n >> halvings, GridCells.Diagonal) : null,
            Boundaries = [Given("top", new VectorData(1, 0)) with { OwnsCorners = leaky }],
            Quantities = [new StreamFunctionQuantity("psi", Maximum: false)],
        };
    }

    /// <summary>Schäfer and Turek's cylinder 2D-1, with the quantities drag, lift and pressure_difference.</summary>
    public static FlowProblem Cylinder(double size, double viscosity = 1e-3)
    {
        Point front = new(0.15, 0.2), back = new(0.25, 0.2);
        BoundaryCondition[] boundaries = [Given("left", Vector("1.2*y*(0.41 - y)/0.41^2", "0")), new("right", BoundaryKind.Outlet)];
        var channel = Outline.Rectangle(default, new Point(2.2, 0.41));
        var cylinder = Outline.Circle(new Point(0.2, 0.2), 0.05, "cylinder");
        return new FlowProblem(DomainMesher.Generate(channel, [cylinder], size, boundaryPoints: [front, back]), new Fluid(viscosity))
        {
            Boundaries = boundaries,
            Quantities =
            [
                new ForceQuantity("drag", "cylinder", new Point(1, 0)) { Scale = 500 },
                new ForceQuantity("lift", "cylinder", new Point(0, 1)) { Scale = 500 },
                new PressureQuantity("pressure_difference", front, back),
            ],
        };
    }
}
