using Stokesmith.Elements.Values;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Systems;

/// <summary>The unknowns of a flow: each component of the velocity in turn, and then the pressure.</summary>
internal sealed class FlowSpace(Frame frame, Space velocity, Space pressure) : ProductSpace(Fields(frame, velocity, pressure))
{
    public Frame Frame => frame;

    /// <summary>The scalar space of each component of the velocity.</summary>
    public Space VelocityNodes => velocity;

    public Space PressureNodes => pressure;

    /// <summary>Where the pressure begins in a cell's local vector.</summary>
    public int LocalPressureOffset => LocalOffsets[frame.Components];

    public int VelocityUnknown(int node, int component) => Offsets[component] + node;

    public int PressureUnknown(int node) => Offsets[frame.Components] + node;

    /// <summary>One component of a state's velocity.</summary>
    public Span<double> Velocity(double[] state, int component) => Part(state, component);

    /// <summary>All components of a state's velocity.</summary>
    public Span<double> Velocities(double[] state) => state.AsSpan(0, Offsets[frame.Components]);

    public Span<double> Pressure(double[] state) => Part(state, frame.Components);

    public Point VelocityAt(double[] state, int node) => frame.Read(state, node, velocity.Size);

    public void SetVelocity(double[] state, int node, Point value) => frame.Write(value, state, node, velocity.Size);

    private static Space[] Fields(Frame frame, Space velocity, Space pressure)
    {
        var fields = new Space[frame.Components + 1];
        Array.Fill(fields, velocity);
        fields[^1] = pressure;
        return fields;
    }
}
