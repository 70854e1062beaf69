using Stokesmith.Formulas;
using Stokesmith.Formulas.Units;

namespace Stokesmith.Flows.Quantities;

/// <summary>A value of the flow that a <see cref="FlowFormula"/> may use. Its number is its slot, after those of x, y, z and t.</summary>
internal enum FlowVariable
{
    VelocityX = Variables.Slots, VelocityY, VelocityZ, Speed, Pressure, Vorticity, ShearRate, Viscosity, Dissipation, WallShear,
}

internal static class FlowVariables
{
    public const int First = (int)FlowVariable.VelocityX, Slots = (int)FlowVariable.WallShear + 1;

    /// <summary>As a case writes them, in the order of their slots.</summary>
    public static readonly string[] Names =
    [
        "velocity_x", "velocity_y", "velocity_z", "speed", "pressure", "vorticity", "shear_rate", "viscosity", "dissipation", "wall_shear",
    ];

    public static FlowVariable? Find(string name) =>
        Array.IndexOf(Names, name) is >= 0 and var index ? (FlowVariable)(First + index) : null;

    public static Dimensions Measures(this FlowVariable variable) => variable switch
    {
        <= FlowVariable.Speed => Dimensions.Speed,
        FlowVariable.Pressure or FlowVariable.WallShear => Dimensions.Pressure,
        FlowVariable.Vorticity or FlowVariable.ShearRate => Dimensions.None / Dimensions.Time,
        FlowVariable.Viscosity => Dimensions.Viscosity,
        _ => Dimensions.Pressure / Dimensions.Time,
    };
}
