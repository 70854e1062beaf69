using Stokesmith.Flows.Unsteady;
using static Stokesmith.Files.Cases.Keys.ValueShapes;

namespace Stokesmith.Files.Cases.Keys;

/// <summary>The keys of <c>[quantity.NAME]</c> and <c>[line.NAME]</c>.</summary>
internal static class OutputKeys
{
    private const string FlowValues = "the coordinates, velocity_x, velocity_y, velocity_z, speed, pressure, vorticity, shear_rate, "
        + "viscosity, dissipation and wall_shear";

    public static readonly TableShape Quantity = new(
        new("force", Name, "The force of the fluid on this boundary, along direction."),
        new("torque", Name, "The anticlockwise torque of the fluid on this boundary, around about (and direction) or the domain's axis."),
        new("flux", new EitherShape(Name, new ListShape(Position, "[[x, y], [x, y]]", 2, 2)),
            "The flux out through this boundary or out of this region, or along direction through an inner group or a straight line."),
        new("mean_pressure", Name, "The mean pressure on this boundary."),
        new("pressure", Position, "The pressure at this point."),
        new("pressure_difference", new ListShape(Position, "[[x, y], [x, y]]", 2, 2),
            "The pressure at the first point minus that at the second."),
        new("velocity", Position, "The velocity at this point, along direction."),
        new("stream_function", new ChoiceShape("min", "max"), "An extremum of the stream function."),
        new("formula", AnyField, "A formula of other quantities and of parameters."),
        new("integral", AnyField, $"The integral of a formula of {FlowValues}."),
        new("mean", AnyField, $"The mean of a formula of {FlowValues}."),
        new("max", AnyField, $"The largest value of a formula of {FlowValues}."),
        new("min", AnyField, $"The least value of a formula of {FlowValues}."),
        new("separation", Name, "A coordinate of the point of separation on this wall that is nearest to near."),
        new("reattachment", Name, "A coordinate of the point of reattachment on this wall that is nearest to near."),
        new("over", Name, "The region or boundary of an integral, a mean, a max or a min; the whole fluid."),
        new("near", Position, "Picks the nearest point of separation or reattachment."),
        new("direction", Position, "Of a force, a velocity, a flux, a coordinate, or the axis of a torque in a solid; of any length."),
        new("about", Position, "The point about which a torque turns."),
        new("between_nodes", Flag, "Finds the stream function's true extremum and its position."),
        new("over_time", Choice<OverTime>(), "With [time]: what is taken from the quantity's history; its value at the end."),
        new("during", new ListShape(Time, "[from, to]", 2, 2), "With [time]: the part of the history that counts; all of it."),
        new("scale", Any, "A factor; 1."),
        new("unit", Text, "The unit of the value, its error and its tolerance, such as \"mbar\". The case must then be in SI units."),
        new("tolerance", Any, "The error allowed after scaling: absolute, or relative as in \"0.1%\"."))
    {
        Foreign =
        [
            ("write tolerance = \"0.1%\", with the share in percent", ["relativetolerance", "reltol", "rtol", "reltolerance"]),
            ("write max = \"wall_shear\" or mean = \"wall_shear\", with over = \"BOUNDARY\"",
                ["wallshearstress", "wallshear", "wss", "shear", "shearstress"]),
            ("write integral = \"dissipation\"", ["dissipation", "power", "loss"]),
            ("write force = \"BOUNDARY\", with a direction", ["drag", "lift"]),
            ("write flux = \"BOUNDARY\"", ["flowrate", "flow", "discharge"]),
            ("write pressure_difference, or a formula of two mean pressures", ["pressuredrop", "dp"]),
            ("write max or min, with a formula such as \"speed\"", ["maximum", "minimum", "peak"]),
            ("write mean, with a formula such as \"speed\"", ["average", "avg"]),
            ("write over", ["region", "on"]),
            ("write formula", ["expression", "expr"]),
        ],
    };

    public static readonly TableShape Line = new(
        new("from", Position, "The first point."),
        new("to", Position, "The last point."),
        new("points", Integer, "How many points; 201."),
        new("boundary", Name, "Follows this boundary, with the wall shear stress."));
}
