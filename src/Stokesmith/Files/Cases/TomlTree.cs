using Stokesmith.Files.Cases.Keys;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Stokesmith.Files.Cases;

/// <summary>Turns TOML into <see cref="CaseNode"/>s, with the keys in their own spelling.</summary>
internal sealed class TomlTree
{
    private const int MaxKeyParts = 16;

    private readonly HashSet<CaseNode> declared = [];
    private readonly CaseFaults faults;
    private readonly Place origin;
    private HashSet<int> refused = [];
    private string text;

    private TomlTree(string text, Place origin, CaseFaults faults)
    {
        this.text = text;
        this.origin = origin;
        this.faults = faults;
    }

    /// <summary>The whole case; null after a fault of syntax that hides its structure.</summary>
    public static CaseNode? Read(string text, string source, CaseFaults faults)
    {
        var tree = new TomlTree(text, new Place(source, 1, 1), faults);
        if (tree.Parse() is not { } document)
            return null;
        var root = new CaseNode("", CaseKeys.Root, tree.origin).MakeTable();
        foreach (var pair in document.KeyValues)
            tree.Assign(root, pair);
        foreach (var table in document.Tables)
            tree.Declare(root, table);
        return root;
    }

    /// <summary>Gives a node the value that a text spells in TOML, or else that text itself.</summary>
    public static void ReadValue(CaseNode node, string value, CaseFaults faults)
    {
        var attempt = new CaseFaults();
        var tree = new TomlTree($"{(WrittenPath.IsKey(node.Key) ? "mesh" : "value")} = {value}", node.Place, attempt);
        if (!value.Contains('#') || value.TrimStart() is ['"' or '\'' or '[' or '{', ..])
        {
            if (tree.Parse() is { KeyValues.ChildrenCount: 1, Tables.ChildrenCount: 0 } document && attempt.Count == 0)
            {
                tree.Fill(node, document.KeyValues.GetChild(0)!.Value!);
                if (attempt.Count > 0)
                    faults.Refuse(node, "a key of this table is given twice");
                return;
            }

            // A shell takes the quotes out of ["4*y", 0], so the items of a list may be bare too.
            if (value.Trim() is ['[', .. var items, ']'] && node.Shape?.Item is not null)
            {
                node.Value = new List<CaseNode>();
                foreach (string item in Setting.SplitList(items))
                    ReadValue(node.PutItem(node.Items!.Count, node.Place), item, faults);
                return;
            }
        }

        node.Value = value;
    }

    private static string NameOf(BareKeyOrStringValueSyntax? part) =>
        (part is StringValueSyntax quoted ? quoted.Value : ((BareKeySyntax?)part)?.Key?.Text) ?? "";

    // Null if the parser refuses the text. So it is if a value is a date, which in a case can only be a formula that lacks its quotes,
    // and if there may be too many values.
    private static DocumentSyntax? ParseAsWritten(string text)
    {
        if (text.AsSpan().Count(',') + text.AsSpan().Count('=') + text.AsSpan().Count('[') > Limits.CaseValues)
            return null;
        try
        {
            var document = SyntaxParser.Parse(text, validate: false);
            return document.HasErrors || document.Descendants().Any(node => node is DateTimeValueSyntax) ? null : document;
        }
        catch (TomlException)
        {
            return null;
        }
    }

    private DocumentSyntax? Parse()
    {
        if (ParseAsWritten(text) is { } valid)
            return valid;
        var screen = new TomlScreen(text, origin.Source, faults);
        if (screen.Run() is not { } mended)
            return null;
        text = mended;
        refused = screen.Refused;
        var document = SyntaxParser.Parse(text, origin.Source, validate: false);
        if (!document.HasErrors)
            return document;

        // The parser's later errors mostly follow from its first.
        var first =
            document.Diagnostics.Where(message => message.Kind == DiagnosticMessageKind.Error).MinBy(message => message.Span.Start.Offset)!;
        var place = PlaceOf(first.Span);
        string line = text.Split('\n').ElementAtOrDefault(place.Line - 1)?.Trim() ?? "";
        faults.Add(place, $"this is not valid TOML: {Advice(line)}{first.Message.ReplaceLineEndings(" ")}");
        return null;
    }

    private static string Advice(string line) => line switch
    {
        ['`', '`', '`', ..] => "remove the lines with ``` that were copied with it. ",
        ['/', '/', ..] or [';' or '%', ..] => "comments start with #. ",
        ['[', .., ']'] when !line.Contains(',') && !line.Contains('"') && line.Any(c => c is ' ' or > '~') =>
            "a name with spaces or accents needs quotes, as in [boundary.\"my name\"]. ",
        [not '[', ..] when line.Contains(':') && !line.Contains('=') => "write key = value, not key: value. ",
        _ when line.Contains('\\') => "write a backslash as \\\\ or use single quotes. ",
        _ when line.Split('=')[0].Any(c => c > '~') => "a key with accents or Greek letters needs quotes. ",
        _ => "",
    };

    private Place PlaceOf(SourceSpan span) =>
        origin.Line == 0 ? origin : new Place(origin.Source, span.Start.Line + 1, span.Start.Column + 1);

    private void Declare(CaseNode root, TableSyntaxBase header)
    {
        if (Descend(root, header.Name!) is not var (parent, name, place))
            return;
        var existing = parent.Find(name);
        var node = existing ?? parent.Put(name, place);
        if (existing is not null && (header is TableArraySyntax ? node.Items is null : node.Members is null || declared.Contains(node)))
        {
            ReportRepeat(existing, place);
            return;
        }

        if (header is TableArraySyntax)
        {
            node.Value ??= new List<CaseNode>();
            node = node.PutItem(node.Items!.Count, place);
        }

        declared.Add(node.MakeTable());
        foreach (var pair in header.Items)
            Assign(node, pair);
    }

    private void Assign(CaseNode table, KeyValueSyntax pair)
    {
        if (Descend(table, pair.Key!) is not var (parent, name, place))
            return;
        if (parent.Find(name) is { } existing)
            ReportRepeat(existing, place);
        else
            Fill(parent.Put(name, place), pair.Value!);
    }

    // This finds the table that holds the last part of a dotted key, and gives that part with it.
    private (CaseNode Table, string Name, Place Place)? Descend(CaseNode table, KeySyntax key)
    {
        var part = key.Key!;
        if (key.DotKeys.ChildrenCount >= MaxKeyParts)
        {
            faults.Add(PlaceOf(part.Span), $"the key has more than {MaxKeyParts} parts");
            return null;
        }

        foreach (var next in key.DotKeys)
        {
            var node = table.Find(NameOf(part)) ?? table.Put(NameOf(part), PlaceOf(part.Span)).MakeTable();
            table = node.Items is [.., var last] ? last : node;
            if (table.Members is null)
            {
                ReportRepeat(node, PlaceOf(part.Span));
                return null;
            }

            part = next.Key!;
        }

        return (table, NameOf(part), PlaceOf(part.Span));
    }

    private void Fill(CaseNode node, ValueSyntax value)
    {
        node.Place = PlaceOf(value.Span);
        switch (value)
        {
            case ArraySyntax array:
                node.Value = new List<CaseNode>();
                foreach (var item in array.Items)
                    Fill(node.PutItem(node.Items!.Count, node.Place), item.Value!);
                break;
            case InlineTableSyntax table:
                declared.Add(node.MakeTable());
                foreach (var item in table.Items)
                    Assign(node, item.KeyValue!);
                break;
            case StringValueSyntax { Token.Text: { } literal } when WrittenPath.IsKey(node.Key) && literal.Contains('\\'):
                var path = ParseAsWritten($"path = {WrittenPath.WithSlashes(literal)}")?.KeyValues.GetChild(0)!.Value ?? value;
                node.Value = ((StringValueSyntax)path).Value;
                break;
            case StringValueSyntax { Value: { } content }:
                node.Value = content;
                node.TextOffset = text.AsSpan(value.Span.Start.Offset + 1).StartsWith(content) && !content.Contains('\n') ? 1 : null;
                break;
            case IntegerValueSyntax integer:
                node.Value = refused.Contains(value.Span.Start.Offset) ? null : (double)integer.Value;
                break;
            default:
                node.Value = value is FloatValueSyntax number ? number.Value
                    : value is BooleanValueSyntax flag ? flag.Value
                    : value.ToString();
                break;
        }
    }

    private void ReportRepeat(CaseNode existing, Place place) =>
        faults.Add(place, FormattableString.Invariant($"given twice; it is already on line {existing.KeyPlace.Line}"), existing.Key);
}
