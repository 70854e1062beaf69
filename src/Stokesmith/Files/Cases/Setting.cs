using System.Globalization;
using Stokesmith.Files.Cases.Keys;

namespace Stokesmith.Files.Cases;

/// <summary>A <c>KEY=VALUE</c> of the command line, which overrides one dotted key of a case.</summary>
/// <param name="Option">The option that gave it, for messages.</param>
internal record Setting(string Key, string Value, string Option = "--set")
{
    private const int MaxParts = 16;

    public static Setting Parse(string text, string option = "--set") => text.IndexOf('=') is > 0 and var sign
        ? new(text[..sign].Trim(), text[(sign + 1)..].Trim(), option)
        : throw new InputException("write KEY=VALUE, as in adapt.tolerance=1e-4", place: $"{option} {text}");

    /// <summary>Splits at the commas that stand outside all brackets and quotes.</summary>
    public static List<string> SplitList(string text)
    {
        var parts = new List<string>();
        char? quote = null;
        for (int i = 0, start = 0, depth = 0; i <= text.Length; i++)
        {
            if (i == text.Length || (text[i] == ',' && depth == 0 && quote is null))
            {
                parts.Add(text[start..i].Trim());
                start = i + 1;
            }
            else if (quote is not null || text[i] is '"' or '\'')
            {
                quote = quote == text[i] ? null : quote ?? text[i];
            }
            else
            {
                depth += text[i] is '(' or '[' or '{' ? 1 : text[i] is ')' or ']' or '}' ? -1 : 0;
            }
        }

        return parts;
    }

    public override string ToString() => $"{Key}={Value}";

    public virtual void ApplyTo(CaseNode root, CaseFaults faults)
    {
        if (Reach(root, replace: true, new Place($"{Option} {this}"), faults) is { } node)
            TomlTree.ReadValue(node, Value, faults);
    }

    /// <summary>
    /// The key's node. An item of a list goes by its index from 0, or by its <c>name</c>. A parameter may go by its bare name.
    /// </summary>
    protected CaseNode? Reach(CaseNode root, bool replace, Place place, CaseFaults faults)
    {
        var parts = KeyParts();
        if (parts.Count > MaxParts || parts.Contains(""))
        {
            faults.Add(place, "this is no dotted key, such as adapt.tolerance");
            return null;
        }

        if (parts is [var bare] && CaseKeys.Root.Member(bare) is null && root["parameters"] is { } parameters
            && parameters[NameIn(parameters, bare)] is not null)
            parts.Insert(0, "parameters");
        var node = root;
        for (int i = 0; i < parts.Count && node is not null; i++)
            node = Enter(node, parts[i], replace && i == parts.Count - 1, place, faults);
        return node;
    }

    private static CaseNode? Enter(CaseNode node, string part, bool replace, Place place, CaseFaults faults)
    {
        if (node.Items is { } items)
        {
            if (!int.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out int index))
                index = items.FindIndex(item => string.Equals(item["name"]?.Text, part, StringComparison.OrdinalIgnoreCase));
            if (index >= 0 && index < items.Count)
                return replace ? node.PutItem(index, place) : items[index];
            faults.Add(place, $"it has no item '{part}'; give an item's name, or an index below {items.Count}", node.Key);
            return null;
        }

        string name = NameIn(node.MakeTable(), part);
        return (replace ? null : node.Find(name)) ?? node.Put(name, place);
    }

    private static string NameIn(CaseNode table, string spelt) =>
        table[spelt] is null
        && table.Members?.Keys.Where(name => name.Equals(spelt, StringComparison.OrdinalIgnoreCase)).ToList() is [var only]
            ? only
            : spelt;

    private List<string> KeyParts()
    {
        List<string> parts = [""];
        char? quote = null;
        foreach (char c in Key)
        {
            if (c == quote || (quote is null && c is '"' or '\''))
                quote = quote is null ? c : null;
            else if (quote is null && c is '.' or '[')
                parts.Add("");
            else if (quote is not null || c != ']')
                parts[^1] += c;
        }

        return parts;
    }
}
