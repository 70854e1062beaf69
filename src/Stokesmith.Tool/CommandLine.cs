using Stokesmith.Runtime;

namespace Stokesmith.Tool;

/// <summary>Finds the command that the arguments name, and the exit code of every way to fail.</summary>
internal static class CommandLine
{
    /// <param name="job">Null unless a launcher has started this process among others.</param>
    public static ExitCode Run(string[] arguments, Terminal terminal, Func<CancellationToken> interruption, Job? job = null)
    {
        try
        {
            return Invoke(arguments, new Commands(terminal, interruption, job).All, terminal);
        }
        catch (InputException exception)
        {
            foreach (var fault in exception.Faults)
                terminal.Fail(fault.ToString());
            return ExitCode.BadInput;
        }
        catch (OperationCanceledException)
        {
            terminal.Note("interrupted");
            return ExitCode.Interrupted;
        }
        catch (Exception exception)
        {
            terminal.Fail(exception switch
            {
                IOException or UnauthorizedAccessException or SolverException or MemoryBudgetException => exception.Message,
                OutOfMemoryException => "there is not enough memory",
                _ when Environment.GetEnvironmentVariable("STOKESMITH_TRACE") is not null => exception.ToString(),
                _ => $"a defect of Stokesmith: {exception.Message} (set STOKESMITH_TRACE=1 to see where)",
            });
            return ExitCode.Other;
        }
    }

    private static ExitCode Invoke(string[] arguments, Command[] commands, Terminal terminal)
    {
        arguments = arguments is ["help", .. var topic] ? [.. topic, "--help"] : arguments;
        if (arguments is ["--version"])
        {
            terminal.Print(typeof(CommandLine).Assembly.GetName().Version!.ToString(3));
            return ExitCode.Success;
        }

        if (arguments is not [var name, .. var rest] || Help.IsAskedFor(name))
        {
            Help.Show(commands, terminal);
            return arguments is [] ? ExitCode.BadInput : ExitCode.Success;
        }

        var command = Array.Find(commands, known => known.Name == name) ?? throw new InputException(File.Exists(name)
            ? $"there is no command '{name}'; did you mean 'run {name}'?"
            : Help.Unknown("command", name, Array.ConvertAll(commands, known => known.Name)));
        if (!Array.Exists(rest, Help.IsAskedFor))
            return command.Execute(new ParsedArguments(command, rest));
        Help.Show(command, terminal);
        return ExitCode.Success;
    }
}
