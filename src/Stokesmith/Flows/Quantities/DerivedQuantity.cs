using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;

namespace Stokesmith.Flows.Quantities;

/// <summary>A formula of other quantities, each taken after its scale and before its unit.</summary>
/// <param name="Text">The formula as written.</param>
/// <param name="Inputs">
/// The name of the quantity in each slot. Another formula is put in place of its name, unless it has a statistic of its own.
/// </param>
internal sealed record DerivedQuantity(string Name, string Text, Formula Formula, IReadOnlyList<string> Inputs) : Quantity(Name)
{
    // This covers the rounding of the inputs' scales and units, and of this quantity's own.
    private const double Rounding = 1e-15;

    private readonly Formula[] slopes = [.. Enumerable.Range(0, Inputs.Count).Select(Formula.Derivative)];

    /// <summary>The derivative by each input.</summary>
    public double[] Slopes(double[] values) => Array.ConvertAll(slopes, slope => slope.Evaluate(values));

    /// <summary>
    /// The most by which the formula can differ from its value while each input stays within its error. It is infinite unless the formula
    /// is defined and bounded for all such inputs.
    /// </summary>
    public double Error(double[] values, double[] errors)
    {
        var box = new Interval[values.Length];
        var centre = new Interval[values.Length];
        for (int i = 0; i < box.Length; i++)
        {
            double reach = errors[i] + Rounding * Math.Abs(values[i]);
            centre[i] = values[i];
            box[i] = centre[i] + new Interval(-reach, reach);
        }

        double value = Formula.Evaluate(values);
        if (Formula.EncloseIfDefined(box, out bool isSmooth) is not { } range || !double.IsFinite(value))
            return double.PositiveInfinity;
        double error = (range - value).Magnitude;

        // The mean value theorem is sharper where an input occurs more than once, as in a/(a + b).
        var sloped = isSmooth ? Formula.EncloseIfDefined(centre, out _) : null;
        for (int i = 0; i < box.Length && sloped is not null; i++)
            sloped += slopes[i].EncloseIfDefined(box, out _) * (box[i] - centre[i]);
        return Math.Min(error, (sloped - value)?.Magnitude ?? error) + Rounding * (Math.Abs(value) + error);
    }
}
