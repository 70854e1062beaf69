using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Data;

/// <summary>
/// A scalar function of the position: a formula, or a function that can only be evaluated. If it depends on the time too, it is taken at
/// t = 0 unless a time is given.
/// </summary>
internal sealed class ScalarData
{
    private readonly Func<Point, double, double>? function;
    private DataFeatures? features;

    /// <param name="key">The case key that it comes from, for messages.</param>
    public ScalarData(Formula formula, string? key = null)
    {
        Formula = formula;
        Key = key;
        VariesInTime = formula.UsesTime;
    }

    /// <param name="function">Of the position and the time.</param>
    public ScalarData(Func<Point, double, double> function, string? key, bool variesInTime = true)
    {
        this.function = function;
        Key = key;
        VariesInTime = variesInTime;
    }

    public ScalarData(Func<Point, double> function, string? key = null)
        : this((Point point, double _) => function(point), key, variesInTime: false)
    {
    }

    public ScalarData(Func<double, double, double> function, string? key = null)
        : this(point => function(point.X, point.Y), key)
    {
    }

    public static ScalarData Zero { get; } = 0;

    public Formula? Formula { get; }

    public string? Key { get; }

    public bool VariesInTime { get; }

    public double? ConstantValue => Formula?.ConstantValue;

    public bool IsZero => ConstantValue == 0;

    /// <summary>The degree if the function is known to be a polynomial, and otherwise null.</summary>
    public int? PolynomialDegree => Formula?.PolynomialDegree;

    public DataFeatures Features => features ??= new DataFeatures([this, Zero]);

    public static implicit operator ScalarData(double constant) => new(Formula.Constant(constant));

    /// <exception cref="InputException">The value is not finite.</exception>
    public double At(Point p) => Finite(Unchecked(p), p);

    /// <inheritdoc cref="At(Point)"/>
    public double At(Point p, double time) => Finite(Unchecked(p, time), p);

    /// <summary>The value, finite or not.</summary>
    public double Unchecked(Point p) => Unchecked(p, 0);

    /// <inheritdoc cref="Unchecked(Point)"/>
    public double Unchecked(Point p, double time) => function is null ? Formula!.Evaluate(p.X, p.Y, p.Z, time) : function(p, time);

    /// <summary>The function of the position that it is at one time.</summary>
    public ScalarData When(double time) => !VariesInTime ? this
        : Formula is null ? new((Point point) => function!(point, time), Key)
        : new(Formula.With(Variables.TimeSlot, time), Key);

    public ScalarData Times(Formula factor) => IsZero ? this
        : Formula is { } formula ? new(factor * formula, Key)
        : new((Point point, double time) => factor.Evaluate(point.X, point.Y, point.Z, time) * At(point, time), Key,
            VariesInTime || factor.UsesTime);

    /// <summary>
    /// Symbolic for a formula; otherwise a central difference of fourth order, for a domain of size <paramref name="length"/>.
    /// </summary>
    public ScalarData Derivative(int axis, double length)
    {
        if (Formula is not null)
            return new ScalarData(Formula.Derivative(axis), Key);
        double h = 1e-5 * length;
        double Difference(Point p, int n) => Unchecked(p + n * h * Point.Unit(axis)) - Unchecked(p - n * h * Point.Unit(axis));
        return new ScalarData(p => (8 * Difference(p, 1) - Difference(p, 2)) / (12 * h), Key);
    }

    public double Finite(double value, Point p) => double.IsFinite(value) ? value : throw NotFinite(value, p);

    private InputException NotFinite(double value, Point p) =>
        new(double.IsNaN(value) ? $"the value is not a number at {p}; if that is a limit such as 0/0, give it there with if(…)"
            : $"the value is infinite at {p}", Key);
}
