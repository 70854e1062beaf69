using Stokesmith.Formulas;
using Stokesmith.Runtime;

namespace Stokesmith.Files.Cases;

/// <summary>Parses the formulas of a case, with its parameters, which may use each other in any order.</summary>
internal sealed class CaseFormulas
{
    private const int LongestChain = 100;

    private readonly SortedDictionary<string, CaseNode> parameters;
    private readonly Dictionary<string, Formula?> resolved = [];
    private readonly HashSet<string> used = [];
    private readonly List<string> resolving = [];
    private readonly CaseFaults faults;

    public CaseFormulas(CaseNode? table, CaseFaults faults)
    {
        parameters = table?.Members ?? [];
        this.faults = faults;
        foreach (var (name, node) in parameters)
        {
            if (name is "x" or "y" or "pi" or "true" or "false" or "and" or "or" or "not")
                faults.Refuse(node, $"'{name}' already has a meaning in formulas; choose another name", node.KeyPlace);
            else if (name.Length == 0 || char.IsDigit(name[0]) || !name.All(c => char.IsLetterOrDigit(c) || c == '_'))
                faults.Refuse(node, "a parameter's name has only letters, digits and '_', and starts with a letter", node.KeyPlace);
        }

        foreach (string name in parameters.Keys)
            Resolve(name);
    }

    public List<string> Warnings { get; } = [];

    /// <summary>The formula of a number or a text; null after a fault, its own or a parameter's.</summary>
    /// <param name="variables">The names of its variables: "xy", "t", "s" or none.</param>
    public Formula? Parse(CaseNode? node, string variables)
    {
        if (node?.Value is Delegate)
            faults.Refuse(node, "this cannot be a function; give a number or a formula");
        if (node?.Value is not (double or string))
            return null;
        string? text = node.Text;
        try
        {
            bool broken = false;
            var names = faults.WantsSuggestions ? parameters.Keys.Concat(variables.Select(c => c.ToString())) : [];
            var formula = node.Value is double number ? number : Formula.Parse(text!, Lookup, names);
            if (broken)
            {
                node.Value = null;
                return null;
            }

            if (formula.ConstantValue is not { } value || double.IsFinite(value))
                return formula;
            faults.Refuse(node, double.IsNaN(value) ? "the value is not a number (NaN)" : "the value is infinite");

            Formula? Lookup(string name) => Find(name, node, variables, ref broken);
        }
        catch (FormulaException exception)
        {
            string quoted = text!.Length <= 80 ? $" (in \"{text.ReplaceLineEndings(" ")}\")" : "";
            var place = node.TextOffset is { } offset ? node.Place.Shifted(offset + exception.Position) : null;
            faults.Refuse(node, exception.Message + quoted, place);
        }

        return null;
    }

    /// <summary>Refuses a parameter that only the command line gives and nothing uses: it is misspelt.</summary>
    public void CheckOverrides(ISet<string> inFile)
    {
        foreach (var (name, node) in parameters)
        {
            if (node.Value is not null && !inFile.Contains(name) && !used.Contains(name))
                faults.Refuse(node, $"the case has no such parameter{Spelling.Hint(name, inFile)}");
        }
    }

    private Formula? Find(string name, CaseNode user, string variables, ref bool broken)
    {
        if (name.Length == 1 && variables.IndexOf(name[0]) is >= 0 and var slot)
            return Formula.Variable(slot);
        if (Spelt(name, variables) is not { } parameter)
            return name is "x" or "y" ? Misplaced(user, $"'{name}' cannot be used here", variables, ref broken) : null;
        used.Add(parameter);
        (user.Uses ??= []).Add(parameters[parameter]);
        var formula = Resolve(parameter);
        broken |= formula is null;
        return formula is not null && variables != "xy" && (formula.Uses(0) || formula.Uses(1))
            ? Misplaced(user, $"the parameter '{parameter}' depends on x or y, so it cannot be used here", variables, ref broken)
            : formula ?? 1;
    }

    private Formula Misplaced(CaseNode user, string cause, string variables, ref bool broken)
    {
        string expected = variables.Length == 0 ? "one number, not a field" : $"a formula of {variables}";
        if (!broken)
            faults.Add(user.Place, $"{cause}: this is {expected}", user.Key);
        broken = true;
        return 1;
    }

    // The parameter of exactly this name, or else the only one that differs in letter case.
    private string? Spelt(string name, string variables)
    {
        if (parameters.ContainsKey(name))
            return name;
        if (name.ToLowerInvariant() is "x" or "y" or "pi" || variables.Equals(name, StringComparison.OrdinalIgnoreCase)
            || parameters.Keys.Where(key => key.Equals(name, StringComparison.OrdinalIgnoreCase)).ToList() is not [var only]
            || resolving is [.., var current] && current == only)
        {
            return null;
        }

        string warning = $"'{name}' in a formula is read as the parameter '{only}'";
        if (!Warnings.Contains(warning))
            Warnings.Add(warning);
        return only;
    }

    private Formula? Resolve(string name)
    {
        if (resolved.TryGetValue(name, out var known))
            return known;
        var node = parameters[name];
        if (resolving.IndexOf(name) is var start && (start >= 0 || resolving.Count > LongestChain))
        {
            string cause = start >= 0
                ? $"the parameters are cyclic: {string.Join(" → ", resolving[start..])} → {name}"
                : $"parameters use each other more than {LongestChain} deep";
            faults.Add(node.Place, cause, node.Key);
            return resolved[name] = null;
        }

        resolving.Add(name);
        var formula = Parse(node, "xy");
        resolving.RemoveAt(resolving.Count - 1);
        return resolved[name] = formula;
    }
}
