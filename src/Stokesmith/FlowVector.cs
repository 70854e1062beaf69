using Stokesmith.Geometry;

namespace Stokesmith;

/// <summary>A computed velocity or position.</summary>
public readonly struct FlowVector
{
    internal FlowVector(Point point) => (X, Y, Z) = point;

    /// <summary>The x component.</summary>
    public double X { get; }

    /// <summary>The y component.</summary>
    public double Y { get; }

    /// <summary>The z component in a solid, or the swirl of an axisymmetric flow, right-handed about its axis; otherwise zero.</summary>
    public double Z { get; }

    /// <summary>The Euclidean length; of a velocity, the speed.</summary>
    public double Length => double.Hypot(double.Hypot(X, Y), Z);

    /// <summary>Allows <c>var (u, v) = sample.Velocity;</c>.</summary>
    /// <param name="x">The x component.</param>
    /// <param name="y">The y component.</param>
    public void Deconstruct(out double x, out double y) => (x, y) = (X, Y);

    /// <summary>Allows <c>var (u, v, swirl) = sample.Velocity;</c>.</summary>
    /// <param name="x">The x component.</param>
    /// <param name="y">The y component.</param>
    /// <param name="z">The z component or the swirl.</param>
    public void Deconstruct(out double x, out double y, out double z) => (x, y, z) = (X, Y, Z);

    /// <summary>The components to six digits, for people.</summary>
    public override string ToString() => new Point(X, Y, Z).ToString();
}
