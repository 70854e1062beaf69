using Stokesmith.Elements.Values;
using Stokesmith.Geometry;

namespace Stokesmith.Estimators.Data;

/// <summary>The given velocity on one side, beside the polynomial that the elements make of it.</summary>
internal interface ISideProfile
{
    /// <summary>The velocity at the rule's points, and what the polynomial lacks of it.</summary>
    (Point[] Given, Point[] Misfits) Sample();

    /// <summary>The frame's largest girth on the side.</summary>
    double Girth(Frame frame);

    /// <summary>The H¹ seminorm of the harmonic function that has these values on the side and vanishes beside it, at unit girth.</summary>
    double TraceNorm(Point[] misfits);

    /// <summary>The single points at which the velocity jumps by more than this.</summary>
    IEnumerable<Point> Jumps(double least);
}
