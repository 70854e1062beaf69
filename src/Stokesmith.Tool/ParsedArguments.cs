using Stokesmith.Runtime;

namespace Stokesmith.Tool;

/// <summary>The arguments of one command. A library for this would add a sixth to the time of a small run.</summary>
internal sealed class ParsedArguments
{
    private readonly Command command;
    private readonly List<string> operands = [];
    private readonly Dictionary<string, List<string>> options = [];

    /// <summary>Takes <c>--name value</c> and <c>--name=value</c>; after <c>--</c> there are only operands.</summary>
    /// <exception cref="InputException">They do not fit the command.</exception>
    public ParsedArguments(Command command, ReadOnlySpan<string> words)
    {
        this.command = command;
        for (bool onlyOperands = false; words is [var word, .. var rest]; words = rest)
        {
            if (onlyOperands || word is not ['-', _, ..])
                operands.Add(word);
            else if (word == "--")
                onlyOperands = true;
            else
                TakeOption(word, ref rest);
        }

        if (operands.Count > command.Operands.Length)
            throw Misuse($"'{operands[command.Operands.Length]}' is one argument too many");
        if (operands.Count < command.Operands.Length && command.Operands[operands.Count] is { Required: true } missing)
            throw Misuse($"the argument {missing.Name} is missing");
    }

    /// <summary>Null for an optional operand that was left out.</summary>
    public string? this[int operand] => operand < operands.Count ? operands[operand] : null;

    public string? this[Option option] => All(option) is [var value, ..] ? value : null;

    public bool Has(Option option) => options.ContainsKey(option.Name);

    public List<string> All(Option option) => options.TryGetValue(option.Name, out var values) ? values : [];

    private void TakeOption(string word, ref ReadOnlySpan<string> rest)
    {
        var (name, value) = word.IndexOf('=') is > 0 and var at ? (word[..at], word[(at + 1)..]) : (word, null);
        var option = Find(name) ?? throw Unknown(name);
        if (option.Value is null && value is not null)
            throw Misuse($"{name} takes no value");
        if (option.Value is not null && value is null)
        {
            value = rest is [var next, ..] && Find(next) is null ? next : throw Misuse($"{name} needs a value: {name} {option.Value}");
            rest = rest[1..];
        }

        if (value is not null && !option.Repeats && Has(option))
            throw Misuse($"{option.Name} is given twice");
        options[option.Name] = [.. All(option), value ?? ""];
    }

    private Option? Find(string name) => Array.Find(command.Options, option => option.Name == name || option.Alias == name);

    private InputException Unknown(string name) => Spelling.Nearest(name, command.Options.Select(option => option.Name)) is { } nearest
        ? new($"there is no option '{name}'; did you mean '{nearest}'?")
        : Misuse($"there is no option '{name}'");

    private InputException Misuse(string cause) => new($"{cause}; see `stokesmith {command.Name} --help`");
}
