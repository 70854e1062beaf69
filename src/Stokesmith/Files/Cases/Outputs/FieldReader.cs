using Stokesmith.Flows.Quantities;
using Stokesmith.Formulas;
using Stokesmith.Formulas.Units;

namespace Stokesmith.Files.Cases.Outputs;

/// <summary>Reads the quantities that are an integral, a mean or an extremum of a formula of the flow.</summary>
/// <param name="isRegion">Whether the domain has a region of a name.</param>
internal sealed class FieldReader(CaseValues values, Func<string, bool> isRegion)
{
    /// <param name="kind">The key that holds the formula.</param>
    public FieldQuantity? Read(string name, CaseNode table, string kind)
    {
        var node = table[kind]!;
        string text = node.Text ?? FormattableString.Invariant($"{node.Value}");
        HashSet<string> objections = [];
        Formula? Find(string word)
        {
            if (FlowVariables.Find(word) is not { } variable)
                return null;
            if (Objection(word, variable, table) is { } objection && objections.Add(objection))
                values.Faults.Add(node.Place, objection, node.Key);
            return Formula.Input((int)variable);
        }

        if (values.Formulas.Parse(node, values.Formulas.FieldVariables.Spatial, Find, FlowVariables.Names) is not { } parsed)
            return null;
        var formula = new FlowFormula(parsed);
        FieldQuantity quantity = kind is "max" or "min"
            ? new ExtremumQuantity(name, text, formula, IsMaximum: kind == "max")
            : new IntegralQuantity(name, text, formula, IsMean: kind == "mean");
        string? over = table["over"]?.Text;
        return quantity with
        {
            Over = over,
            IsOnBoundary = over is not null && (formula.Uses(FlowVariable.WallShear) || !isRegion(over)),
            FormulaDimensions = values.Formulas.DimensionsOf(node, Sample) is { IsCertain: true } known ? known.Found : null,
        };
    }

    private string? Objection(string word, FlowVariable variable, CaseNode table) =>
        values.Formulas.Has(word) ? $"'{word}' is both a parameter and a value of the flow; rename the parameter"
        : variable == FlowVariable.WallShear && table["over"] is null && !table.HasUnknownKey
            ? "wall_shear exists only on a wall; add over = \"BOUNDARY\""
        : variable == FlowVariable.VelocityZ && values.Frame.Dimension == 2 && !values.TakesSwirl
            ? "a plane flow has no velocity_z; it is the swirl with domain.axis, or the third component in a solid"
        : null;

    // Dimensions are found by evaluating the formula, for which each name needs a value that cancels with no other.
    private (double, Dimensions?)? Sample(string word) =>
        FlowVariables.Find(word) is { } variable ? (2 + Math.Sin((int)variable), variable.Measures())
        : values.Formulas.FieldVariables.Has(word) ? (2 + Math.Cos(word[0]), word == "t" ? Dimensions.Time : Dimensions.Length)
        : null;
}
