using System.Globalization;
using Stokesmith.Files.Cases.Keys;
using Stokesmith.Runtime;

namespace Stokesmith.Files.Cases;

/// <summary>
/// Holds a case against <see cref="CaseKeys"/>. Afterwards each value has its key's shape and each choice its own spelling, or is null.
/// </summary>
internal sealed class ShapeCheck(CaseFaults faults)
{
    public void Check(CaseNode node)
    {
        if (node.Value is null || node.Shape is not { } declared)
            return;
        switch (declared is EitherShape either ? Pick(either, node) : declared)
        {
            case TableShape table when node.Members is not null:
                CheckTable(node, table);
                break;
            case NamedShape when node.Members?.Count > MostNames(node):
                faults.Refuse(node, $"it has more names than the limit of {MostNames(node)}");
                break;
            case NamedShape when node.Members is not null:
                foreach (var member in node.Members.Values)
                    Check(member);
                break;
            case ListShape list when node.Items is not null:
                CheckList(node, list);
                break;
            case ChoiceShape choice when node.Text is { } word:
                if ((node.Value = choice.Find(word)) is null)
                    faults.Refuse(node, choice.WhyUnknown(word));
                break;
            case ScalarShape scalar when Convert(node.Value, scalar.Kind) is { } value:
                node.Value = value;
                break;
            default:
                faults.Refuse(node, $"expected {declared.Expected}, not {Describe(node.Value)}");
                break;
        }
    }

    private static int MostNames(CaseNode table) => table.Key == "boundary" ? Limits.CaseBoundaries : Limits.CaseNames;

    private static KeyShape Pick(EitherShape either, CaseNode node) => either switch
    {
        { First: ChoiceShape choice, Second: var other } =>
            node.Text is { } word && (other is ListShape || choice.Find(word) is not null) ? choice : other,
        { First: TableShape table, Second: NamedShape } => IsMeant(table, node) ? table : either.Second,
        { Second: EitherShape tables } when node.Members is not null => Pick(tables, node),
        { Second: ListShape } => node.Items is null ? either.First : either.Second,
        _ => node.Members is null ? either.First : either.Second,
    };

    // One of its keys makes a table the one with fixed keys. Its other members are then unknown, and no names of the user's.
    private static bool IsMeant(TableShape table, CaseNode node)
    {
        if (node.Members!.Count > 0 && node.Members.Keys.All(name => table.Member(name) is null))
            return false;
        foreach (var (name, member) in node.Members.Where(pair => table.Member(pair.Key) is null).ToList())
            node.Members[name] = new CaseNode(member.Key, null, member.KeyPlace) { Value = member.Value, Place = member.Place };
        return true;
    }

    private static object? Convert(object value, ScalarKind kind) => (kind, value) switch
    {
        (ScalarKind.Flag, string word) => bool.TryParse(word, out bool flag) ? flag : null,
        (ScalarKind.Flag, _) => value as bool?,
        (ScalarKind.Condition or ScalarKind.Field, bool flag) => flag ? 1.0 : 0.0,
        (ScalarKind.Text or ScalarKind.Name, double number) => number.ToString(CultureInfo.InvariantCulture),
        (ScalarKind.Name, string name) => string.IsNullOrWhiteSpace(name) ? null : name,
        (_, string or double) or (ScalarKind.Field, Delegate) => value,
        _ => null,
    };

    private static string Describe(object value) => value switch
    {
        string text => $"the text \"{text}\"",
        double number => FormattableString.Invariant($"the number {number}"),
        bool flag => flag ? "true" : "false",
        List<CaseNode> => "a list",
        Delegate => "a function",
        _ => "a table",
    };

    // These are the tables that do have a key of this name, where the user may have meant to put it.
    private static IEnumerable<string> Homes(string name) =>
        from key in CaseKeys.Root.Keys
        let named = key.Shape as NamedShape
        where (named?.Values ?? key.Shape) is TableShape table && table.Member(name) is not null
        select named is null ? $"[{key.Name}]" : $"[{key.Name}.NAME]";

    private static string WhyUnknown(CaseNode table, TableShape shape, string name)
    {
        string? nearest = Spelling.Nearest(name, shape.Keys.Select(key => key.Name));
        string cause = $"unknown key '{name}'{(table.Key.Length == 0 ? "" : $" in [{table.Key}]")}";
        if (Array.Find(shape.Foreign, entry => entry.Words.Contains(KeyShape.Fold(name))).Advice is { } advice)
            return $"{cause}; {advice}";
        if (table.Key.Length > 0 && CaseKeys.Root.Member(name) is { Shape: ScalarShape })
            return $"{cause}; it belongs at the top of the file, before the first table";
        string homes = string.Join(" or ", Homes(name));
        return homes.Length > 0 ? $"{cause}; it belongs in {homes}{(nearest is null ? "" : $", or did you mean '{nearest}'?")}"
            : nearest is not null ? $"{cause}; did you mean '{nearest}'?"
            : $"{cause}; the keys are {string.Join(", ", shape.Keys.Select(key => key.Name))}";
    }

    private void CheckTable(CaseNode table, TableShape shape)
    {
        foreach (var (name, member) in table.Members!)
        {
            if (member.Shape is null)
            {
                faults.Add(member.KeyPlace, faults.WantsSuggestions ? WhyUnknown(table, shape, name) : $"unknown key '{name}'");
                table.HasUnknownKey = true;
            }

            Check(member);
        }

        foreach (var key in shape.Keys)
        {
            if (key.Required && table[key.Name] is null && !table.HasUnknownKey)
                faults.Add(table.Place, (table.Key.Length == 0 ? $"the table [{key.Name}]" : $"'{key.Name}'") + " is missing", table.Key);
        }
    }

    private void CheckList(CaseNode list, ListShape shape)
    {
        var items = list.Items!;
        if (items.Count >= shape.Least && !(items.Count > shape.Most))
        {
            items.ForEach(Check);
        }
        else if (items.Exists(item => item.Value is null))
        {
            list.Value = null;
        }
        else
        {
            bool commas = items.Count > shape.Most
                && items.Zip(items.Skip(1)).Any(pair => pair.First.Value is double a && double.IsInteger(a) && pair.Second.Value is double);
            string advice = commas ? "; if a comma is a decimal comma, write a point" : "";
            faults.Refuse(list, $"expected {shape.Expected}, but the list has {items.Count} item{(items.Count == 1 ? "" : "s")}{advice}");
        }
    }
}
