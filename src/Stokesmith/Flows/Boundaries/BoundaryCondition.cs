using Stokesmith.Flows.Data;
using Stokesmith.Flows.Settings;
using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Boundaries;

internal enum BoundaryKind
{
    /// <summary>A wall at rest.</summary>
    Wall,
    Velocity,

    /// <summary>μ∂u/∂n − pn = −pressure·n.</summary>
    Outlet,

    /// <summary>No flow through it. The shear stress along it is zero, or that of its slip length.</summary>
    Slip,

    /// <summary>The axis of a round flow, on which the radial velocity and the swirl vanish. The geometry says where it is.</summary>
    Axis,

    /// <summary>One of two sides that are the same place, across which the flow goes on and the pressure jumps by a constant.</summary>
    Periodic,

    /// <summary>No flow along it, and the physical normal stress is −pressure. Where it is flat, that makes p the given pressure.</summary>
    PressureInlet,

    /// <summary>(2ηD − pI)n is given.</summary>
    Traction,
}

/// <param name="Name">The name or number of a group of the mesh's facets.</param>
internal sealed record BoundaryCondition(string Name, BoundaryKind Kind)
{
    /// <summary>What holds on facets that no condition names.</summary>
    public static BoundaryCondition DefaultWall { get; } = new("", BoundaryKind.Wall);

    /// <summary>What holds on the facets on the axis, whichever condition names them.</summary>
    public static BoundaryCondition OnAxis { get; } = new("", BoundaryKind.Axis);

    public VectorData Velocity { get; init; } = VectorData.Zero;

    /// <summary>Of an outlet or an inlet. On the first side of a periodic pair, it is the pressure here less that on the partner.</summary>
    public ScalarData Pressure { get; init; } = ScalarData.Zero;

    public VectorData Traction { get; init; } = VectorData.Zero;

    /// <summary>Of a slip wall with friction, the positive b of Navier's condition: the speed along it is b times the shear rate.</summary>
    public double? SlipLength { get; init; }

    /// <summary>Whether an outlet holds back the fluid that enters through it.</summary>
    public bool DampsBackflow { get; init; }

    /// <summary>Of an inlet, what was written. <see cref="ProblemBuilder"/> finds the <see cref="Velocity"/> from it.</summary>
    public Inflow? Inflow { get; init; }

    /// <summary>On the first side of a periodic pair, the name of the second; else null.</summary>
    public string? Partner { get; init; }

    /// <summary>The outward flow rate as written, if that is given instead of the pressure.</summary>
    public double? FlowRate { get; init; }

    /// <summary>A factor of its flow rate, or of an inlet's velocity, as a formula of the time; null if these are constant.</summary>
    public Formula? Waveform { get; init; }

    public bool VariesInTime => Waveform is not null || Velocity.VariesInTime || Pressure.VariesInTime || Traction.VariesInTime;

    /// <summary>Those of its data that vary in time; null if one is a function without a formula.</summary>
    public Formula[]? Formulas => Waveform is not null ? [Waveform]
        : Velocity.VariesInTime ? Velocity.Formulas
        : Traction.VariesInTime ? Traction.Formulas
        : Pressure.Formula is { } pressure ? [pressure] : null;

    /// <summary>Whether its velocity also holds at the points where it meets a wall (a leaky lid).</summary>
    public bool OwnsCorners { get; init; }

    /// <summary>Whether its velocity was changed from the written one, to balance the flux.</summary>
    public bool IsCorrected { get; init; }

    /// <summary>Whether the weak form has the term ∫Pv·n on it, with its given or found pressure P.</summary>
    public bool IsPressed => Kind is BoundaryKind.Outlet or BoundaryKind.PressureInlet || Partner is not null;

    /// <summary>Whether the fluid may pass it, as a condition on the normal stress lets it.</summary>
    public bool IsOpen => Kind is BoundaryKind.Outlet or BoundaryKind.PressureInlet or BoundaryKind.Traction;

    /// <summary>Whether it sets the level of the pressure.</summary>
    public bool HasGivenPressure => IsOpen && FlowRate is null;

    /// <summary>Whether the velocity along it is given.</summary>
    public bool FixesTangent => FixesVelocity || Kind == BoundaryKind.PressureInlet;

    /// <summary>The jumps and peaks of its traction or its pressure.</summary>
    public DataFeatures LoadFeatures => Kind == BoundaryKind.Traction ? Traction.Features : Pressure.Features;

    /// <summary>The word that a case has for it.</summary>
    public string TypeWord => Kind == BoundaryKind.PressureInlet || Inflow is not null ? "inlet" : Kind.Word();

    public bool FixesVelocity => Kind is BoundaryKind.Wall or BoundaryKind.Velocity;

    /// <summary>The steady condition that it is at one time.</summary>
    public BoundaryCondition When(double time)
    {
        double factor = Waveform?.Evaluate(0, t: time) ?? 1;
        if (!double.IsFinite(factor))
            throw new InputException(FormattableString.Invariant($"its flow is not a finite number at t = {time:G4}"), $"boundary.{Name}");
        return !VariesInTime ? this : this with
        {
            Velocity = Velocity.When(time, factor),
            Pressure = Pressure.When(time),
            Traction = Traction.When(time),
            FlowRate = factor * FlowRate,
            Inflow = Inflow is null ? null : Inflow with
            {
                Amount = factor * Inflow.Amount,
                Rate = factor * Inflow.Rate,
                Uncertainty = Math.Abs(factor) * Inflow.Uncertainty,
            },
            Waveform = null,
        };
    }

    /// <summary>The part of a stress along which the fluid is free to move, at a point with this unit normal.</summary>
    public Point FreePart(Point stress, Point normal) => Kind switch
    {
        BoundaryKind.Slip => stress - stress.Dot(normal) * normal,
        BoundaryKind.PressureInlet => stress.Dot(normal) * normal,
        _ => IsOpen ? stress : default,
    };
}
