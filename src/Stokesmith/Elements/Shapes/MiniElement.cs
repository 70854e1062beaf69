using Stokesmith.Geometry;

namespace Stokesmith.Elements.Shapes;

/// <summary>P1 plus the cubic bubble λ₀λ₁λ₂, in nodal form with its fourth node at the centroid.</summary>
internal sealed class MiniElement() : Element(3, 1, 3, [new(0, 0), new(1, 0), new(0, 1), new(1.0 / 3, 1.0 / 3)])
{
    public static MiniElement Instance { get; } = new();

    public override void Evaluate(Point reference, Span<Jet> shapes)
    {
        var (x, y, _) = Jet.Coordinates(reference);
        var bubble = 9.0 * (1 - x - y) * x * y;
        shapes[0] = 1 - x - y - bubble;
        shapes[1] = x - bubble;
        shapes[2] = y - bubble;
        shapes[3] = 3.0 * bubble;
    }
}
