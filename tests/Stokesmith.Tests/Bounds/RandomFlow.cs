using Stokesmith.Adaptivity.Preparation.Plane;
using Stokesmith.Bounds;
using Stokesmith.Bounds.Constants;
using Stokesmith.Elements.Shapes;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Refining;
using Stokesmith.Methods;
using Stokesmith.Reproduction;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;
using Stokesmith.Tests.Meshes;

namespace Stokesmith.Tests.Bounds;

/// <summary>Each bound over the true error; null where the case has no such bound.</summary>
internal sealed record Ratios(string Family, double? Velocity, double? Lower, double? Pressure, double[] Quantities, string? Reason)
{
    /// <summary>Whether there is a bound, and nothing that is proven is false.</summary>
    public bool Hold => Reason is null && Quantities.Concat([Velocity ?? 1, Lower ?? 1, Pressure ?? 1]).All(ratio => ratio >= 1);
}

/// <summary>
/// A Stokes problem with a known solution, drawn from a seed: its domain, mesh, units, viscosity, conditions and method. The stream
/// function is a polynomial that the elements match, plus a smooth one that vanishes twice on the line of every side.
/// </summary>
internal sealed class RandomFlow
{
    private readonly Random random;
    private readonly double length, speed;
    private readonly Point origin;
    private readonly Formula x, y;
    private readonly List<Point[]> rims = [];
    private readonly bool spoilsSolution;

    public RandomFlow(int seed)
    {
        random = new Random(seed);
        length = Chance(0.5) ? 1 : Decades(-4, 4);
        speed = Decades(-3, 3);
        origin = Chance(0.5) ? default : length * Decades(-1, 2) * new Point(Signed(), Signed());
        x = (Formula.Variable(0) - origin.X) / length;
        y = (Formula.Variable(1) - origin.Y) / length;
        var mesh = Domain();
        for (int pass = mesh.Reference == ReferenceCell.Triangle ? random.Next(4) : 0; pass > 0; pass--)
            mesh = Bisection.Refine(mesh, [.. Enumerable.Range(0, mesh.CellCount).Select(_ => (byte)(Chance(0.15) ? 1 : 0))]).Mesh;
        bool recovers = mesh.Reference == ReferenceCell.Square || (Polygons.IsConvex(mesh) && Chance(0.25));
        var scheme = recovers || Chance(0.85) ? SchemeKind.TaylorHood : Chance(0.5) ? SchemeKind.Mini : SchemeKind.Stabilized;
        var method = new MethodSettings
        {
            Scheme = scheme,
            Degree = scheme != SchemeKind.TaylorHood ? 1 : Chance(0.5) ? 2 : random.Next(3, 7),
            Estimator = recovers ? EstimatorKind.Recovery : EstimatorKind.Equilibrated,
            Enrich = !recovers && Chance(0.1),
        };
        spoilsSolution = Chance(0.2);
        double viscosity = Decades(-4, 3), reaction = recovers || Chance(0.7) ? 0 : Decades(-1, 4) * viscosity / (length * length);
        var problem = new FlowProblem(mesh.AsRoot(), new Fluid(viscosity))
        {
            Equations = Equations.Stokes,
            Method = method,
            Reaction = new(reaction),
        };
        Problem = FirstMesh.Prepare(WithSolution(problem, hasOutlet: !recovers && Chance(0.4)));
    }

    public FlowProblem Problem { get; }

    public Ratios Measure()
    {
        using var scheme = Method.Of(Problem).Discretise(Problem.Mesh, Problem.Method.Degree!.Value);
        var solution = spoilsSolution ? Spoil(Solution.Of(scheme)) : Solution.Of(scheme);
        var prover = new Prover(Problem, Singularities.Of(Problem), new SchemeHolder());
        string family = Problem.Method.Estimator == EstimatorKind.Recovery ? "recovery"
            : Problem.Method.Scheme != SchemeKind.TaylorHood ? "MINI and stabilized"
            : spoilsSolution ? "equilibrated, solution spoilt"
            : Problem.Reaction.IsZero ? "equilibrated" : "equilibrated, with reaction";
        var (proof, missing) = prover.Prove(solution);
        if (proof is not { Bound: var bound })
            return new Ratios(family, null, null, null, [], missing!.Reason);
        var error = scheme.MeasureError(Problem.Exact!, solution);
        double? OfInterval(Quantity quantity) => proof.Quantities[quantity.Name] is QuantityBound interval
            ? Ratio(interval.Error, Math.Abs(interval.Centre - Exactly(quantity)))
            : 0;
        double? lower = bound.VelocityLower is { } least ? Ratio(error.VelocityH1, least) : null;
        double[] quantities = [.. Problem.Quantities.Select(OfInterval).OfType<double>()];
        return new Ratios(
            family, Ratio(bound.Velocity, error.VelocityH1), lower, Ratio(bound.Pressure, error.PressureL2), quantities, null);
    }

    // A fluid at rest has neither an error nor a bound above zero, and tests nothing.
    private static double? Ratio(double? larger, double? smaller) => larger == 0 && smaller == 0 ? null : larger / smaller;

    private bool Chance(double probability) => random.NextDouble() < probability;

    private double Signed() => 2 * random.NextDouble() - 1;

    private double Decades(double from, double to) => Math.Pow(10, from + (to - from) * random.NextDouble());

    private Point Place(Point unit) => origin + length * unit;

    // The first side of the first rim is named "first", the rest of it "rest", and a second rim "body".
    private Mesh Domain()
    {
        Point[] square = [new(0, 0), new(1, 0), new(1, 1), new(0, 1)];
        int kind = random.Next(6);
        if (kind < 2)
        {
            double height = kind == 0 ? 1 : Decades(-2, 0);
            rims.Add(Array.ConvertAll(square, corner => new Point(corner.X, height * corner.Y)));
            var grid = StructuredMesh.Rectangle(origin, Place(rims[0][2]), random.Next(2, 9), random.Next(2, 9), (GridCells)random.Next(3));
            return grid.WithTags(
                grid.EdgeTags().Select(tag => tag with { Groups = [new(tag.Groups[0].Matches("bottom") ? "first" : "rest")] }));
        }

        rims.Add(kind == 2 ? square : Shapes.RandomPolygon(random, random.Next(3, 7)));
        if (kind == 2)
            rims.Add([.. Enumerable.Range(0, 3)
                .Select(i => new Point(0.5, 0.5) + Shapes.Polar(0.25 + 0.15 * Signed(), 2.1 * i + 0.5 * Signed()))]);
        Outline Rim(int r) =>
            Outline.Polygon([.. rims[r].Select(Place)], [.. rims[r].Select((_, i) => r > 0 ? "body" : i == 0 ? "first" : "rest")]);
        var mesh = DomainMesher.Generate(Rim(0), kind == 2 ? [Rim(1)] : [], length * Decades(-0.9, -0.3));
        if (mesh.CellCount <= 400)
            return mesh;
        rims.Clear();
        return Domain();
    }

    private FlowProblem WithSolution(FlowProblem problem, bool hasOutlet)
    {
        Formula Line(Point from, Point to) => ((to - from).Y * (x - from.X) - (to - from).X * (y - from.Y)) / (to - from).Length;
        Formula Linear() => Signed() + Signed() * x + Signed() * y;
        Formula Product(int degree, Func<Formula> factor) =>
            Enumerable.Range(0, degree).Aggregate(Formula.Constant(1), (product, _) => product * factor());
        Formula Wave() => random.Next(4) switch
        {
            0 => Formula.Apply(Operation.Sin, 8 * Linear()),
            1 => Formula.Apply(Operation.Exp, 2 * Linear()),
            _ => Product(random.Next(4), Linear),
        };

        // At the outlet the normal derivative of the velocity vanishes, and the pressure is a polynomial.
        int degree = Math.Max(2, problem.Method.Degree!.Value);
        Formula outlet = Line(rims[0][0], rims[0][1]), along = Line(default, (rims[0][1] - rims[0][0]).Clockwise), sides = 1;
        foreach (var rim in rims)
            sides = Enumerable.Range(0, rim.Length).Aggregate(sides, (product, i) => product * Line(rim[i], rim[(i + 1) % rim.Length]));
        sides /= Enumerable.Range(0, problem.Mesh.CellCount).Select(cell => problem.Mesh.Position(cell, new Point(0.3, 0.3)))
            .Max(p => Math.Abs(sides.Evaluate(p.X, p.Y)));
        var matched = Chance(0.3) ? 0 : length * speed * Product(degree + 1, hasOutlet ? () => Signed() + along : Linear);
        var stream = matched + (Chance(0.05)
            ? 0 : length * speed * Decades(-3, 0) * Formula.Apply(Operation.Power, sides, 2) * Wave() * (hasOutlet ? outlet : 1));
        double stress = Decades(-2, 3) * speed * problem.Fluid.Viscosity / length;
        var given = stress * Product(random.Next(degree + 1), Linear);
        VectorData Curl(Formula function) => new(new ScalarData(function.Derivative(1)), new ScalarData(-function.Derivative(0)));
        BoundaryCondition Moving(string name) => Setups.Given(name, Curl(matched));
        problem = problem.Manufactured(Curl(stream), new ScalarData(given + (Chance(0.2) ? 0 : stress * outlet * Wave())));
        List<Quantity> quantities = [new FluxQuantity("flux", "first")];
        if (rims.Count > 1)
            quantities.AddRange(new ForceQuantity("force", "body", Shapes.Polar(1, 4 * Signed())),
                new TorqueQuantity("torque", "body", Place(new(Signed(), 0))));
        else if (hasOutlet && Chance(0.5))
            quantities.Add(new ForceQuantity("force", "rest", Shapes.Polar(1, 4 * Signed())));
        return problem with
        {
            Boundaries = [hasOutlet ? new("first", BoundaryKind.Outlet) { Pressure = new ScalarData(given) } : Moving("first"),
                Moving("rest"),
                Moving("body")],
            Quantities = problem.Method.Estimator == EstimatorKind.Recovery ? [] : quantities,
        };
    }

    // As a poor linear solver would leave it.
    private Solution Spoil(Solution solution)
    {
        var scheme = (PrimalScheme)solution.Scheme;
        var state = (double[])solution.Iterate.State.Clone();
        double amount = Decades(-8, -1), smooth = Chance(0.5) ? 1 : 0;
        for (int i = 0; i < state.Length; i++)
            state[i] *= 1 + amount * (smooth + (1 - smooth) * Signed());
        scheme.Boundary.Impose(state);
        return Solution.At(scheme, Iterate.At(state));
    }

    private double Exactly(Quantity quantity)
    {
        var (points, weights) = Gauss.Rule(20);
        var (u, p) = Problem.Exact!;
        var sum = 0.0;
        ScalarData[] slopes = [u.X.Derivative(0, 1), u.X.Derivative(1, 1), u.Y.Derivative(0, 1), u.Y.Derivative(1, 1)];
        foreach (var side in BoundarySide.All(Problem, Problem.Mesh).Where(side => side.IsIn(((BoundaryQuantity)quantity).Boundary)))
        {
            var normal = (side.Position(1) - side.Position(0)).Clockwise;
            foreach (var (at, weight) in points.Select(side.Position).Zip(weights))
            {
                var gradient = new PlaneTensor(slopes[0].At(at), slopes[1].At(at), slopes[2].At(at), slopes[3].At(at));
                var stress = Problem.Fluid.Stress(gradient, p!.At(at));
                sum += weight * (quantity is LoadQuantity load ? -load.Motion(at).Dot(stress * normal) : u.At(at).Dot(normal));
            }
        }

        return sum;
    }
}
