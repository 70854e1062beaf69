using Stokesmith.Geometry;

namespace Stokesmith.Flows;

/// <summary>A velocity or a force as a function of the position.</summary>
internal sealed class VectorField(Field x, Field y)
{
    private readonly FieldSet components = new(x, y);

    public static VectorField Zero { get; } = new(Field.Zero, Field.Zero);

    public Field X => x;

    public Field Y => y;

    public bool IsZero { get; } = x.IsZero && y.IsZero;

    public int? PolynomialDegree => components.PolynomialDegree;

    public Point At(Point p)
    {
        if (IsZero)
            return default;
        Span<double> values = stackalloc double[2];
        components.Evaluate(p, values);
        return new Point(values[0], values[1]);
    }
}
