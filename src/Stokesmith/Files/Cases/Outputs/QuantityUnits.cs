using Stokesmith.Flows.Quantities;
using Stokesmith.Formulas;
using Stokesmith.Formulas.Units;

namespace Stokesmith.Files.Cases.Outputs;

/// <summary>Reads a quantity's <c>unit</c> and <c>tolerance</c>, and holds both against what the quantity measures.</summary>
internal sealed class QuantityUnits(CaseValues values)
{
    /// <summary>Those of a measured quantity before its scale, as it is reported for this kind of flow; null if they are unknown.</summary>
    public Dimensions? DimensionsOf(Quantity quantity) =>
        quantity.DimensionsIn(values.Frame) / (quantity.GrowsWithDepth && values.IsPerDepth ? Dimensions.Length : Dimensions.None);

    /// <summary>Those of the value that a quantity's table reports. A frequency takes the scale too.</summary>
    public Dimensions? Reported(CaseNode table, Dimensions? own) =>
        (table["over_time"]?.Text == "frequency" ? Dimensions.None / Dimensions.Time : own) * values.FactorDimensions(table["scale"]);

    /// <param name="measured">The quantity's dimensions after its scale; null if they are unknown.</param>
    public Quantity Apply(Quantity quantity, CaseNode table, Dimensions? measured)
    {
        bool isPerDepth = quantity.GrowsWithDepth && values.IsPerDepth && !quantity.IsFrequency;
        var unit = Unit(table["unit"]);
        var expected = new ExpectedUnit(isPerDepth ? measured * Dimensions.Length : measured) { GrowsWithDepth = isPerDepth };
        if (unit is not null && expected.WhyNot(unit.Dimensions, isPerDepth) is { } reason)
            values.Faults.Refuse(table["unit"]!, reason);
        quantity = quantity with { Unit = unit };
        if (values.Number(table["tolerance"]) is not { } tolerance)
            return quantity;

        // A plain tolerance is in the unit of the reported value.
        var node = table["tolerance"]!;
        if (!values.Formulas.HasUnit(node))
            return quantity with { Tolerance = tolerance };
        if (values.Formulas.DimensionsOf(node)?.Found is not { } given)
        {
            if (unit is not null)
                values.Faults.Refuse(node, $"it is unclear whether this is in {unit.Text} or in SI units; give a number and a unit");
            return quantity with { Tolerance = tolerance };
        }

        if (given is { Percent: 1 } && given.Matches(Dimensions.None))
            return quantity with { Tolerance = tolerance, IsToleranceRelative = true };
        if ((measured is null ? new ExpectedUnit(unit?.Dimensions) : expected).WhyNot(given, isPerDepth) is { } mismatch)
            values.Faults.Refuse(node, mismatch);
        return quantity with { Tolerance = tolerance / quantity.UnitSize };
    }

    private Unit? Unit(CaseNode? node)
    {
        try
        {
            return node?.Text is { } text ? UnitParser.Parse(text) : null;
        }
        catch (FormulaException exception)
        {
            values.Faults.Refuse(node!, exception.Message);
            return null;
        }
    }
}
