using Stokesmith.Algebra;
using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Meshes;

namespace Stokesmith.Schemes.Primal;

/// <summary>The plain Galerkin method on a stable pair of elements.</summary>
internal sealed class GalerkinScheme(
    FlowProblem problem, Mesh mesh, Element velocity, Element pressure, LinearSolverFactory? solvers, int forceDegree)
    : PrimalScheme(problem, mesh, velocity, pressure, solvers, forceDegree)
{
    /// <summary>P_k/P_(k−1), or Q_k/Q_(k−1).</summary>
    public static GalerkinScheme TaylorHood(
        FlowProblem problem, Mesh mesh, int degree, LinearSolverFactory? solvers = null, int forceDegree = BodyForce.UsualDegree) =>
        new(problem, mesh, Element.Lagrange(mesh.Reference, degree), Element.Lagrange(mesh.Reference, degree - 1), solvers, forceDegree);

    /// <summary>P1 with a bubble, and P1.</summary>
    public static GalerkinScheme Mini(FlowProblem problem, Mesh mesh, LinearSolverFactory? solvers = null) =>
        new(problem, mesh, MiniElement.Of(mesh.Reference), Element.Lagrange(mesh.Reference, 1), solvers, BodyForce.UsualDegree);

    protected override ICellForm CreateForm(Stage stage) => new GalerkinForm(this, stage);
}
