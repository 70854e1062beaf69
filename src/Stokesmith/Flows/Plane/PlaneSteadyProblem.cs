using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;

namespace Stokesmith.Flows.Plane;

/// <summary>
/// A problem that is known to be a steady flow in a plane domain, with two Cartesian components and an ordinary boundary all around.
/// The proofs, the dual-mixed scheme and the stream function are made only from this type.
/// </summary>
internal sealed class PlaneSteadyProblem
{
    private PlaneSteadyProblem(FlowProblem problem) => Problem = problem;

    public FlowProblem Problem { get; }

    /// <summary>Null for any other flow. A kind of boundary counts only once it is listed here.</summary>
    public static PlaneSteadyProblem? Of(FlowProblem problem) =>
        problem is { Mesh.Dimension: 2, Time: null } && problem.Frame == Frame.Plane && problem.Boundaries.All(IsOrdinary)
            ? new(problem)
            : null;

    private static bool IsOrdinary(BoundaryCondition condition) =>
        condition.Kind is BoundaryKind.Wall or BoundaryKind.Velocity or BoundaryKind.Outlet or BoundaryKind.Slip
            or BoundaryKind.PressureInlet or BoundaryKind.Traction;
}
