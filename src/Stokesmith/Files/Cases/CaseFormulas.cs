using Stokesmith.Formulas;
using Stokesmith.Formulas.Parsing;
using Stokesmith.Formulas.Units;
using Stokesmith.Runtime;

namespace Stokesmith.Files.Cases;

/// <param name="IsCertain">False if a plain number in the formula may have dimensions of its own.</param>
internal sealed record InferredDimensions(Dimensions Found, bool IsCertain);

/// <summary>Parses the formulas of a case, with its parameters, which may use each other in any order.</summary>
internal sealed class CaseFormulas
{
    private const int LongestChain = 100, LargestPureFactor = 100;

    private readonly SortedDictionary<string, CaseNode> parameters;
    private readonly Dictionary<string, Formula?> resolved = [];
    private readonly HashSet<string> used = [];
    private readonly List<string> resolving = [];
    private readonly Dictionary<CaseNode, Dimensions> units = [];
    private readonly Dictionary<CaseNode, InferredDimensions?> inferred = [];
    private readonly CaseFaults faults;

    /// <param name="fieldVariables">The coordinates of the case, and its time if it has one. Other names are free for parameters.</param>
    public CaseFormulas(CaseNode? table, Variables fieldVariables, CaseFaults faults)
    {
        FieldVariables = fieldVariables;
        parameters = table?.Members ?? [];
        this.faults = faults;
        foreach (var (name, node) in parameters)
        {
            if (name == fieldVariables.TimeName)
                faults.Refuse(node, $"'{name}' already has a meaning, the time; rename it, or set time.variable", node.KeyPlace);
            else if (fieldVariables.Has(name) || IsReserved(name))
                faults.Refuse(node, $"'{name}' already has a meaning in formulas; choose another name", node.KeyPlace);
            else if (!IsName(name))
                faults.Refuse(node, "a parameter's name has only letters, digits and '_', and starts with a letter", node.KeyPlace);
        }

        foreach (string name in parameters.Keys)
            Resolve(name);
    }

    public Variables FieldVariables { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>Whether any value that was read so far has a unit of a physical kind, so that the whole case is in SI units.</summary>
    public bool HasUnits => units.Count > 0 && units.Values.Any(dimensions => !dimensions.Matches(Dimensions.None));

    public static bool IsName(string name) =>
        name.Length > 0 && !char.IsDigit(name[0]) && name.All(c => char.IsLetterOrDigit(c) || c == '_');

    public static bool IsReserved(string name) => name is "pi" or "true" or "false" or "and" or "or" or "not";

    public bool Has(string parameter) => parameters.ContainsKey(parameter);

    public void Warn(string warning)
    {
        if (!Warnings.Contains(warning))
            Warnings.Add(warning);
    }

    /// <summary>The formula of a number or a text; null after a fault, its own or a parameter's.</summary>
    /// <param name="further">Gives the formula of a name that only this value may use, or null.</param>
    public Formula? Parse(
        CaseNode? node, Variables variables, Func<string, Formula?>? further = null, IEnumerable<string>? furtherNames = null)
    {
        if (node?.Value is Delegate)
            faults.Refuse(node, "this cannot be a function; give a number or a formula");
        if (node?.Value is not (double or string))
            return null;
        string? text = node.Text;
        try
        {
            bool broken = false;
            var names = faults.WantsSuggestions ? parameters.Keys.Concat(variables.Names).Concat(furtherNames ?? []) : [];
            var formula = node.Value is double number ? number : WithUnit(node, variables) ?? Formula.Parse(text!, Lookup, names);
            if (broken)
            {
                node.Value = null;
                return null;
            }

            if (formula.ConstantValue is not { } value || double.IsFinite(value))
                return formula;
            faults.Refuse(node, double.IsNaN(value) ? "the value is not a number (NaN)" : "the value is infinite");

            Formula? Lookup(string name) => further?.Invoke(name) ?? Find(name, node, variables, ref broken);
        }
        catch (FormulaException exception)
        {
            string quoted = text!.Length <= 80 ? $" (in \"{text.ReplaceLineEndings(" ")}\")" : "";
            var place = node.TextOffset is { } offset ? node.Place.Shifted(offset + exception.Position) : null;
            faults.Refuse(node, exception.Message + quoted, place);
        }

        return null;
    }

    /// <summary>Whether a value that was parsed has a unit, or uses a parameter that has one.</summary>
    public bool HasUnit(CaseNode node) => units.Count > 0 && ReachesUnit(node, []);

    /// <summary>Those of a value that was parsed. They are known only if each name in it has known dimensions.</summary>
    /// <param name="further">Gives a sample value and the dimensions of a name that only this value may use, or null.</param>
    public InferredDimensions? DimensionsOf(CaseNode node, Func<string, (double Value, Dimensions? Dimensions)?>? further = null)
    {
        if ((units.Count == 0 && further is null) || node.Text is not { } text)
            return null;
        if (units.TryGetValue(node, out var own))
            return new(own, IsCertain: true);
        if (!inferred.TryGetValue(node, out var known))
            inferred[node] = known = Infer(text, further);
        return known;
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

    private Formula? WithUnit(CaseNode node, Variables variables)
    {
        if (UnitParser.ParseValue(node.Text!, name => Has(name) || variables.Has(name)) is not var (value, unit, mayBeProduct))
            return null;
        units[node] = unit.Dimensions;
        if (mayBeProduct)
            Warn($"{node.Key}: '{unit.Text}' is read as a unit, of {unit.Dimensions.Description}; to multiply by a parameter, write a *");
        return value;
    }

    private bool ReachesUnit(CaseNode node, HashSet<CaseNode> seen) =>
        units.ContainsKey(node) || (seen.Add(node) && node.Uses?.Any(parameter => ReachesUnit(parameter, seen)) == true);

    // Halves and whole numbers are taken for pure factors, and other numbers for possible sizes.
    private InferredDimensions? Infer(string text, Func<string, (double Value, Dimensions? Dimensions)?>? further)
    {
        var named = new Dictionary<string, (double Value, Dimensions Dimensions)>();
        bool isCertain = true;
        var lexer = new FormulaLexer(text);
        for (Token token = lexer.Next(), next; token.Kind != TokenKind.End; token = next)
        {
            next = lexer.Next();
            isCertain &= token.Kind != TokenKind.Number || (double.IsInteger(2 * token.Value) && token.Value <= LargestPureFactor);
            if (token.Kind != TokenKind.Name || next.Text == "(" || token.Text is "pi" or "π")
                continue;
            var parameter = Has(token.Text) ? DimensionsOf(parameters[token.Text]) : null;
            var entry = further?.Invoke(token.Text) ?? (resolved.GetValueOrDefault(token.Text)?.ConstantValue ?? 0, parameter?.Found);
            if (entry.Dimensions is not { } dimensions)
                return null;
            isCertain &= parameter?.IsCertain != false;
            named[token.Text] = (entry.Value, dimensions);
        }

        double ValueAfter(Func<Dimensions, double> factorOf) => Formula.Parse(
            text, name => named.TryGetValue(name, out var entry) ? entry.Value * factorOf(entry.Dimensions) : (Formula?)null, []).Value;
        return named.Count > 0 && Dimensions.Of(ValueAfter) is { } found ? new(found, isCertain) : null;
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
        string causes = variables.Has("x")
            ? FieldVariables.TimeName!
            : (variables.HasTime ? FieldVariables.Spatial : FieldVariables).List("or");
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

        Warn($"'{name}' in a formula is read as the parameter '{only}'");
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
