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

    /// <param name="fieldVariables">The coordinates of the case, and its time if it has one. Other names are free for parameters.</param>
    public CaseFormulas(CaseNode? table, Variables fieldVariables, CaseFaults faults)
    {
        FieldVariables = fieldVariables;
        parameters = table?.Members ?? [];
        this.faults = faults;
        foreach (var (name, node) in parameters)
        {
            if (fieldVariables.Has(name) || name is "pi" or "true" or "false" or "and" or "or" or "not")
                faults.Refuse(node, $"'{name}' already has a meaning in formulas; choose another name", node.KeyPlace);
            else if (name.Length == 0 || char.IsDigit(name[0]) || !name.All(c => char.IsLetterOrDigit(c) || c == '_'))
                faults.Refuse(node, "a parameter's name has only letters, digits and '_', and starts with a letter", node.KeyPlace);
        }

        foreach (string name in parameters.Keys)
            Resolve(name);
    }

    public Variables FieldVariables { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>The formula of a number or a text; null after a fault, its own or a parameter's.</summary>
    public Formula? Parse(CaseNode? node, Variables variables)
    {
        if (node?.Value is Delegate)
            faults.Refuse(node, "this cannot be a function; give a number or a formula");
        if (node?.Value is not (double or string))
            return null;
        string? text = node.Text;
        try
        {
            bool broken = false;
            var names = faults.WantsSuggestions ? parameters.Keys.Concat(variables.Names) : [];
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

    private Formula? Find(string name, CaseNode user, Variables variables, ref bool broken)
    {
        if (variables.Find(name) is { } variable)
            return variable;
        if (Spelt(name, variables) is not { } parameter)
            return FieldVariables.Has(name) ? Misplaced(user, $"'{name}' cannot be used here", variables, ref broken) : null;
        used.Add(parameter);
        (user.Uses ??= []).Add(parameters[parameter]);
        var formula = Resolve(parameter);
        broken |= formula is null;
        if (formula is null || variables.Admit(formula))
            return formula ?? 1;
        string causes = variables.Has("x") ? "t" : FieldVariables.List("or");
        return Misplaced(user, $"the parameter '{parameter}' depends on {causes}, so it cannot be used here", variables, ref broken);
    }

    private Formula Misplaced(CaseNode user, string cause, Variables variables, ref bool broken)
    {
        string expected = variables == Variables.None ? "one number, not a field" : $"a formula of {variables.List("and")}";
        if (!broken)
            faults.Add(user.Place, $"{cause}: this is {expected}", user.Key);
        broken = true;
        return 1;
    }

    // A name means the parameter that is spelt just so, or else the only one that differs from it in letter case.
    private string? Spelt(string name, Variables variables)
    {
        if (parameters.ContainsKey(name))
            return name;
        string lower = name.ToLowerInvariant();
        if (lower == "pi" || FieldVariables.Has(lower) || variables.Has(lower)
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
        var formula = Parse(node, FieldVariables);
        resolving.RemoveAt(resolving.Count - 1);
        return resolved[name] = formula;
    }
}
