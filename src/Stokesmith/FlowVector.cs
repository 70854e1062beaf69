using Stokesmith.Geometry;

namespace Stokesmith;

/// <summary>A computed velocity or position.</summary>
public readonly struct FlowVector
{
    internal FlowVector(Point point) => (X, Y) = (point.X, point.Y);

    /// <summary>The x component.</summary>
    public double X { get; }

    /// <summary>The y component.</summary>
    public double Y { get; }

    /// <summary>The Euclidean length; of a velocity, the speed.</summary>
    public double Length => double.Hypot(X, Y);

    /// <summary>Allows <c>var (u, v) = sample.Velocity;</c>.</summary>
    /// <param name="x">The x component.</param>
    /// <param name="y">The y component.</param>
    public void Deconstruct(out double x, out double y) => (x, y) = (X, Y);

    /// <summary>The components to six digits, for people.</summary>
    public override string ToString() => FormattableString.Invariant($"({X:G6}, {Y:G6})");
}
