using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;

namespace Stokesmith.Bounds;

/// <summary>
/// The equations that the proofs are about: −νΔu + σu + ∇p = f and div u = 0 with a constant ν, steady, on a plane polygon that is the
/// case's own domain, with either the velocity or ν∂u/∂n − pn given on each side. An instance exists only for a problem that states
/// exactly these, and every proof is made from one.
/// </summary>
internal sealed class PolygonalStokes
{
    private PolygonalStokes(FlowProblem problem) => Problem = problem;

    public FlowProblem Problem { get; }

    /// <summary>
    /// Every stored member of a problem, a fluid and a boundary condition, and every kind of equations and of boundary, with what it
    /// means for a proof. A test fails for a member that is missing here, so that no new kind of flow inherits a proof unnoticed.
    /// </summary>
    public static IEnumerable<(Type Owner, string[] Members)> Classified =>
    [
        // These must have the values that Of and PlaneSteadyProblem.Of require.
        (typeof(FlowProblem), [nameof(FlowProblem.Mesh), nameof(FlowProblem.Written), nameof(FlowProblem.BoundaryFault)]),
        (typeof(FlowProblem), [nameof(FlowProblem.Frame), nameof(FlowProblem.Time)]),
        (typeof(FlowProblem), [nameof(FlowProblem.Equations), nameof(FlowProblem.Fluid), nameof(FlowProblem.Boundaries)]),
        (typeof(Equations), [nameof(Equations.Stokes), nameof(Equations.NavierStokes)]),
        (typeof(Fluid), [nameof(Fluid.Density), nameof(Fluid.Law), nameof(Fluid.Field)]),
        (typeof(BoundaryCondition), [nameof(BoundaryCondition.Kind), nameof(BoundaryCondition.FlowRate)]),
        (typeof(FlowProblem), [nameof(FlowProblem.Rates), nameof(FlowProblem.QuadraticDrag), nameof(FlowProblem.FreeMotions)]),
        (typeof(BoundaryKind), [nameof(BoundaryKind.Wall), nameof(BoundaryKind.Velocity), nameof(BoundaryKind.Outlet)]),
        (typeof(BoundaryKind), [nameof(BoundaryKind.Slip), nameof(BoundaryKind.Axis), nameof(BoundaryKind.Periodic)]),
        (typeof(BoundaryCondition), [nameof(BoundaryCondition.Partner), nameof(BoundaryCondition.DampsBackflow)]),
        (typeof(BoundaryCondition), [nameof(BoundaryCondition.Waveform)]),
        (typeof(BoundaryKind), [nameof(BoundaryKind.PressureInlet), nameof(BoundaryKind.Traction)]),
        (typeof(BoundaryCondition), [nameof(BoundaryCondition.Traction), nameof(BoundaryCondition.SlipLength)]),
        (typeof(BoundaryCondition), [nameof(BoundaryCondition.Inflow)]),

        // These are the data of the equations. Premises and BoundaryFit check them, and the proofs account for them.
        (typeof(FlowProblem), [nameof(FlowProblem.Reaction), nameof(FlowProblem.Force), nameof(FlowProblem.HasFluxMismatch)]),
        (typeof(Fluid), [nameof(Fluid.Viscosity)]),
        (typeof(BoundaryCondition), [nameof(BoundaryCondition.Name), nameof(BoundaryCondition.OwnsCorners)]),
        (typeof(BoundaryCondition), [nameof(BoundaryCondition.Velocity), nameof(BoundaryCondition.Pressure)]),
        (typeof(BoundaryCondition), [nameof(BoundaryCondition.IsCorrected)]),

        // Without inertia, a depth only adds a constant to the reaction and a factor to some quantities. The bound names the model.
        (typeof(FlowProblem), [nameof(FlowProblem.Depth), nameof(FlowProblem.ModelError)]),

        // These have an effect only together with a viscosity law.
        (typeof(Fluid), [nameof(Fluid.TypicalRate), nameof(Fluid.LeastViscosity)]),

        // These say how to solve and what to report, and leave the exact flow as it is.
        (typeof(FlowProblem), [nameof(FlowProblem.Method), nameof(FlowProblem.Nonlinear), nameof(FlowProblem.Adapt)]),
        (typeof(FlowProblem), [nameof(FlowProblem.MeshOrder), nameof(FlowProblem.CoarserMesh), nameof(FlowProblem.MeshIsGenerated)]),
        (typeof(FlowProblem), [nameof(FlowProblem.Quantities), nameof(FlowProblem.Lines), nameof(FlowProblem.Title)]),
        (typeof(FlowProblem), [nameof(FlowProblem.Exact), nameof(FlowProblem.ForceIsExact), nameof(FlowProblem.Warnings)]),
        (typeof(FlowProblem), [nameof(FlowProblem.Stability)]),
    ];

    /// <param name="whyNot">The first part of the statement that fails; null if the result is not.</param>
    public static PolygonalStokes? Of(FlowProblem problem, out string? whyNot)
    {
        whyNot = Needs(!problem.Frame.IsRound, "no bound is known for an axisymmetric flow")
            ?? Needs(problem.Mesh.Periodicity is null, "no bound is known with periodic boundaries")
            ?? Needs(problem.AsPlaneSteady() is not null, "a bound is known only for a steady flow in the plane")
            ?? Needs(HasNoInertia(problem), "no bound is known with convection")
            ?? Needs(problem.Fluid.Law is null, "no bound is known for a viscosity that depends on the flow")
            ?? Needs(problem.Fluid.Field is null, "no bound is known for a viscosity that varies with the place")
            ?? Needs(problem.QuadraticDrag is null, "no bound is known with a quadratic drag")
            ?? Needs(!problem.Mesh.HasCurves, "no bound is known with curved boundaries")
            ?? Needs(!HasRates(problem), "no bound is known with a given flow rate")
            ?? WhyOtherConditions(problem)
            ?? Needs(problem.FreeMotions.Count == 0, "no bound is known where a rigid motion is free")
            ?? WhyAnotherDomain(problem);
        return whyNot is null ? new(problem) : null;
    }

    private static string? Needs(bool holds, string otherwise) => holds ? null : otherwise;

    private static bool HasNoInertia(FlowProblem problem) =>
        problem is { Equations: Equations.Stokes } or { Equations: Equations.NavierStokes, Fluid.Density: 0 };

    private static bool HasRates(FlowProblem problem) =>
        problem.Rates.Count > 0 || problem.Boundaries.Any(condition => condition.FlowRate is not null);

    private static string? WhyOtherConditions(FlowProblem problem)
    {
        foreach (var condition in problem.Boundaries)
        {
            if (condition.Kind is BoundaryKind.PressureInlet or BoundaryKind.Traction)
                return $"no bound is known with {(condition.Kind == BoundaryKind.Traction ? "a given traction" : "a pressure inlet")}";
            if (condition.DampsBackflow && !HasNoInertia(problem))
                return "no bound is known with damped backflow";
            if (condition.Inflow is { Uncertainty: > 0 })
                return $"the profile of the inlet {condition.Name} has no closed form";
            if (condition.Kind is not (BoundaryKind.Wall or BoundaryKind.Velocity or BoundaryKind.Outlet))
                return $"no bound is known with {condition.Kind.Word()} walls";
        }

        return null;
    }

    private static string? WhyAnotherDomain(FlowProblem problem) =>
        BoundaryAudit.Mismatch(problem) is { } mismatch ? $"the mesh's boundary is not quite the case's: {mismatch.Text}" : null;
}
