using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows;

/// <summary>A stretch of a solid's boundary along which the exact flow is not smooth.</summary>
/// <param name="Exponent">The λ of r^λ, with the distance r from it.</param>
internal sealed record SingularEdge(Point From, Point To, double Exponent)
{
    /// <summary>The point halfway, which is off the chord if the edge is curved.</summary>
    public Point Middle { get; init; } = Point.Midpoint(From, To);

    /// <summary>Whether the pressure is unbounded along it.</summary>
    public bool IsSharp { get; init; }

    /// <summary>The largest parts along it and across it by which the given velocity jumps there.</summary>
    public (double Along, double Across) Step { get; init; }

    /// <summary>The boundaries that it lies in or borders.</summary>
    public IReadOnlyList<Group> Groups { get; init; } = [];

    public bool IsJump => Step.Along + Step.Across > 0;

    /// <summary>The distance of a point from its chord.</summary>
    public double Distance(Point point) => (From + Fraction(point) * (To - From) - point).Length;

    /// <summary>Whether a point lies on it. A parabola stands for a curved edge, and misses it by a small part of its bulge.</summary>
    public bool Holds(Point point, double rounding)
    {
        double s = Fraction(point);
        var bulge = 4 * s * (1 - s) * (Middle - Point.Midpoint(From, To));
        return (From + s * (To - From) + bulge - point).Length <= rounding + 0.1 * bulge.Length;
    }

    /// <summary>Whether a motion does work against the stress of the jump. The flows along an edge and across it do not mix.</summary>
    public bool Resists(Point motion, double rounding)
    {
        if (From == To)
            return motion.Length > rounding;
        var tangent = (To - From) / (To - From).Length;
        return (Step.Along > 0 && Math.Abs(motion.Dot(tangent)) > rounding)
            || (Step.Across > 0 && Point.VectorProduct(motion, tangent).Length > rounding);
    }

    private double Fraction(Point point) => From == To ? 0 : Math.Clamp((point - From).Dot(To - From) / (To - From).Dot(To - From), 0, 1);
}
