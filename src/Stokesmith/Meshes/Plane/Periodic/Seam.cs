using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane.Periodic;

/// <summary>A periodic boundary as the mesher must know it: where it runs, and the translation that takes it to its partner.</summary>
internal sealed class Seam(IReadOnlyList<OutlineSide> edges, Point shift, double diameter)
{
    /// <summary>Points this close, as a share of the domain's diameter, are the same. That allows for seven typed digits.</summary>
    public const double Slack = 1e-6;

    // A side and its partner are compared at so many points.
    private const int Samples = 7;

    private readonly double margin = Slack * diameter;

    public Point Shift => shift;

    /// <summary>Where the outline needs a corner because it has one on the other side.</summary>
    public IEnumerable<Point> ImagesOfCorners(Outline outline)
    {
        foreach (var corner in outline.Sides.Select(side => side.From))
        {
            if (Holds(corner))
                yield return corner + shift;
            if (Holds(corner - shift))
                yield return corner - shift;
        }
    }

    /// <summary>The one of these sides that is the translate of this one; null unless this one lies on the seam and has one.</summary>
    public OutlineSide? PartnerOf(OutlineSide side, IEnumerable<OutlineSide> sides)
    {
        bool IsImage(OutlineSide other) =>
            (side.From + shift - other.To).Length <= margin && (side.To + shift - other.From).Length <= margin
            && side.Sample(Samples).All(point => other.DistanceTo(point + shift) <= margin);
        return Holds(side.At(side.Parameter(0.5))) ? sides.FirstOrDefault(IsImage) : null;
    }

    private bool Holds(Point point) =>
        edges.Any(edge => (point - edge.From).Length <= 2 * edge.ChordLength && edge.DistanceTo(point) <= margin);
}
