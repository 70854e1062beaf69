using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;

namespace Stokesmith;

/// <summary>The computed flow at one point. Derivatives jump between cells; on an edge they are those of either cell.</summary>
public sealed class FlowValues
{
    internal FlowValues(FlowSample sample, Fluid fluid) =>
        (Velocity, Pressure, Vorticity, Viscosity) =
            (new(sample.Velocity), sample.Pressure, sample.Vorticity, fluid.ViscosityAt(sample.Gradient));

    /// <summary>The velocity (u, v), with the swirl of an axisymmetric flow as its third entry.</summary>
    public FlowVector Velocity { get; }

    /// <summary>The pressure. Without an outlet, it has zero mean.</summary>
    public double Pressure { get; }

    /// <summary>∂v/∂x − ∂u/∂y, positive where the fluid turns anticlockwise.</summary>
    public double Vorticity { get; }

    /// <summary>The dynamic viscosity, which varies under a viscosity law.</summary>
    public double Viscosity { get; }

    /// <summary>The velocity, pressure and vorticity to six digits, for people.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"velocity {Velocity}, pressure {Pressure:G6}, vorticity {Vorticity:G6}");
}
