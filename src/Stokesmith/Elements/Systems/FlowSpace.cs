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

    /// <summary>The part of the pressure that is not periodic; null without periodic boundaries.</summary>
    public PressureLift? Lift { get; init; }

    /// <summary>Where the pressure begins in a cell's local vector.</summary>
    public int LocalPressureOffset => LocalOffsets[frame.Components];

    /// <summary>The pressure includes its jumps across periodic boundaries, if they follow the fields in this vector.</summary>
    public override void Gather(int cell, ReadOnlySpan<double> global, Span<double> local)
    {
        base.Gather(cell, global, local);
        if (Lift is null || global.Length == Size)
            return;
        for (int i = 0; i < pressure.Element.Count; i++)
            local[LocalPressureOffset + i] += Lift.At(cell, i, global[Size..]);
    }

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
