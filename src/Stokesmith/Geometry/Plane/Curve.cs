using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;

namespace Stokesmith.Geometry.Plane;

/// <summary>A parametrised curve of the plane.</summary>
internal abstract class Curve
{
    /// <summary>Its coordinates as formulas of the parameter, which can be enclosed; null if it can only be sampled.</summary>
    public virtual (Formula X, Formula Y)? Formulas => null;

    public abstract Point At(double t);
}

/// <summary>A circle, parametrised anticlockwise by its angle.</summary>
internal sealed class Circle(Point center, double radius) : Curve
{
    public Point Center => center;

    public double Radius => radius;

    public override (Formula X, Formula Y)? Formulas => field ??= (
        center.X + radius * Formula.Apply(Operation.Cos, Formula.Variable(0)),
        center.Y + radius * Formula.Apply(Operation.Sin, Formula.Variable(0)));

    public override Point At(double t) => center + radius * new Point(Math.Cos(t), Math.Sin(t));
}

/// <summary>A curve that the user gives as a function.</summary>
internal sealed class ParametricCurve(Func<double, Point> position) : Curve
{
    public ParametricCurve(Formula x, Formula y)
        : this(t => new Point(x.Evaluate(t), y.Evaluate(t))) => Formulas = (x, y);

    public override (Formula X, Formula Y)? Formulas { get; }

    public override Point At(double t) => position(t);
}

/// <summary>The polynomial through points at equal steps of 0 ≤ t ≤ 1: an edge of a higher-order mesh file.</summary>
internal sealed class PolynomialCurve(Point[] nodes) : Curve
{
    public IReadOnlyList<Point> Nodes => nodes;

    public override (Formula X, Formula Y)? Formulas => (
        Univariate.Interpolant(Array.ConvertAll(nodes, node => node.X), 0, 1),
        Univariate.Interpolant(Array.ConvertAll(nodes, node => node.Y), 0, 1));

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

    /// <summary>The same part of the curve as it was written, if this one only runs through that at another speed.</summary>
    public Arc Underlying => Curve is ChordCurve chord ? new(chord.Arc.Curve, chord.Parameter(From), chord.Parameter(To)) : this;

    /// <summary>The point at the fraction <paramref name="s"/> of the parameter range.</summary>
    public Point At(double s) => Curve.At(s == 1 ? To : From + s * (To - From));
}
