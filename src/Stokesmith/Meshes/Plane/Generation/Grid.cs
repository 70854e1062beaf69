using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane.Generation;

/// <summary>
/// Whole-number coordinates, 2³⁶ across the domain, in which the mesher decides everything. Predicates are exact there,
/// and the same shape in other units or another place has the same coordinates.
/// </summary>
internal readonly struct Grid(Box bounds)
{
    public const int Bits = 36;

    private readonly double extent = Math.Max(bounds.Extent.X, bounds.Extent.Y);

    /// <summary>The distance, in the domain's own units, below which two things touch.</summary>
    public double Resolution => Outline.ResolutionIn(bounds);

    private double Step => Math.ScaleB(extent, -Bits);

    public static Point Round(Point point) => new(Math.Round(point.X), Math.Round(point.Y));

    public Point Snap(Point position) => Round((position - bounds.Lower) / Step);

    public double Snap(double length) => Math.Round(length / Step);

    public Point Position(Point onGrid) => bounds.Lower + Step * onGrid;
}
