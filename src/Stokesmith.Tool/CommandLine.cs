using System.CommandLine;
using System.CommandLine.Help;
using Stokesmith.Files.Cases;
using Stokesmith.Runtime;

namespace Stokesmith.Tool;

/// <summary>The commands and their options, and the exit code of every way to fail.</summary>
/// <param name="interruption">Called before solving: from then on, Ctrl-C cancels its token and does not end the process.</param>
internal sealed class CommandLine(Terminal terminal, Func<CancellationToken> interruption)
{
    private readonly Argument<string> caseFile = new("CASE.toml") { Description = "The case file." };

    private readonly Option<string[]> set = new("--set")
    {
        Description = "Overrides one dotted key of the case; may be repeated.",
        HelpName = "KEY=VALUE",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> threads = new("--threads") { Description = "Uses N threads instead of all cores.", HelpName = "N" };

    public static ExitCode Run(string[] arguments, Terminal terminal, Func<CancellationToken> interruption)
    {
        try
        {
            return new CommandLine(terminal, interruption).Invoke(arguments);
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

    private ExitCode Invoke(string[] arguments)
    {
        var root = new Command("stokesmith", "Solves incompressible flow, and says how wrong the answer can be.")
        {
            new HelpOption(), RunCommand(), CheckCommand(), MeshCommand(), NewCommand(), ReproduceCommand(), SchemaCommand(),
        };
        if (arguments is ["--version"])
        {
            terminal.Print(typeof(CommandLine).Assembly.GetName().Version!.ToString(3));
            return ExitCode.Success;
        }

        root.Add(new Option<bool>("--version") { Description = "Shows the version." });
        arguments = arguments is ["help", .. var topic] ? [.. topic, "--help"] : arguments;
        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is HelpAction || arguments.Length == 0)
        {
            Help.Show(arguments.Length == 0 ? root.Parse(["--help"]) : parsed, terminal);
            return arguments.Length == 0 ? ExitCode.BadInput : ExitCode.Success;
        }

        return Help.WhyMisused(parsed) is { } cause
            ? throw new InputException(cause)
            : (ExitCode)parsed.Invoke(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
    }

    private Command RunCommand()
    {
        Option<string> output = new("--output", "-o")
        {
            Description = "The folder for the results; CASE.results by default.",
            HelpName = "DIR",
        };
        Option<string> sweep = new("--sweep")
        {
            Description = "Runs the case with each value of one key, and writes sweep.csv.",
            HelpName = "KEY=A,B,...",
        };
        Option<bool> json = new("--json") { Description = "Prints result.json instead of the summary." };
        Option<bool> quiet = new("--quiet", "-q") { Description = "Shows no progress." };
        Option<bool> noReport = new("--no-report") { Description = "Leaves out report.html and its figures." };
        Option<bool> resume = new("--resume") { Description = "Goes on from the folder's checkpoint, also to a tighter tolerance." };
        var command = new Command("run", "Solves a case.") { caseFile, output, set, sweep, threads, json, quiet, noReport, resume };
        command.SetAction(parsed => (int)new RunCommand(terminal, parsed.GetRequiredValue(caseFile), Settings(parsed))
        {
            Folder = parsed.GetValue(output),
            Sweep = parsed.GetValue(sweep) is { } values ? Setting.Parse(values, "--sweep") : null,
            Threads = Threads(parsed),
            Interruption = interruption,
            Json = parsed.GetValue(json),
            Quiet = parsed.GetValue(quiet),
            Report = !parsed.GetValue(noReport),
            Resume = parsed.GetValue(resume),
        }.Execute());
        return command;
    }

    private Command CheckCommand()
    {
        var command = new Command("check", "Validates and describes a case without solving it.") { caseFile, set };
        command.SetAction(parsed => Descriptions.OfCase(CaseFile.Read(parsed.GetRequiredValue(caseFile), Settings(parsed)), terminal));
        return command;
    }

    private Command MeshCommand()
    {
        Argument<string> file = new("FILE") { Description = "A mesh of Gmsh, FreeFEM, Medit or Triangle, or a case file." };
        Option<bool> json = new("--json") { Description = "Prints JSON." };
        Option<string> draw = new("--draw") { Description = "Draws the mesh with its named boundaries.", HelpName = "OUT.svg" };
        var command = new Command("mesh", "Describes a mesh file, or the first mesh of a case.") { file, set, json, draw };
        command.SetAction(parsed =>
            Descriptions.OfMesh(parsed.GetRequiredValue(file), Settings(parsed), parsed.GetValue(json), parsed.GetValue(draw), terminal));
        return command;
    }

    private Command NewCommand()
    {
        Argument<string?> example = new("EXAMPLE")
        {
            Description = "Without it, the examples are listed.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Argument<string?> folder = new("DIR")
        {
            Description = "Where to write it; the current folder by default.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("new", "Writes a commented example case.") { example, folder };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(example) is { } name)
                Examples.Write(name, parsed.GetValue(folder) ?? "", terminal);
            else
                Examples.List(terminal);
        });
        return command;
    }

    private Command ReproduceCommand()
    {
        Argument<string?> paper = new("PAPER")
        {
            Description = "nakao, bernardi, gatica or araya; all by default.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Option<string> output = new("--output", "-o") { Description = "Also writes report.html and the figures there.", HelpName = "DIR" };
        var command = new Command("reproduce", "Recomputes published tables beside the printed values.") { paper, output, threads };
        command.SetAction(parsed =>
            (int)Reproduce.Run(parsed.GetValue(paper), parsed.GetValue(output), Threads(parsed), terminal, interruption()));
        return command;
    }

    private Command SchemaCommand()
    {
        var command = new Command("schema", "Prints the JSON Schema of case files, for editors.");
        command.SetAction(_ => CaseSchema.Write(terminal.Output));
        return command;
    }

    private List<Setting> Settings(ParseResult parsed) => [.. (parsed.GetValue(set) ?? []).Select(text => Setting.Parse(text))];

    private int Threads(ParseResult parsed) => parsed.GetValue(threads) switch
    {
        null => Environment.ProcessorCount,
        var text when int.TryParse(text, out int count) && count is >= 1 and <= 1024 => count,
        _ => throw new InputException("the number of threads must be a whole number from 1 to 1024", place: "--threads"),
    };
}
