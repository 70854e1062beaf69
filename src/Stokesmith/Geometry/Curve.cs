namespace Stokesmith.Geometry;

/// <summary>A parametrised curve of the plane.</summary>
internal abstract class Curve
{
    public abstract Point At(double t);
}

/// <summary>A circle, parametrised anticlockwise by its angle.</summary>
internal sealed class Circle(Point center, double radius) : Curve
{
    public Point Center => center;

    public double Radius => radius;

    public override Point At(double t) => center + radius * new Point(Math.Cos(t), Math.Sin(t));
}

/// <summary>A curve that the user gives as a function.</summary>
internal sealed class ParametricCurve(Func<double, Point> position) : Curve
{
    public override Point At(double t) => position(t);
}

/// <summary>The polynomial through points at equal steps of 0 ≤ t ≤ 1: an edge of a higher-order mesh file.</summary>
internal sealed class PolynomialCurve(Point[] nodes) : Curve
{
    public IReadOnlyList<Point> Nodes => nodes;

    public override Point At(double t)
    {
        int degree = nodes.Length - 1;
        Point offset = default;
        for (int i = 1; i <= degree; i++)
        {
            double weight = 1;
            for (int j = 0; j <= degree; j++)
                weight *= j == i ? 1 : (degree * t - j) / (i - j);
            offset += weight * (nodes[i] - nodes[0]);
        }

        return nodes[0] + offset;
    }
}

/// <summary>The part of a curve between two parameter values.</summary>
internal sealed record Arc(Curve Curve, double From, double To)
{
    public Arc Reversed => new(Curve, To, From);

    /// <summary>The point at the fraction <paramref name="s"/> of the parameter range.</summary>
    public Point At(double s) => Curve.At(s == 1 ? To : From + s * (To - From));
}
