using Stokesmith.Elements.Values;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Formulas.Units;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Quantities;

/// <summary>A number that the user wants from the flow.</summary>
internal abstract record Quantity(string Name)
{
    public double Scale { get; init; } = 1;

    /// <summary>In which it is reported, after scaling; null for the case's own units.</summary>
    public Unit? Unit { get; init; }

    public double UnitSize => Unit?.Size ?? 1;

    /// <summary>The error allowed in the reported value, or else its share of the exact value.</summary>
    public double? Tolerance { get; init; }

    public bool IsToleranceRelative { get; init; }

    /// <summary>Whether it is an integral, which a plane flow gives per unit depth.</summary>
    public bool GrowsWithDepth => this is LoadQuantity or FluxQuantity or SectionFluxQuantity or IntegralQuantity { IsMean: false };

    /// <summary>
    /// What a flow in time takes from its history. Without it that is the last value, and a formula takes its inputs' results.
    /// </summary>
    public Statistic? Statistic { get; init; }

    public bool IsFrequency => Statistic?.Kind == OverTime.Frequency;

    /// <summary>Where it samples the flow, if at single points.</summary>
    public virtual IEnumerable<Point> Points => [];

    /// <summary>What to say of a flow that gives it no value; null if only an overflow can do that.</summary>
    public virtual string? WhyNoValue => IsFrequency ? "its history does not oscillate, or not twice and by more than its error" : null;

    /// <summary>What it measures before scaling, for the whole depth; null if that is unknown.</summary>
    public virtual Dimensions? DimensionsIn(Frame frame) => this switch
    {
        ForceQuantity => Dimensions.Force,
        LoadQuantity => Dimensions.Force * Dimensions.Length,
        FluxQuantity or SectionFluxQuantity => Dimensions.VolumeRate,
        MeanPressureQuantity or PressureQuantity => Dimensions.Pressure,
        VelocityQuantity => Dimensions.Speed,
        SeparationQuantity => Dimensions.Length,
        StreamFunctionQuantity => frame.IsRound ? Dimensions.VolumeRate : Dimensions.Speed * Dimensions.Length,
        _ => null,
    };

    /// <summary>The absolute error that the tolerance allows a reported value. The exact value is at least |value| − error.</summary>
    public double? AllowedError(double value) => IsToleranceRelative ? Math.Abs(value) * Tolerance / (1 + Tolerance) : Tolerance;
}

internal abstract record BoundaryQuantity(string Name, string Boundary) : Quantity(Name);

/// <summary>The work of the fluid's traction on a boundary in a rigid motion.</summary>
internal abstract record LoadQuantity(string Name, string Boundary) : BoundaryQuantity(Name, Boundary)
{
    public abstract Point Motion(Point position);
}

/// <param name="Direction">A unit vector.</param>
internal sealed record ForceQuantity(string Name, string Boundary, Point Direction) : LoadQuantity(Name, Boundary)
{
    public override Point Motion(Point position) => Direction;
}

/// <summary>The fluid's torque on a boundary about an axis through a point, counted positive if it is right-handed.</summary>
internal sealed record TorqueQuantity(string Name, string Boundary, Point About) : LoadQuantity(Name, Boundary)
{
    /// <summary>The unit vector along the axis. In the plane it is that of z, so that anticlockwise is positive.</summary>
    public Point Direction { get; init; } = Point.Unit(2);

    public override Point Motion(Point position) => Point.VectorProduct(Direction, position - About);
}

/// <summary>The fluid's torque on a body of revolution, counted positive if it is right-handed about the axis.</summary>
internal sealed record AxialTorqueQuantity(string Name, string Boundary, Frame Frame) : LoadQuantity(Name, Boundary)
{
    public override Point Motion(Point position) => Frame.Rotation(position);
}

/// <summary>The volume flux through a boundary, counted positive outwards.</summary>
internal sealed record FluxQuantity(string Name, string Boundary) : BoundaryQuantity(Name, Boundary)
{
    /// <summary>
    /// A unit vector to the side on which a positive flux arrives. On a mesh, such a flux becomes a <see cref="GroupFluxQuantity"/>.
    /// </summary>
    public Point? Direction { get; init; }
}

internal sealed record MeanPressureQuantity(string Name, string Boundary) : BoundaryQuantity(Name, Boundary);

/// <summary>A coordinate of the nearest point to which the flow along a wall runs from both sides, or from which it parts.</summary>
/// <param name="Direction">The unit vector along which the coordinate is taken.</param>
internal sealed record SeparationQuantity(string Name, string Boundary, bool IsSeparation, Point Near, Point Direction)
    : BoundaryQuantity(Name, Boundary)
{
    public string Key => IsSeparation ? "separation" : "reattachment";

    public override string WhyNoValue => $"no point of {Key} was found on '{Boundary}'";
}

/// <summary>The pressure at a point, less that at a second point if there is one.</summary>
internal sealed record PressureQuantity(string Name, Point At, Point? Minus = null) : Quantity(Name)
{
    public override IEnumerable<Point> Points => Minus is { } minus ? [At, minus] : [At];
}

/// <param name="Direction">A unit vector.</param>
internal sealed record VelocityQuantity(string Name, Point At, Point Direction) : Quantity(Name)
{
    public override IEnumerable<Point> Points => [At];
}

/// <summary>The smallest or largest value of the stream function, over the nodes or also between them.</summary>
internal sealed record StreamFunctionQuantity(string Name, bool Maximum, bool BetweenNodes = false) : Quantity(Name);
