using Stokesmith.Runtime;

namespace Stokesmith.Tool;

/// <summary>The help, with examples.</summary>
internal static class Help
{
    private const string ExitCodes = """

        Exit codes:
          0    finished, and every tolerance is met
          2    bad input or usage; nothing was solved or overwritten
          3    a budget ended the run before a tolerance was met
          4    the solver failed; the last good level is written
          130  interrupted; the last finished level is written
          1    anything else, such as a full disk
        """;

    public static bool IsAskedFor(string word) => word is "--help" or "-h" or "-?";

    public static void Show(Command[] commands, Terminal terminal)
    {
        terminal.Print("Solves incompressible flow, and says how wrong the answer can be.\n\nUsage:\n  stokesmith COMMAND [OPTIONS]");
        Section("Commands", [.. commands.Select(command => new[] { Synopsis(command), command.Description })], terminal);
        Section("Options", [["--version", "Shows the version."], ["-h, --help", "Shows this, or after a command its own help."]], terminal);
        Section("Examples", [["stokesmith new cylinder"], ["stokesmith run cylinder.toml"], ["stokesmith run --help"]], terminal);
        terminal.Print(ExitCodes);
    }

    public static void Show(Command command, Terminal terminal)
    {
        static string Label(Option option) => $"{(option.Alias is { } alias ? alias + ", " : "")}{option.Name} {option.Value}".TrimEnd();
        terminal.Print($"{command.Description}\n\nUsage:\n  stokesmith {Synopsis(command)}{(command.Options is [] ? "" : " [OPTIONS]")}");
        Section("Arguments", [.. command.Operands.Select(operand => new[] { operand.Name, operand.Description })], terminal);
        Section("Options", [.. command.Options.Select(option => new[] { Label(option), option.Description })], terminal);
        Section("Examples", [.. command.Examples.Select(example => new[] { $"stokesmith {command.Name} {example}".TrimEnd() })], terminal);
        if (command.Name == "run")
            terminal.Print(ExitCodes);
    }

    public static string Unknown(string kind, string name, string[] known) =>
        $"there is no {kind} '{name}'{Spelling.Hint(name, known)} The {kind}s are {string.Join(", ", known)}";

    private static string Synopsis(Command command) =>
        string.Join(' ', command.Operands.Select(operand => operand.Required ? operand.Name : $"[{operand.Name}]").Prepend(command.Name));

    private static void Section(string title, List<string[]> rows, Terminal terminal)
    {
        if (rows.Count == 0)
            return;
        terminal.Print($"\n{title}:");
        TextColumns.Print(terminal, rows);
    }
}
