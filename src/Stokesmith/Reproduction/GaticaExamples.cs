using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Schemes.Plane.DualMixed;
using static Stokesmith.Reproduction.Setups;

namespace Stokesmith.Reproduction;

/// <summary>Examples 1 to 4 of Gatica, González and Meddahi: flows that are singular just outside a square or an L-shape.</summary>
internal static class GaticaExamples
{
    private const string Rim = "rim";

    /// <summary>On its first mesh, with default settings. The pressures have mean zero.</summary>
    public static FlowProblem Problem(int example)
    {
        var velocity = example switch
        {
            1 => Vector("-a", "a", ("a", "(4.1 - x - y)^(-1/3)")),
            2 => Vector("-a", "a", ("a", "(4.01 - x - y)^(3/4)")),
            _ => Vector("(y - 0.1)/r", "(0.1 - x)/r", ("r", "sqrt((x - 0.1)^2 + (y - 0.1)^2)")),
        };
        var pressure = Field(example switch
        {
            <= 2 => "x + y - 2",
            3 => "sqrt(2 - x - y) - 1.513727755691",
            _ => "1/(x - 1.1) + 1.230383200883",
        });

        // ψ = ½ + ½(1 + s²)^(−¼), and Newton's method starts from ψ = 1.
        var fluid = example <= 2 ? new Fluid(1) : new Fluid(1, Law: new CarreauLaw(1, 0.5, 1, 0.5) { Rate = RateKind.Gradient });
        return new FlowProblem(example <= 2 ? Square() : LShape(), fluid)
        {
            Equations = Equations.Stokes,
            Method = new() { Scheme = SchemeKind.DualMixed },
        }.Manufactured(velocity, pressure, Rim);
    }

    /// <summary>With the paper's quadrature and estimator, and the iteration finished on every mesh.</summary>
    public static FlowProblem AsPrinted(this FlowProblem problem) => problem with
    {
        Method = problem.Method with { Variant = new GaticaQuadrature(), Estimator = EstimatorKind.ThetaTilde },
        Nonlinear = new() { Stop = StopKind.Increment, Tolerance = 1e-9 },
    };

    public static FlowProblem Uniform(this FlowProblem problem, int levels) =>
        problem with { Adapt = new() { Marking = MarkingKind.Uniform, MaxLevels = levels } };

    public static FlowProblem Adaptive(this FlowProblem problem, int levels, int? maxVertices = null) => problem with
    {
        Adapt = new()
        {
            Marking = MarkingKind.Maximum,
            Refinement = RefinementKind.RedGreenBlue,
            MaxLevels = levels,
            MaxVertices = maxVertices,
        },
    };

    /// <summary>Full Newton steps from the linear solution, until the increment of all unknowns is this small beside them.</summary>
    public static int NewtonSteps(FlowProblem problem, double tolerance)
    {
        using var scheme = new DualMixedScheme(problem.AsPlaneSteady()!, problem.Mesh);
        var solver = new NonlinearSolver(scheme, new NonlinearSettings { Iteration = IterationKind.Newton });
        solver.Solve(null, iterate =>
        {
            double[] now = [.. AllUnknowns(scheme.Field(iterate.State))], before = [.. AllUnknowns(scheme.Field(iterate.Linearised))];
            return Vectors.Norm(LongVectors.Combine(now, -1, before)) <= tolerance * Vectors.Norm(now);
        });
        return solver.Steps;
    }

    private static IEnumerable<double> AllUnknowns(DualMixedField field)
    {
        var mesh = field.Mesh;
        var ofEdges = Enumerable.Range(0, mesh.EdgeCount).Select(edge =>
        {
            Point normal = field.Data.Space.EdgeNormals[edge];
            return field.Stress(mesh.FacetCells(edge).First, mesh.EdgeMidpoint(edge)) * normal / normal.Length;
        });
        return ofEdges.Concat(field.Velocities).Concat(field.Gradients.SelectMany(t => (Point[])[t.Row(0), t.Row(1)]))
            .SelectMany(pair => (double[])[pair.X, pair.Y]).Concat(field.Pressures).Concat(field.Data.Multipliers);
    }

    private static Mesh Square() =>
        Fan(new(1, 1), [new(0, 0), new(1, 0), new(2, 0), new(2, 1), new(2, 2), new(1, 2), new(0, 2), new(0, 1)], closed: true);

    private static Mesh LShape() =>
        Fan(default, [new(0, 1), new(-1, 1), new(-1, 0), new(-1, -1), new(0, -1), new(1, -1), new(1, 0)], closed: false);

    // All diagonals meet at the hub.
    private static Mesh Fan(Point hub, Point[] around, bool closed)
    {
        int n = around.Length;
        var cells = Enumerable.Range(0, closed ? n : n - 1).SelectMany(i => (int[])[i, (i + 1) % n, n]);
        var mesh = new Mesh([.. around, hub], ReferenceCell.Triangle, [.. cells], []);
        return mesh.WithGroup(Rim, mesh.BoundaryFacets);
    }
}
