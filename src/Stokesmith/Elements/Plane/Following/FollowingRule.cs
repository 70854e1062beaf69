using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Plane.Following;

/// <summary>A quadrature for one cell or side that follows the jumps, peaks and singularities of given data.</summary>
/// <param name="Missed">What it may still miss of the data's integral, over the measure of the cell or side.</param>
internal sealed record FollowingRule(Quadrature Rule, double Missed)
{
    /// <summary>The part of that which lies within rounding of a singularity, so that no refinement removes it.</summary>
    public double Unreachable { get; init; }

    /// <summary>Collects the rules of the pieces of <paramref name="whole"/>. Along a side the points come in order.</summary>
    public static FollowingRule Of(Piece whole, List<Point> points, List<double> weights, double missed)
    {
        Point[] places = [.. points];
        double[] shares = [.. weights];
        if (!whole.IsStretch)
            return new(new Quadrature(places, shares), missed / whole.Measure);
        var tangent = whole.Corners[1] - whole.Corners[0];
        Array.Sort(Array.ConvertAll(places, tangent.Dot), places);
        Array.Sort(points.ConvertAll(tangent.Dot).ToArray(), shares);
        return new(new Quadrature(places, shares, tangent), missed);
    }
}
