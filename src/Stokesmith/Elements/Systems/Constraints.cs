using Stokesmith.Geometry;

namespace Stokesmith.Elements.Systems;

/// <summary>Which unknowns a solve leaves alone: single ones, or the normal component of a pair that forms a vector.</summary>
internal sealed class Constraints(int size)
{
    private readonly Dictionary<int, (int Partner, Point Normal)> slides = [];

    /// <summary>For a sliding pair, its first unknown stands for the normal component and is fixed.</summary>
    public bool[] Fixed { get; } = new bool[size];

    public IReadOnlyDictionary<int, (int Partner, Point Normal)> Slides => slides;

    public void Slide(int first, int second, Point normal)
    {
        Fixed[first] = true;
        slides[first] = (second, normal);
    }

    /// <summary>Turns each sliding pair into its normal and tangential components. The map is its own inverse and transpose.</summary>
    public void Reflect(Span<double> vector)
    {
        foreach (var (first, (second, normal)) in slides)
            Reflect(normal, ref vector[first], ref vector[second]);
    }

    public static void Reflect(Point normal, ref double first, ref double second) =>
        (first, second) = (normal.X * first + normal.Y * second, normal.Y * first - normal.X * second);
}
