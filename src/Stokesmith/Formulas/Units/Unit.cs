namespace Stokesmith.Formulas.Units;

/// <summary>A unit of measurement.</summary>
/// <param name="Factor">Its size in SI units, apart from the power of ten.</param>
/// <param name="Decades">That power of ten. It is kept apart so that "100 um" gives the same double as 100e-6.</param>
internal sealed record Unit(Dimensions Dimensions, double Factor = 1, double Decades = 0)
{
    /// <summary>As the user wrote it.</summary>
    public string Text { get; init; } = "";

    public double Size => Factor * Math.Pow(10, Decades);

    public static Unit operator *(Unit a, Unit b) => new(a.Dimensions * b.Dimensions, a.Factor * b.Factor, a.Decades + b.Decades);

    public static Unit operator /(Unit a, Unit b) => new(a.Dimensions / b.Dimensions, a.Factor / b.Factor, a.Decades - b.Decades);

    public Unit Power(double exponent) => new(Dimensions.Power(exponent), Math.Pow(Factor, exponent), exponent * Decades);
}
