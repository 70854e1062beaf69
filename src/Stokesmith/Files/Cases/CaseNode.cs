using Stokesmith.Files.Cases.Keys;

namespace Stokesmith.Files.Cases;

/// <summary>A place in a case file, or in an option of the command line (line 0).</summary>
internal sealed record Place(string Source, int Line = 0, int Column = 0)
{
    public Place Shifted(int columns) => this with { Column = Column + columns };

    public override string ToString() => Line == 0 ? Source : FormattableString.Invariant($"{Source}:{Line}:{Column}");
}

/// <summary>A value of a case file with its dotted key and its place.</summary>
/// <param name="shape">What may stand here; null under an unknown key.</param>
internal sealed class CaseNode(string key, KeyShape? shape, Place keyPlace)
{
    public string Key => key;

    public KeyShape? Shape => shape;

    public Place KeyPlace { get; } = keyPlace;

    /// <summary>Where the value starts.</summary>
    public Place Place { get; set; } = keyPlace;

    /// <summary>A double, a bool, a string, a function of x and y, a list's items or a table's members; null after a fault.</summary>
    public object? Value { get; set; }

    /// <summary>For a string that stands in the file just as it reads: how far its first character is from <see cref="Place"/>.</summary>
    public int? TextOffset { get; set; }

    /// <summary>Whether this table has an unknown key, which may be a missing one misspelt.</summary>
    public bool HasUnknownKey { get; set; }

    /// <summary>For the name of a file of points: what that file holds, in a few words that change whenever the points do.</summary>
    public string? FileContent { get; set; }

    /// <summary>The parameters that its formula names.</summary>
    public HashSet<CaseNode>? Uses { get; set; }

    /// <summary>A table's members. They are sorted by name, so that their order in the file changes nothing.</summary>
    public SortedDictionary<string, CaseNode>? Members => Value as SortedDictionary<string, CaseNode>;

    public List<CaseNode>? Items => Value as List<CaseNode>;

    public string? Text => Value as string;

    public CaseNode? this[string name] => Members?.GetValueOrDefault(name);

    public IEnumerable<CaseNode> Children => Members?.Values ?? (IEnumerable<CaseNode>?)Items ?? [];

    /// <summary>Whether anything here or below was refused or is unknown.</summary>
    public bool HasGap => Value is null || HasUnknownKey || Children.Any(child => child.HasGap);

    public CaseNode MakeTable()
    {
        Value = Members ?? new SortedDictionary<string, CaseNode>(StringComparer.Ordinal);
        return this;
    }

    /// <summary>This table's member for a key as the user spelt it.</summary>
    public CaseNode? Find(string spelt) => this[shape?.Member(spelt)?.Name ?? spelt];

    /// <summary>Puts a member without a value into this table, in place of any of that name.</summary>
    public CaseNode Put(string spelt, Place place)
    {
        var member = shape?.Member(spelt);
        string name = member?.Name ?? spelt;
        return Members![name] = new CaseNode(key.Length == 0 ? name : $"{key}.{name}", member?.Shape, place);
    }

    /// <summary>Puts an item without a value into this list, at an index or at its end.</summary>
    public CaseNode PutItem(int index, Place place)
    {
        var item = new CaseNode(FormattableString.Invariant($"{key}[{index}]"), shape?.Item, place);
        if (index < Items!.Count)
            Items[index] = item;
        else
            Items.Add(item);
        return item;
    }

    /// <summary>The node of a dotted key, or else the deepest one on the way to it.</summary>
    public CaseNode Nearest(string dotted)
    {
        CaseNode? best = null;
        foreach (var child in Children)
        {
            bool leads = dotted.StartsWith(child.Key, StringComparison.Ordinal)
                && (dotted.Length == child.Key.Length || dotted[child.Key.Length] is '.' or '[');
            if (leads && child.Key.Length > (best?.Key.Length ?? -1))
                best = child;
        }

        return best?.Nearest(dotted) ?? this;
    }
}
