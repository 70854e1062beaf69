using Stokesmith.Formulas.Units;
using Stokesmith.Runtime;

namespace Stokesmith.Files.Cases.Keys;

/// <summary>What may stand as the value of a case key.</summary>
internal abstract record KeyShape
{
    /// <summary>The shape in words, for messages.</summary>
    public abstract string Expected { get; }

    /// <summary>Keys and choices match in any letter case, and with any of '-', '_' and ' '.</summary>
    public static string Fold(string word) => word.Replace("-", "").Replace("_", "").Replace(" ", "").ToLowerInvariant();

    /// <summary>The key's own spelling and its shape, if this is a table that may have it.</summary>
    public virtual (string Name, KeyShape Shape)? Member(string name) => null;

    /// <summary>The shape of the items, if this is a list.</summary>
    public virtual KeyShape? Item => null;

    /// <summary>What a number here measures.</summary>
    public virtual ExpectedUnit Unit => ExpectedUnit.None;
}

internal enum ScalarKind { Number, Integer, Field, Condition, Text, Name, Flag }

/// <param name="Measures">Null for a pure number.</param>
internal sealed record ScalarShape(ScalarKind Kind, ExpectedUnit? Measures = null) : KeyShape
{
    public override ExpectedUnit Unit => Measures ?? base.Unit;

    public override string Expected => Kind switch
    {
        ScalarKind.Number or ScalarKind.Field => "a number or a formula in quotes",
        ScalarKind.Integer => "a whole number",
        ScalarKind.Condition => "a condition in quotes, such as \"x == 0\"",
        ScalarKind.Text => "a text in quotes",
        ScalarKind.Name => "a name in quotes or a group's number",
        _ => "true or false",
    };
}

internal sealed record ChoiceShape(params string[] Choices) : KeyShape
{
    public override string Expected => Choices.Length == 1 ? $"\"{Choices[0]}\"" : $"one of \"{string.Join("\", \"", Choices)}\"";

    /// <summary>What to write instead of other programs' words, which are often spelt most like the wrong choice.</summary>
    public (string Advice, string[] Words)[] Foreign { get; init; } = [];

    public string? Find(string word) => Array.Find(Choices, choice => Fold(choice) == Fold(word));

    public string WhyUnknown(string word) => Array.Find(Foreign, entry => entry.Words.Contains(Fold(word))).Advice is { } advice
        ? $"unknown value \"{word}\"; {advice}"
        : $"unknown value \"{word}\"{Spelling.Hint(word, Choices)} Write {Expected}";
}

/// <param name="Example">How it is written, such as <c>[x, y]</c>.</param>
internal sealed record ListShape(KeyShape Items, string Example, int Least, int? Most = null) : KeyShape
{
    public override string Expected => Example;

    public override KeyShape Item => Items;
}

internal sealed record Key(string Name, KeyShape Shape, string Meaning, bool Required = false);

/// <summary>A table with fixed keys.</summary>
internal sealed record TableShape(params Key[] Keys) : KeyShape
{
    public override string Expected => $"a table with keys such as {string.Join(", ", Keys.Take(3).Select(key => key.Name))}";

    /// <summary>What to write instead of keys that people expect from habit. The words are folded.</summary>
    public (string Advice, string[] Words)[] Foreign { get; init; } = [];

    public override (string Name, KeyShape Shape)? Member(string name) =>
        (Array.Find(Keys, key => key.Name == name) ?? Array.Find(Keys, key => Fold(key.Name) == Fold(name))) is { } found
            ? (found.Name, found.Shape)
            : null;
}

/// <summary>A table whose keys the user names.</summary>
internal sealed record NamedShape(KeyShape Values, string Example) : KeyShape
{
    public override string Expected => Example;

    public override (string Name, KeyShape Shape)? Member(string name) => (name, Values);
}

/// <summary>One of two shapes; a text that is one of the first's choices belongs to the first.</summary>
internal sealed record EitherShape(KeyShape First, KeyShape Second) : KeyShape
{
    public override string Expected => $"{First.Expected}, or {Second.Expected}";

    public override KeyShape? Item => First.Item ?? Second.Item;

    public override ExpectedUnit Unit => First is ScalarShape ? First.Unit : Second.Unit;

    public override (string Name, KeyShape Shape)? Member(string name) => First.Member(name) ?? Second.Member(name);
}
