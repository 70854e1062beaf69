using System.Globalization;

namespace Stokesmith.Files.Cases;

/// <summary>A change that a program makes to a case. Its value is an object, so it is never parsed and may hold functions.</summary>
internal sealed record CodeSetting : Setting
{
    private readonly object content;

    /// <param name="call">The call that makes the change; the place in messages.</param>
    /// <param name="content">
    /// A double, a bool, a string, a function that <see cref="CaseValues.Field(CaseNode)"/> takes, <see cref="Toml"/>, a list as
    /// <c>object[]</c> or a table as <c>(string, object)[]</c>.
    /// </param>
    public CodeSetting(string call, string key, object content)
        : base(key, Show(content), call) => this.content = content;

    /// <summary>Whether the value joins the key's list as a new item.</summary>
    public bool Appends { get; init; }

    /// <summary>If not null, the value's members join the key's table, which loses these and keeps its others.</summary>
    public string[]? Displaces { get; init; }

    /// <summary>The key of a table's member, whatever characters its name has.</summary>
    public static string KeyOf(string table, string name) => name.All(c => char.IsLetterOrDigit(c) || c is '_' or '-')
        ? $"{table}.{name}"
        : $"{table}.\"{name.Replace("\"", "\"'\"'\"", StringComparison.Ordinal)}\"";

    public override void ApplyTo(CaseNode root, CaseFaults faults)
    {
        var place = new Place(Option);
        if (Reach(root, replace: !Appends && Displaces is null, place, faults) is not { } node)
            return;
        foreach (string name in Displaces ?? [])
            node.Members?.Remove(name);
        if (Appends)
            node.Value ??= new List<CaseNode>();
        if (!Appends || node.Items is not null)
            Fill(Appends ? node.PutItem(node.Items!.Count, place) : node, content, place, faults);
    }

    private static void Fill(CaseNode node, object content, Place place, CaseFaults faults)
    {
        switch (content)
        {
            case (string, object)[] members:
                node.MakeTable();
                foreach (var (name, member) in members)
                    Fill(node.Put(name, place), member, place, faults);
                break;
            case object[] items:
                node.Value = new List<CaseNode>();
                foreach (object item in items)
                    Fill(node.PutItem(node.Items!.Count, place), item, place, faults);
                break;
            case Toml toml:
                TomlTree.ReadValue(node, toml.Text, faults);
                break;
            default:
                node.Value = content;
                break;
        }
    }

    private static string Show(object content) => content switch
    {
        (string Name, object Value)[] members =>
            $"{{ {string.Join(", ", members.Select(member => $"{member.Name} = {Show(member.Value)}"))} }}",
        object[] items => $"[{string.Join(", ", items.Select(Show))}]",
        Toml toml => toml.Text,
        double number => number.ToString(CultureInfo.InvariantCulture),
        bool flag => flag ? "true" : "false",
        string text => $"\"{text}\"",
        _ => "(a function)",
    };

    /// <summary>A value spelt in TOML, or else a bare string.</summary>
    internal sealed record Toml(string Text);
}
