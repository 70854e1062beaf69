using Stokesmith.Flows.Quantities;
using Stokesmith.Formulas;
using Stokesmith.Formulas.Units;

namespace Stokesmith.Files.Cases.Outputs;

/// <summary>Reads the quantities that are formulas of others, which may use each other in any order.</summary>
/// <param name="tables">All <c>[quantity.NAME]</c> tables.</param>
/// <param name="dimensionsOf">Gives those of a measured quantity after its scale, or null if they are unknown.</param>
internal sealed class DerivedReader(CaseValues values, SortedDictionary<string, CaseNode> tables, Func<string, Dimensions?> dimensionsOf)
{
    private const int LongestChain = 100;

    private readonly Dictionary<string, Dimensions?> dimensions = [];
    private readonly Dictionary<string, Formula?> expanded = [];
    private readonly List<string> reading = [], inputs = [];

    public DerivedQuantity? Read(string name)
    {
        inputs.Clear();
        expanded.Clear();
        return Expand(name) is { } formula ? new DerivedQuantity(name, tables[name]["formula"]!.Text ?? "", formula, [.. inputs]) : null;
    }

    /// <summary>Those of a formula that was read without a fault, before its scale; null if they are unknown.</summary>
    public Dimensions? DimensionsOf(string name)
    {
        if (dimensions.TryGetValue(name, out var known))
            return known;
        (double, Dimensions?)? Input(string other) => !IsQuantity(other, name) ? null : (
            2 + Math.Sin(tables.Keys.TakeWhile(key => key != other).Count() + 1),
            tables[other]["formula"] is null
                ? dimensionsOf(other)
                : new QuantityUnits(values).Reported(tables[other], DimensionsOf(other)));
        return dimensions[name] = values.Formulas.DimensionsOf(tables[name]["formula"]!, Input)?.Found;
    }

    // A formula's own name can only mean a parameter.
    private bool IsQuantity(string name, string user) => tables.ContainsKey(name) && !(name == user && values.Formulas.Has(name));

    private Formula? Expand(string name)
    {
        if (expanded.TryGetValue(name, out var known))
            return known;
        var node = tables[name]["formula"]!;
        if (reading.IndexOf(name) is var start && (start >= 0 || reading.Count > LongestChain))
        {
            values.Faults.Refuse(node, start >= 0
                ? $"the formulas are cyclic: {string.Join(" → ", reading[start..])} → {name}"
                : $"formulas use each other more than {LongestChain} deep");
            return null;
        }

        reading.Add(name);
        bool isWhole = true;
        Formula? Find(string other)
        {
            if (!IsQuantity(other, name))
                return null;
            var found = Operand(other, node);
            isWhole &= found is not null;
            return found ?? Formula.Input(0);
        }

        var formula = values.Formulas.Parse(node, Variables.None, Find, tables.Keys.Where(other => other != name));
        reading.RemoveAt(reading.Count - 1);
        return expanded[name] = isWhole ? formula : null;
    }

    private Formula? Operand(string name, CaseNode user)
    {
        if (values.Formulas.Has(name))
        {
            values.Faults.Add(user.Place, $"'{name}' is both a parameter and a quantity; rename one of them", user.Key);
            return null;
        }

        // A formula that is followed in time gives one number, which is an input as a measured quantity's is.
        if (tables[name]["formula"] is not null
            && ((tables[name]["over_time"] ?? tables[name]["during"]) is null || reading.Contains(name)))
            return Expand(name) is { } inner ? (values.Number(tables[name]["scale"]) ?? 1) * inner : null;
        if (!inputs.Contains(name))
            inputs.Add(name);
        if (inputs.Count <= Formula.MostInputs)
            return Formula.Input(inputs.IndexOf(name));
        values.Faults.Add(user.Place, $"a formula may use at most {Formula.MostInputs} quantities", user.Key);
        return null;
    }
}
