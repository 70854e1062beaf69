using System.Runtime.CompilerServices;
using static Stokesmith.Arguments;

namespace Stokesmith;

/// <summary>A number to compute from a flow, for <see cref="Simulation.WithQuantity"/>. It is immutable.</summary>
public sealed class Measure
{
    private readonly (string, object)[] definition;
    private readonly double scale;
    private readonly object? tolerance;

    private Measure((string, object)[] definition, double scale = 1, object? tolerance = null)
    {
        this.definition = definition;
        this.scale = scale;
        this.tolerance = tolerance;
    }

    /// <summary>The content of its <c>[quantity.NAME]</c> table.</summary>
    internal (string, object)[] Keys =>
        [.. definition, .. scale == 1 ? [] : Table(("scale", scale)), .. tolerance is { } allowed ? Table(("tolerance", allowed)) : []];

    /// <summary>A component of the force of the fluid on a boundary, per unit depth.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="direction">Which component; its length does not count.</param>
    public static Measure Force(string boundary, (double X, double Y) direction) =>
        new([("force", Given(boundary)), ("direction", Pair(direction))]);

    /// <summary>The anticlockwise torque of the fluid on a boundary, per unit depth.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="about">The axis.</param>
    public static Measure Torque(string boundary, (double X, double Y) about) => new([("torque", Given(boundary)), ("about", Pair(about))]);

    /// <summary>In an axisymmetric flow, the torque of the fluid on a whole surface, right-handed about the positive axis.</summary>
    /// <param name="boundary">Its name.</param>
    public static Measure Torque(string boundary) => new([("torque", Given(boundary))]);

    /// <summary>The volume that flows out through a boundary, per unit time, and in the plane per unit depth.</summary>
    /// <param name="boundary">Its name.</param>
    public static Measure Flux(string boundary) => new([("flux", Given(boundary))]);

    /// <summary>The volume per time that passes a group of a mesh file inside the fluid, or the outline of a region.</summary>
    /// <param name="section">Its name.</param>
    /// <param name="direction">Points to the side on which a positive flux arrives; its length does not count.</param>
    public static Measure Flux(string section, (double X, double Y) direction) =>
        new([("flux", Given(section)), ("direction", Pair(direction))]);

    /// <summary>The volume per time that passes a group of faces inside a solid, or the outline of a region.</summary>
    /// <param name="section">Its name.</param>
    /// <param name="direction">Points to the side on which a positive flux arrives; its length does not count.</param>
    [OverloadResolutionPriority(-1)]
    public static Measure Flux(string section, (double X, double Y, double Z) direction) =>
        new([("flux", Given(section)), ("direction", Triple(direction))]);

    /// <summary>In a plane domain, the volume per time that passes a straight line from its left to its right.</summary>
    /// <param name="from">One end, which may lie outside the fluid.</param>
    /// <param name="to">The other end.</param>
    public static Measure Flux((double X, double Y) from, (double X, double Y) to) => new([("flux", List(Pair(from), Pair(to)))]);

    /// <summary>The mean pressure on a boundary.</summary>
    /// <param name="boundary">Its name.</param>
    public static Measure MeanPressure(string boundary) => new([("mean_pressure", Given(boundary))]);

    /// <summary>The pressure at a point. Without an outlet, the pressure has zero mean.</summary>
    /// <param name="at">The point.</param>
    public static Measure Pressure((double X, double Y) at) => new([("pressure", Pair(at))]);

    /// <summary>The pressure at one point minus that at another.</summary>
    /// <param name="first">The point whose pressure counts as positive.</param>
    /// <param name="second">The other.</param>
    public static Measure PressureDifference((double X, double Y) first, (double X, double Y) second) =>
        new([("pressure_difference", List(Pair(first), Pair(second)))]);

    /// <summary>A component of the velocity at a point.</summary>
    /// <param name="at">The point.</param>
    /// <param name="direction">Which component; its length does not count.</param>
    public static Measure Velocity((double X, double Y) at, (double X, double Y) direction) =>
        new([("velocity", Pair(at)), ("direction", Pair(direction))]);

    /// <summary>A component of an axisymmetric flow's velocity at a point.</summary>
    /// <param name="at">The point.</param>
    /// <param name="direction">Which component, with the swirl as its third entry; its length does not count.</param>
    [OverloadResolutionPriority(-1)]
    public static Measure Velocity((double X, double Y) at, (double X, double Y, double Z) direction) =>
        new([("velocity", Pair(at)), ("direction", Triple(direction))]);

    /// <summary>A component of the force of the fluid on a boundary of a solid.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="direction">Which component; its length does not count.</param>
    [OverloadResolutionPriority(-1)]
    public static Measure Force(string boundary, (double X, double Y, double Z) direction) =>
        new([("force", Given(boundary)), ("direction", Triple(direction))]);

    /// <summary>The torque of the fluid on a boundary of a solid, right-handed about an axis.</summary>
    /// <param name="boundary">Its name.</param>
    /// <param name="about">A point on the axis.</param>
    /// <param name="direction">The axis; its length does not count.</param>
    public static Measure Torque(string boundary, (double X, double Y, double Z) about, (double X, double Y, double Z) direction) =>
        new([("torque", Given(boundary)), ("about", Triple(about)), ("direction", Triple(direction))]);

    /// <summary>The pressure at a point of a solid. Without an outlet, the pressure has zero mean.</summary>
    /// <param name="at">The point.</param>
    [OverloadResolutionPriority(-1)]
    public static Measure Pressure((double X, double Y, double Z) at) => new([("pressure", Triple(at))]);

    /// <summary>The pressure at one point of a solid minus that at another.</summary>
    /// <param name="first">The point whose pressure counts as positive.</param>
    /// <param name="second">The other.</param>
    [OverloadResolutionPriority(-1)]
    public static Measure PressureDifference((double X, double Y, double Z) first, (double X, double Y, double Z) second) =>
        new([("pressure_difference", List(Triple(first), Triple(second)))]);

    /// <summary>A component of the velocity at a point of a solid.</summary>
    /// <param name="at">The point.</param>
    /// <param name="direction">Which component; its length does not count.</param>
    [OverloadResolutionPriority(-2)]
    public static Measure Velocity((double X, double Y, double Z) at, (double X, double Y, double Z) direction) =>
        new([("velocity", Triple(at)), ("direction", Triple(direction))]);

    /// <summary>
    /// The stream function's least value, with its <see cref="ComputedQuantity.Position"/>: the core of a clockwise vortex.
    /// </summary>
    public static Measure StreamFunctionMinimum() => new([("stream_function", "min"), ("between_nodes", true)]);

    /// <summary>The stream function's greatest value, with its <see cref="ComputedQuantity.Position"/>.</summary>
    public static Measure StreamFunctionMaximum() => new([("stream_function", "max"), ("between_nodes", true)]);

    /// <summary>The integral of a formula of the flow; in the plane per unit depth.</summary>
    /// <param name="formula">
    /// Of the coordinates, the parameters, <c>velocity_x</c>, <c>velocity_y</c>, <c>velocity_z</c>, <c>speed</c>, <c>pressure</c>,
    /// <c>vorticity</c>, <c>shear_rate</c>, <c>viscosity</c>, <c>dissipation</c> and, on a wall, <c>wall_shear</c>.
    /// </param>
    /// <param name="over">The name of a region or a boundary; null for the whole fluid.</param>
    public static Measure Integral(string formula, string? over = null) => OfFlow("integral", formula, over);

    /// <summary>The mean of a formula of the flow, by volume or by area.</summary>
    /// <inheritdoc cref="Integral" path="/param"/>
    public static Measure Mean(string formula, string? over = null) => OfFlow("mean", formula, over);

    /// <summary>The largest value of a formula of the flow, with its <see cref="ComputedQuantity.Position"/>.</summary>
    /// <inheritdoc cref="Integral" path="/param"/>
    public static Measure Max(string formula, string? over = null) => OfFlow("max", formula, over);

    /// <summary>The least value of a formula of the flow, with its <see cref="ComputedQuantity.Position"/>.</summary>
    /// <inheritdoc cref="Integral" path="/param"/>
    public static Measure Min(string formula, string? over = null) => OfFlow("min", formula, over);

    /// <summary>A coordinate of the point at which a plane or axisymmetric flow leaves a wall; not a number if there is none.</summary>
    /// <param name="boundary">The wall's name.</param>
    /// <param name="near">Of several such points, the nearest to this one is meant.</param>
    /// <param name="direction">Which coordinate; its length does not count.</param>
    public static Measure Separation(string boundary, (double X, double Y) near, (double X, double Y) direction) =>
        new([("separation", Given(boundary)), ("near", Pair(near)), ("direction", Pair(direction))]);

    /// <summary>A coordinate of the point at which such a flow meets the wall again; not a number if there is none.</summary>
    /// <inheritdoc cref="Separation" path="/param"/>
    public static Measure Reattachment(string boundary, (double X, double Y) near, (double X, double Y) direction) =>
        new([("reattachment", Given(boundary)), ("near", Pair(near)), ("direction", Pair(direction))]);

    /// <summary>A formula of other quantities and of parameters. Its error follows from theirs, and is proven if they all are.</summary>
    /// <param name="formula">Such as <c>"dp/Q"</c>. It takes each quantity after <see cref="Times"/> and before <see cref="In"/>.</param>
    public static Measure Formula(string formula) => new([("formula", Given(formula))]);

    /// <summary>This measure in another unit, for a case whose values are in SI units. The error and the tolerance are in it too.</summary>
    /// <param name="unit">Such as <c>"mbar"</c> or <c>"uL/min"</c>.</param>
    public Measure In(string unit) => With("unit", Given(unit));

    /// <summary>This measure's largest value in time instead of its last, with its <see cref="ComputedQuantity.Time"/>.</summary>
    public Measure MaxOverTime() => With("over_time", "max");

    /// <summary>This measure's least value in time instead of its last, with its <see cref="ComputedQuantity.Time"/>.</summary>
    public Measure MinOverTime() => With("over_time", "min");

    /// <summary>In a flow in time, this measure's mean instead of its last value.</summary>
    public Measure MeanOverTime() => With("over_time", "mean");

    /// <summary>In a flow in time, half the distance from this measure's least value to its largest.</summary>
    public Measure Amplitude() => With("over_time", "amplitude");

    /// <summary>In a flow in time, this measure's cycles per unit of time. <see cref="Times"/> multiplies that.</summary>
    public Measure Frequency() => With("over_time", "frequency");

    /// <summary>This measure with only a part of its history counting.</summary>
    /// <param name="from">The first time that counts.</param>
    /// <param name="to">The last.</param>
    public Measure During(double from, double to) => With("during", List(from, to));

    /// <summary>This measure with a relative tolerance: the mesh is refined until its error is no larger than this share of it.</summary>
    /// <param name="percent">Such as 0.1 for three digits.</param>
    public Measure WithinPercent(double percent) => new(definition, scale, FormattableString.Invariant($"{percent}%"));

    /// <summary>This measure multiplied by a factor, such as the one that makes a force a coefficient.</summary>
    /// <param name="factor">The factor.</param>
    public Measure Times(double factor) => new(definition, scale * factor, tolerance);

    /// <summary>This measure with a tolerance: the mesh is refined until its error is no larger.</summary>
    /// <param name="tolerance">The absolute error allowed in the reported value, after every <see cref="Times"/>.</param>
    public Measure Within(double tolerance) => new(definition, scale, tolerance);

    private static Measure OfFlow(string key, string formula, string? over) =>
        new([(key, Given(formula)), .. over is null ? [] : Table(("over", over))]);

    private Measure With(string key, object value) =>
        new([.. definition.Where(other => other.Item1 != key), (key, value)], scale, tolerance);
}
