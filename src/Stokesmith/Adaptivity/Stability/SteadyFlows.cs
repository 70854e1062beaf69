using Stokesmith.Adaptivity.Preparation;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Settings;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Adaptivity.Stability;

/// <summary>The steady flows whose modes are sought. They are Taylor–Hood flows, found by LU, whatever the run's own scheme is.</summary>
internal static class SteadyFlows
{
    // A first mesh is made coarser, if it can be, until it has no more cells than this.
    private const int SmallCells = 700, MostCoarsenings = 6;

    // From a flow that is near, Newton's method needs little damping and few factorisations. Else it might land on another branch.
    private const double LeastDamping = 1.0 / 8;
    private const int MostFactorisations = 8, MostFactorisationsWithLaw = 25, MostSteps = 100;

    /// <summary>The same flow without its outputs, its tolerances and its choice of methods.</summary>
    public static FlowProblem Plain(FlowProblem problem) => problem with
    {
        Method = new MethodSettings { Convection = problem.Method.Convection, LinearSolver = LinearSolverKind.Direct },
        Nonlinear = new(),
        Quantities = [],
        Lines = [],
        Warnings = [],
    };

    /// <summary>That problem on a small first mesh.</summary>
    public static FlowProblem Small(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        int coarsening = (int)Math.Ceiling(Math.Log2((double)mesh.CellCount / SmallCells) / mesh.Dimension);
        for (int n = Math.Min(coarsening, MostCoarsenings); n > 0 && mesh == problem.Mesh; n--)
            mesh = problem.CoarserMesh?.Invoke(n) ?? mesh;
        return PreparedProblem.Mended(Plain(problem) with { Mesh = mesh });
    }

    /// <summary>The steady flow near another, which may be of any scheme and on any mesh; null if Newton's method finds none.</summary>
    /// <param name="mayContinue">Whether to come back by continuation from a slower flow then, which may end on another branch.</param>
    public static PrimalSolution? Near(FlowProblem problem, Mesh mesh, int degree, FlowField near, bool mayContinue = false) =>
        Solve(problem, mesh, degree, scheme =>
        {
            double[] start = near.Mesh == mesh ? scheme.Lift(near) : scheme.Interpolate(near.Onto(mesh));
            int factorisations = scheme.HasLaw ? MostFactorisationsWithLaw : MostFactorisations;
            return mayContinue
                ? new NonlinearSolver(scheme, problem.Nonlinear).Solve(Iterate.At(start), StoppingRules.Tight(scheme))
                : new NewtonIteration(scheme, reuse: true, new StepCounter(MostSteps))
                    .Converge(start, 1, StoppingRules.Tight(scheme), LeastDamping, factorisations);
        });

    /// <summary>The steady flow that a run would find; null if it would fail.</summary>
    public static PrimalSolution? FromRest(FlowProblem problem, Mesh mesh, int degree) =>
        Solve(problem, mesh, degree, scheme => new NonlinearSolver(scheme, problem.Nonlinear).Solve(null, StoppingRules.Tight(scheme)));

    /// <summary>How far two velocities are apart in the mean, as a share of the second.</summary>
    public static double Distance(FlowField flow, FlowField other)
    {
        var probe = flow.Probe(Quadrature.OnCell(flow.Mesh.Reference, 1));
        double difference = 0, size = 0;
        for (int cell = 0; cell < flow.Mesh.CellCount; cell++)
        {
            probe.MoveTo(cell);
            for (int q = 0; q < probe.Count; q++)
            {
                if (other.At(probe.Map.Positions[q]) is not { Velocity: var velocity })
                    continue;
                difference += probe.Map.Weights[q] * Math.Pow((probe[q].Velocity - velocity).Length, 2);
                size += probe.Map.Weights[q] * velocity.Dot(velocity);
            }
        }

        return difference == 0 ? 0 : Math.Sqrt(difference / size);
    }

    /// <summary>For a mesh on which no flow was found: how much the gradient of a known one varies within each cell.</summary>
    public static double[] Roughness(Mesh mesh, FlowField known)
    {
        var map = new CellPoints(new MeshGeometry(mesh, 1), Quadrature.OnCell(mesh.Reference, 3));
        var indicators = new double[mesh.CellCount];
        for (int cell = 0; cell < indicators.Length; cell++)
        {
            map.MoveTo(cell);
            var centre = known.At(mesh.Position(cell, mesh.Reference.Centroid));
            double squares = 0;
            for (int q = 0; q < map.Count; q++)
                squares += Math.Abs(map.Weights[q]) * (known.At(map.Positions[q])?.Gradient - centre?.Gradient)?.NormSquared ?? 0;
            indicators[cell] = Math.Sqrt(squares);
        }

        return indicators;
    }

    private static PrimalSolution? Solve(FlowProblem problem, Mesh mesh, int degree, Func<PrimalScheme, Iterate?> iterate)
    {
        using var scheme = GalerkinScheme.TaylorHood(problem, mesh, degree);
        try
        {
            return iterate(scheme) is { } found ? new PrimalSolution(scheme, found) : null;
        }
        catch (SolverException)
        {
            return null;
        }
    }
}
