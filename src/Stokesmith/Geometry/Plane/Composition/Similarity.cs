namespace Stokesmith.Geometry.Plane.Composition;

/// <summary>A scaling and an anticlockwise rotation about a point, and then a translation. Curves stay exact.</summary>
internal sealed record Similarity(double Scale, double Angle, Point About, Point Shift)
{
    // An angle this near to a multiple of a right angle is that multiple, so that sides stay parallel to the axes.
    private const double Rounding = 1e-15;

    // The first column of its matrix.
    private readonly Point turn = Scale * Turn(Angle);

    private bool OnlyShifts => Angle == 0 && Scale == 1;

    public Point Apply(Point point)
    {
        var arm = point - About;
        return (OnlyShifts ? point : About + turn.X * arm - turn.Y * arm.Clockwise) + Shift;
    }

    public Outline Apply(Outline outline)
    {
        if (outline.Defects.Count > 0 || (OnlyShifts && Shift == default))
            return outline;
        var curves = outline.Sides.Select(side => side.Arc?.Curve).OfType<Curve>().Distinct().ToDictionary(curve => curve, Apply);
        Arc Moved(Arc arc) => arc.Curve is Circle
            ? new Arc(curves[arc.Curve], arc.From + Math.Atan2(turn.Y, turn.X), arc.To + Math.Atan2(turn.Y, turn.X))
            : arc with { Curve = curves[arc.Curve] };
        return outline.With(
            side => side with { From = Apply(side.From), To = Apply(side.To), Arc = side.Arc is null ? null : Moved(side.Arc) });
    }

    private static Point Turn(double angle)
    {
        var (sin, cos) = Math.SinCos(angle);
        bool isRight = Math.Min(Math.Abs(sin), Math.Abs(cos)) <= Rounding * Math.Abs(angle);
        return isRight ? new Point(Math.Round(cos), Math.Round(sin)) : new Point(cos, sin);
    }

    private Curve Apply(Curve curve)
    {
        var origin = Apply(default(Point));
        return curve switch
        {
            Circle circle => new Circle(Apply(circle.Center), Scale * circle.Radius),
            PolynomialCurve polynomial => new PolynomialCurve([.. polynomial.Nodes.Select(Apply)]),
            { Formulas: var (x, y) } => new ParametricCurve(origin.X + turn.X * x - turn.Y * y, origin.Y + turn.Y * x + turn.X * y),
            _ => new ParametricCurve(t => Apply(curve.At(t))),
        };
    }
}
