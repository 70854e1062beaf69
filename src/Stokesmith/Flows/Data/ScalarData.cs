using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Data;

/// <summary>A scalar function of the position: a formula, or a function that can only be evaluated.</summary>
internal sealed class ScalarData
{
    private readonly Func<Point, double>? function;
    private DataFeatures? features;

    /// <param name="key">The case key that it comes from, for messages.</param>
    public ScalarData(Formula formula, string? key = null) => (Formula, Key) = (formula, key);

    public ScalarData(Func<Point, double> function, string? key = null) => (this.function, Key) = (function, key);

    public ScalarData(Func<double, double, double> function, string? key = null)
        : this(point => function(point.X, point.Y), key)
    {
    }

    public static ScalarData Zero { get; } = 0;

    public Formula? Formula { get; }

    public string? Key { get; }

    public double? ConstantValue => Formula?.ConstantValue;

    public bool IsZero => ConstantValue == 0;

    /// <summary>The degree if the function is known to be a polynomial, and otherwise null.</summary>
    public int? PolynomialDegree => Formula?.PolynomialDegree;

    public DataFeatures Features => features ??= new DataFeatures([this, Zero]);

    public static implicit operator ScalarData(double constant) => new(Formula.Constant(constant));

    /// <exception cref="InputException">The value is not finite.</exception>
    public double At(Point p) => Finite(Unchecked(p), p);

    /// <summary>The value, finite or not.</summary>
    public double Unchecked(Point p) => function is null ? Formula!.Evaluate(p.X, p.Y, p.Z) : function(p);

    /// <summary>
    /// Symbolic for a formula; otherwise a central difference of fourth order, for a domain of size <paramref name="length"/>.
    /// </summary>
    public ScalarData Derivative(int axis, double length)
    {
        if (Formula is not null)
            return new ScalarData(Formula.Derivative(axis), Key);
        double h = 1e-5 * length;
        double Difference(Point p, int n) => function!(p + n * h * Point.Unit(axis)) - function(p - n * h * Point.Unit(axis));
        return new ScalarData(p => (8 * Difference(p, 1) - Difference(p, 2)) / (12 * h), Key);
    }

    public double Finite(double value, Point p) => double.IsFinite(value) ? value : throw NotFinite(value, p);

    private InputException NotFinite(double value, Point p) =>
        new(double.IsNaN(value) ? $"the value is not a number at {p}; if that is a limit such as 0/0, give it there with if(…)"
            : $"the value is infinite at {p}", Key);
}
