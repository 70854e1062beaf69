using Stokesmith.Files.Cases;
using Stokesmith.Files.Cases.Keys;
using Stokesmith.Flows;
using Stokesmith.Flows.Checks;
using Stokesmith.Flows.Settings;
using Stokesmith.Formulas.Units;
using Stokesmith.Runtime;
using static System.FormattableString;
using static Stokesmith.Files.Cases.Keys.ValueShapes;

namespace Stokesmith.Files.Stability;

/// <summary>The keys of <c>[stability]</c>.</summary>
internal static class StabilityKeys
{
    private static readonly ScalarShape Rate = NumberOf(Dimensions.None / Dimensions.Time);

    private static readonly TableShape Critical = new(
        new("parameter", Text, "The name of one of the case's parameters.", Required: true),
        new("between", new ListShape(Any, "[from, to]", 2, 2), "The range to search, from a stable end.", Required: true),
        new("tolerance", Any, "The error allowed; a thousandth of the range's larger end by default."));

    public static TableShape Table { get; } = new(
        new("modes", Integer, "How many of the fastest-growing modes to find; 0 turns all examination off."),
        new("tolerance", Rate, "On the growth rate and the angular frequency of the fastest-growing mode."),
        new("frequency", Rate, "A guess of that mode's frequency, in cycles per time."),
        new("critical", Critical, "Finds the value of a parameter at which the flow loses its stability."));
}

/// <summary>Reads <c>[stability]</c>.</summary>
/// <param name="reread">Reads the same case with further settings.</param>
internal sealed class StabilityReader(CaseValues values, CaseNode root, Func<Setting[], FlowProblem> reread)
{
    private const double UsualShare = 1e-3;

    private readonly CaseNode? table = root["stability"];

    /// <summary>Null if the flow is not to be examined. Without the table, a steady flow is if it has convection and errors.</summary>
    public StabilitySettings? Read(FlowDescription flow)
    {
        int? modes = values.Integer(table?["modes"]);
        if (modes == 0)
            return null;
        if (table is null)
            return flow.HasConvection && flow.Method.Estimator != EstimatorKind.None && root["time"] is null ? new() : null;
        if (root["time"] is not null || flow.Fluid.Density == 0)
        {
            values.Faults.Add(table.KeyPlace, root["time"] is null
                ? "a fluid without density has no modes; give fluid.density, or remove this table"
                : "only a steady flow has modes; remove [time] or this table, or set modes = 0 here", table.Key);
            return null;
        }

        double? tolerance = values.Number(table["tolerance"]), frequency = values.Number(table["frequency"]);
        var ranges = new Ranges("stability")
            .Between("modes", modes, 0, StabilitySettings.MostModes).Positive("tolerance", tolerance).Positive("frequency", frequency);
        var critical = table["critical"] is { Members: not null } node ? Critical(node, frequency, ranges) : null;
        foreach (var fault in ranges.Faults)
            values.Faults.Locate(fault, root);
        return new StabilitySettings
        {
            Modes = modes ?? (critical is null || tolerance is not null ? StabilitySettings.UsualModes : null),
            Tolerance = tolerance,
            Frequency = frequency,
            Critical = critical,
        };
    }

    /// <summary>Refuses a range at whose ends an otherwise sound case is not valid.</summary>
    public void CheckEnds(StabilitySettings? settings)
    {
        foreach (double end in settings?.Critical is { } range && values.Faults.Count == 0 ? [range.From, range.To] : (double[])[])
        {
            List<Fault> faults = [];
            ProblemBuilder.Attempt(faults, () => settings!.Critical!.ProblemAt(end));
            foreach (var fault in faults)
                values.Faults.Locate(fault, root);
        }
    }

    private static bool Reaches(CaseNode node, CaseNode parameter, HashSet<CaseNode> seen) =>
        node == parameter || (seen.Add(node) && node.Children.Concat(node.Uses ?? []).Any(next => Reaches(next, parameter, seen)));

    private CriticalSettings? Critical(CaseNode node, double? frequency, Ranges ranges)
    {
        double? tolerance = values.Number(node["tolerance"]);
        ranges.Positive("critical.tolerance", tolerance);
        string? name = node["parameter"] is { Text: not null } written ? ParameterOf(written) : null;
        if (values.Numbers(node["between"]) is not [var from, var to] || name is null)
            return null;
        ranges.Require("critical.between", from != to, "the two ends must differ");
        tolerance ??= UsualShare * Math.Max(Math.Abs(from), Math.Abs(to));
        return new CriticalSettings(name, from, to, tolerance.Value, value => ProblemAt(name, value, frequency));
    }

    private string? ParameterOf(CaseNode written)
    {
        string text = written.Text!.Trim();
        string[] names = [.. root["parameters"]?.Members?.Keys ?? (IEnumerable<string>)[]];
        string? name = Array.Find(names, known => known == text)
            ?? (Array.FindAll(names, known => known.Equals(text, StringComparison.OrdinalIgnoreCase)) is [var only] ? only : null);
        var parameter = name is null ? null : root["parameters"]![name];
        HashSet<CaseNode> seen = [];
        if (parameter is null)
            values.Faults.Refuse(written, $"[parameters] has no '{text}'{Spelling.Hint(text, names)} Name the value there");
        else if (values.Formulas.Parse(parameter, values.Formulas.FieldVariables) is { ConstantValue: null })
            values.Faults.Refuse(written, $"'{name}' is a field; name a parameter that is one number");
        else if (values.Faults.Count == 0 && !root.Children.Any(part => ShapesFlow(part) && Reaches(part, parameter, seen)))
            values.Faults.Refuse(written, $"the flow does not depend on '{name}': no key of the domain, fluid, flow or boundaries uses it");
        else
            return name;
        return null;

        static bool ShapesFlow(CaseNode part) => part.Key is "domain" or "fluid" or "flow" or "boundary" or "exact";
    }

    // The outputs are left out, since their points may lie outside a changed domain. A tolerance asks for a first mesh to refine.
    private FlowProblem ProblemAt(string name, double value, double? frequency)
    {
        static CodeSetting Table(string key, params (string, object?)[] members) =>
            new(CriticalSettings.Key, key, members.Where(member => member.Item2 is not null).ToArray());
        try
        {
            return reread([
                new CodeSetting(CriticalSettings.Key, CodeSetting.KeyOf("parameters", name), value), Table("quantity"), Table("line"),
                Table("method", ("convection", root["method"]?["convection"]?.Text)),
                Table("stability", ("tolerance", 1.0), ("frequency", frequency)),
            ]);
        }
        catch (InputException exception)
        {
            string Cause(Fault fault) => Invariant($"with {name} = {value:G6}, {fault.Cause}");
            throw new InputException([.. exception.Faults.Select(fault => new Fault(Cause(fault), $"{CriticalSettings.Key}.between"))]);
        }
    }
}
