using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane.Periodic;

/// <summary>A periodic boundary as the mesher must know it: where it runs, and the translation that takes it to its partner.</summary>
internal sealed class Seam(IReadOnlyList<OutlineSide> edges, Point shift, double diameter)
{
    /// <summary>Points this close, as a share of the domain's diameter, are the same. It allows for coordinates typed with seven digits.</summary>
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

    /// <summary>The side of the outline that is the translate of this one; null unless this one lies on the seam and has one.</summary>
    public OutlineSide? PartnerOf(OutlineSide side, Outline outline)
    {
        bool IsImage(OutlineSide other) => (side.From + shift - other.To).Length <= margin && (side.To + shift - other.From).Length <= margin
            && side.Sample(Samples).All(point => Distance(other, point + shift) <= margin);
        return Holds(side.At(side.Parameter(0.5))) ? outline.Sides.FirstOrDefault(IsImage) : null;
    }

    /// <summary>The parameter at which a side comes nearest to a point that lies on it, or nearly so.</summary>
    public static double ParameterOf(OutlineSide side, Point point) => side.Arc is null
        ? Math.Clamp((point - side.From).Dot(side.To - side.From) / (side.To - side.From).Dot(side.To - side.From), 0, 1)
        : side.Nearest(point, 256);

    public static double Distance(OutlineSide side, Point point) => (side.At(ParameterOf(side, point)) - point).Length;

    private bool Holds(Point point) =>
        edges.Any(edge => (point - edge.From).Length <= 2 * edge.ChordLength && Distance(edge, point) <= margin);
}
