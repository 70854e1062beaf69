namespace Stokesmith.Tool;

/// <summary>An option; without a <paramref name="Value"/> to name, a switch.</summary>
internal sealed record Option(string Name, string? Value, string Description, string? Alias = null, bool Repeats = false);

/// <summary>An argument that its place identifies.</summary>
internal sealed record Operand(string Name, string Description, bool Required = true);

internal sealed record Command(
    string Name, string Description, Operand[] Operands, Option[] Options, string[] Examples, Func<ParsedArguments, ExitCode> Execute);
