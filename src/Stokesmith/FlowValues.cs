using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;

namespace Stokesmith;

/// <summary>The computed flow at one point. Derivatives jump between cells; on an edge they are those of either cell.</summary>
public sealed class FlowValues
{
    internal FlowValues(FlowSample sample, Fluid fluid)
    {
        Velocity = new(sample.Velocity);
        Pressure = sample.Pressure;
        Curl = new(sample.Curl);
        Viscosity = fluid.ViscosityAt(sample);
    }

    /// <summary>The velocity (u, v, w). In an axisymmetric flow its third entry is the swirl.</summary>
    public FlowVector Velocity { get; }

    /// <summary>The pressure. Without an outlet, it has zero mean.</summary>
    public double Pressure { get; }

    /// <summary>∂v/∂x − ∂u/∂y, positive where the fluid turns anticlockwise.</summary>
    public double Vorticity => Curl.Z;

    /// <summary>The vorticity of a flow in a solid as a vector, of which <see cref="Vorticity"/> is the z component.</summary>
    public FlowVector Curl { get; }

    /// <summary>The dynamic viscosity, which may vary with the place or under a viscosity law.</summary>
    public double Viscosity { get; }

    /// <summary>The velocity, pressure and vorticity to six digits, for people.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"velocity {Velocity}, pressure {Pressure:G6}, vorticity {Vorticity:G6}");
}
