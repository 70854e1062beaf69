using System.CommandLine;
using Stokesmith.Runtime;

namespace Stokesmith.Tool;

/// <summary>The help with its examples, and what to say of a command line that makes no sense.</summary>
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

    public static void Show(ParseResult parsed, Terminal terminal)
    {
        var (command, text) = (parsed.CommandResult.Command, new StringWriter { NewLine = "\n" });
        parsed.Invoke(new InvocationConfiguration { Output = text });
        terminal.Print($"{text.ToString().TrimEnd()}\n\nExamples:");
        foreach (string example in Examples(command.Name))
            terminal.Print($"  stokesmith {example}");
        if (command.Name is "run" or "stokesmith")
            terminal.Print($"\n{ExitCodes}");
    }

    public static string Unknown(string kind, string name, string[] known) =>
        $"there is no {kind} '{name}'{Spelling.Hint(name, known)} The {kind}s are {string.Join(", ", known)}";

    /// <summary>Null if the command line is sound.</summary>
    public static string? WhyMisused(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        string more = $"see `stokesmith {(command.Subcommands.Count > 0 ? "" : command.Name + " ")}--help`";

        // An unknown option would otherwise pass for a file's name.
        var operands =
            parsed.CommandResult.Children.OfType<System.CommandLine.Parsing.ArgumentResult>().SelectMany(result => result.Tokens);
        string? stray = operands.Select(token => token.Value).FirstOrDefault(word => word.StartsWith('-') && !File.Exists(word))
            ?? (parsed.UnmatchedTokens.Count > 0 ? parsed.UnmatchedTokens[0] : null);
        if (stray is null)
            return parsed.Errors.Count == 0 ? null : $"{parsed.Errors[0].Message.TrimEnd('.')}; {more}";
        bool isOption = stray.StartsWith('-');
        if (!isOption && command.Subcommands.Count == 0)
            return $"'{stray}' is one argument too many; {more}";
        string? nearest = File.Exists(stray) ? $"run {stray}"
            : Spelling.Nearest(
                stray, isOption ? command.Options.Select(option => option.Name) : command.Subcommands.Select(other => other.Name));
        return $"there is no {(isOption ? "option" : "command")} '{stray}'; {(nearest is null ? more : $"did you mean '{nearest}'?")}";
    }

    private static string[] Examples(string command) => command switch
    {
        "run" =>
        [
            "run cylinder.toml",
            "run cylinder.toml --set quantity.drag.tolerance=1e-6 --resume",
            "run cylinder.toml --sweep fluid.viscosity=0.004,0.002,0.001 -o viscosities",
            "run cylinder.toml --json --quiet --no-report",
        ],
        "check" => ["check cylinder.toml", "check cylinder.toml --set parameters.D=0.2"],
        "mesh" => ["mesh channel.msh --draw channel.svg", "mesh cylinder.toml --json"],
        "new" => ["new", "new cylinder", "new cylinder my-study"],
        "reproduce" => ["reproduce", "reproduce nakao -o nakao"],
        "schema" => ["schema > case.schema.json"],
        _ => ["new cylinder", "run cylinder.toml", "run --help"],
    };
}
