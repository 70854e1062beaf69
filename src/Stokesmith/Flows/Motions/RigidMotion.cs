using Stokesmith.Elements.Values;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Motions;

/// <summary>The velocity Sliding + Slope·(x − Origin) of one connected part of the fluid, in which nothing is deformed.</summary>
/// <param name="Inside">A point of that part.</param>
internal sealed record RigidMotion(Point Inside, Point Origin, Point Sliding, Tensor Slope)
{
    // Directions and places are shown to this share of their size.
    private const double Shown = 1e-6;

    public bool IsRotation => Slope != default;

    /// <summary>The angular velocity of a rotation, or else the speed.</summary>
    public double Rate(Frame frame) => !IsRotation ? Sliding.Length : frame.IsRound ? Math.Sqrt(Slope.NormSquared) : Turning.Length;

    private Point Turning => new(Slope.ZY, Slope.XZ, Slope.YX);

    public Point At(Point position) => Sliding + Slope * (position - Origin);

    public RigidMotion Times(double factor) => this with { Sliding = factor * Sliding, Slope = factor * Slope };

    /// <summary>The other must have the same origin.</summary>
    public RigidMotion Plus(double factor, RigidMotion other) =>
        this with { Sliding = Sliding + factor * other.Sliding, Slope = Slope + factor * other.Slope };

    /// <summary>Such as "the rotation about (0, 0)".</summary>
    /// <param name="length">The domain's size.</param>
    public string Describe(Frame frame, double length)
    {
        string Show(Point point, double size)
        {
            double Round(double value) => Scalars.Roundest(value, Shown * size);
            return new Point(Round(point.X), Round(point.Y), Round(point.Z)).ToString(frame.Dimension);
        }

        if (frame.IsRound)
            return IsRotation ? "the rotation about the axis" : "the velocity along the axis";
        if (!IsRotation)
            return $"the velocity along {Show(Sliding / Sliding.Length, 1)}";
        string centre = Show(Origin + Point.VectorProduct(Turning, Sliding) / Turning.Dot(Turning), length);
        return frame.Dimension == 2
            ? $"the rotation about {centre}"
            : $"the rotation about the axis along {Show(Turning / Turning.Length, 1)} through {centre}";
    }
}
