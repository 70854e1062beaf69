using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Motions;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Meshes;

namespace Stokesmith.Flows;

internal enum Equations { NavierStokes, Stokes }

/// <summary>
/// ρ(u·∇)u − div(viscous stress) + σu + β|u|u + ∇p = f and div u = 0, with the conditions on named boundaries, and with what to compute
/// and how. It has no mesh; <see cref="ProblemBuilder"/> puts it on one.
/// </summary>
internal record FlowDescription(Fluid Fluid)
{
    private readonly Dictionary<string, int> indexOfBoundary = [];

    public string? Title { get; init; }

    /// <summary>The coordinates of the flow and the components of its velocity.</summary>
    public Frame Frame { get; init; } = Frame.Plane;

    /// <summary>The distance between the two plates of a <see cref="DepthAveraging"/> flow; null for any other.</summary>
    public double? Depth { get; init; }

    public Equations Equations { get; init; }

    /// <summary>As written, until <see cref="ProblemBuilder"/> makes it the <see cref="ReactionWithPlates"/>.</summary>
    public Reaction Reaction { get; init; } = Reaction.None;

    /// <summary>Null if β is zero everywhere.</summary>
    public QuadraticDrag? QuadraticDrag { get; init; }

    /// <summary>
    /// The rigid motions that nothing fixes, in which the flow is to have no momentum. <see cref="ProblemBuilder"/> finds them.
    /// </summary>
    public IReadOnlyList<RigidMotion> FreeMotions { get; init; } = [];

    public VectorData Force { get; init; } = VectorData.Zero;

    /// <summary>Whether <see cref="Force"/> was derived from <see cref="Exact"/>.</summary>
    public bool ForceIsExact { get; init; }

    public IReadOnlyList<BoundaryCondition> Boundaries
    {
        get;
        init
        {
            field = value;
            indexOfBoundary = [];
            for (int i = 0; i < value.Count; i++)
                indexOfBoundary.TryAdd(value[i].Name, i);
        }
    } = [];

    /// <summary>The flow rates that the boundaries give. Each adds an unknown pressure, in this order.</summary>
    public IReadOnlyList<GivenRate> Rates { get; init; } = [];

    public IReadOnlyList<Quantity> Quantities { get; init; } = [];

    public IReadOnlyList<Line> Lines { get; init; } = [];

    public ExactSolution? Exact { get; init; }

    public MethodSettings Method { get; init; } = new();

    public NonlinearSettings Nonlinear { get; init; } = new();

    /// <summary>Null without an <c>[adapt]</c> table.</summary>
    public AdaptSettings? Adapt { get; init; }

    /// <summary>Null for a steady flow. With it the equations have ρ∂u/∂t, and the data may depend on the time.</summary>
    public TimeSettings? Time { get; init; }

    /// <summary>Null if the flow's stability is not to be examined.</summary>
    public StabilitySettings? Stability { get; init; }

    /// <summary>What reading the input gave cause to say; the result repeats it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public bool HasConvection => Equations == Equations.NavierStokes && Fluid.Density != 0;

    /// <summary>The given velocities, the tractions, the force and the initial velocity.</summary>
    public IEnumerable<VectorData> Drives =>
        Boundaries.Select(condition => condition.Kind == BoundaryKind.Traction ? condition.Traction : condition.Velocity).Append(Force)
            .Concat(Time is null ? [] : [Time.InitialVelocity]);

    public bool IsLinear => !HasConvection && Fluid.Law is null && QuadraticDrag is null;

    /// <summary>The reaction, and the viscosity and the quadratic drag's β if they are fields.</summary>
    public RegionalData[] Coefficients => [Reaction, .. new[] { Fluid.Field?.Values, QuadraticDrag?.Coefficient }.OfType<RegionalData>()];

    /// <summary>Whether the velocity or a quantity has a tolerance.</summary>
    public bool HasFlowTolerance =>
        (Adapt?.Tolerance ?? Adapt?.AbsoluteTolerance) is not null || Quantities.Any(quantity => quantity.Tolerance is not null);

    /// <summary>Whether the run's meshes are refined to meet a tolerance.</summary>
    public bool HasTolerance => HasFlowTolerance || Stability?.Tolerance is not null;

    /// <summary>The same, or a critical value is sought, which has a tolerance and meshes of its own.</summary>
    public bool AsksForAccuracy => HasTolerance || Stability?.Critical is not null;

    public bool IsAdaptive => Adapt is not null || HasTolerance;

    /// <summary>The written reaction and the drag 12η/h² of the plates, with the local viscosity.</summary>
    public Reaction ReactionWithPlates => Depth is not { } depth ? Reaction
        : Fluid.Field is { } viscosity ? Reaction.Plus(DepthAveraging.Drag(1, depth), viscosity.Values)
        : Reaction.Plus(1, new RegionalData(DepthAveraging.Drag(Fluid.Viscosity, depth), []));

    /// <summary>The quantities that are taken from the flow, and not from other quantities.</summary>
    public IEnumerable<Quantity> Measured => Quantities.Where(quantity => quantity is not DerivedQuantity);

    /// <summary>
    /// The factor from a quantity's computed value to the reported one: its scale, its unit, and the depth if that counts.
    /// </summary>
    public double FactorOf(Quantity quantity) => quantity.Scale * (quantity.GrowsWithDepth ? Depth ?? 1 : 1) / quantity.UnitSize;

    /// <summary>The measured quantities from which one follows: its inputs, or else itself.</summary>
    public IEnumerable<Quantity> Behind(Quantity quantity) =>
        quantity is not DerivedQuantity derived ? [quantity]
        : Quantities.Where(other => derived.Inputs.Contains(other.Name)).SelectMany(Behind).Distinct();

    /// <summary>Whether a quantity is a formula that needs another, directly or through a third.</summary>
    public bool Uses(Quantity quantity, Quantity other) => quantity is DerivedQuantity derived
        && Quantities.Any(input => derived.Inputs.Contains(input.Name) && (input.Name == other.Name || Uses(input, other)));

    /// <summary>Whether a tolerance depends on a quantity.</summary>
    public bool IsControlled(Quantity quantity) =>
        quantity.Tolerance is not null || Quantities.Any(other => other.Tolerance is not null && Uses(other, quantity));

    /// <summary>The factor of (u·∇)u at this blend of a continuation; zero for Stokes flow.</summary>
    public double Inertia(double blend) => HasConvection ? blend * Fluid.Density * (Depth is null ? 1 : DepthAveraging.MomentumFactor) : 0;

    /// <summary>The place in <see cref="Rates"/> of a condition that has a flow rate.</summary>
    public int RateOf(BoundaryCondition condition)
    {
        int index = 0;
        while (Rates[index].Boundary != condition.Name)
            index++;
        return index;
    }

    /// <summary>The condition on a boundary facet of the first mesh or of a refinement.</summary>
    public BoundaryCondition ConditionOn(Mesh mesh, int facet) =>
        Frame.IsOnAxis(mesh, facet) ? BoundaryCondition.OnAxis : WrittenOn(mesh, facet);

    /// <summary>The condition that the case gives a facet by name.</summary>
    public BoundaryCondition WrittenOn(Mesh mesh, int facet)
    {
        foreach (var group in mesh.FacetGroups(facet))
        {
            int first = indexOfBoundary.GetValueOrDefault(group.Label, int.MaxValue);
            if (group is { Name: not null, Number: not null })
                first = Math.Min(first, indexOfBoundary.GetValueOrDefault(group.Labels[^1], int.MaxValue));
            if (first < int.MaxValue)
                return Boundaries[first];
        }

        return BoundaryCondition.DefaultWall;
    }
}
