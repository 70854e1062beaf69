using Stokesmith.Files.Cases;
using Stokesmith.Files.Cases.Keys;

namespace Stokesmith.Tool;

/// <summary>The commands with their options.</summary>
/// <param name="interruption">Called before solving: from then on, Ctrl-C cancels its token and does not end the process.</param>
internal sealed class Commands(Terminal terminal, Func<CancellationToken> interruption, Job? job = null)
{
    private static readonly Operand Case = new("CASE.toml", "The case file.");
    private static readonly Option Set = new("--set", "KEY=VALUE", "Overrides one dotted key of the case; may be repeated.", Repeats: true);
    private static readonly Option Threads = new("--threads", "N", "Uses N threads instead of all cores.");

    public Command[] All => [Run(), Check(), Mesh(), New(), ReproducePaper(), Schema()];

    private static List<Setting> Settings(ParsedArguments given) => given.All(Set).ConvertAll(text => Setting.Parse(text));

    private static int ThreadCount(ParsedArguments given) => given[Threads] switch
    {
        null => Environment.ProcessorCount,
        var text when int.TryParse(text, out int count) && count is >= 1 and <= 1024 => count,
        _ => throw new InputException("the number of threads must be a whole number from 1 to 1024", place: Threads.Name),
    };

    private static Func<ParsedArguments, ExitCode> Succeeding(Action<ParsedArguments> action) => given =>
    {
        action(given);
        return ExitCode.Success;
    };

    private Command Run()
    {
        Option output = new("--output", "DIR", "The folder for the results; CASE.results by default.", "-o");
        Option sweep = new("--sweep", "KEY=A,B,...", "Runs the case with each value of one key, and writes sweep.csv.");
        Option json = new("--json", null, "Prints result.json instead of the summary.");
        Option quiet = new("--quiet", null, "Shows no progress.", "-q");
        Option noReport = new("--no-report", null, "Leaves out report.html and its figures.");
        Option resume = new("--resume", null, "Goes on from the folder's checkpoint, also to a tighter tolerance.");
        string[] examples =
        [
            "cylinder.toml",
            "cylinder.toml --set quantity.drag.tolerance=1e-9 --resume",
            "cylinder.toml --sweep fluid.viscosity=0.004,0.002,0.001 -o viscosities",
            "cylinder.toml --json --quiet --no-report",
        ];
        return new("run", "Solves a case.", [Case], [output, Set, sweep, Threads, json, quiet, noReport, resume], examples, given =>
            Execute(new RunCommand(terminal, given[0]!, Settings(given))
            {
                Folder = given[output],
                Sweep = given[sweep] is { } values ? Setting.Parse(values, sweep.Name) : null,
                Threads = given.Has(Threads) ? ThreadCount(given) : null,
                Interruption = interruption,
                Json = given.Has(json),
                Quiet = given.Has(quiet),
                Report = !given.Has(noReport),
                Resume = given.Has(resume),
            }));
    }

    private ExitCode Execute(RunCommand command) => job?.Run(command) ?? command.Execute();

    private Command Check() => new(
        "check", "Validates and describes a case without solving it.", [Case], [Set], ["cylinder.toml", "cylinder.toml --set D=0.2"],
        Succeeding(given => Descriptions.OfCase(CaseFile.Read(given[0]!, Settings(given)), terminal)));

    private Command Mesh()
    {
        Operand file = new("FILE", "A mesh of Gmsh, FreeFEM, Medit or Triangle, or a case file.");
        Option json = new("--json", null, "Prints JSON."), draw = new("--draw", "OUT.svg", "Draws the mesh with its named boundaries.");
        return new(
            "mesh", "Describes a mesh file, or the first mesh of a case.", [file], [Set, json, draw],
            ["channel.msh --draw channel.svg", "cylinder.toml --json"],
            Succeeding(given => Descriptions.OfMesh(given[0]!, Settings(given), given.Has(json), given[draw], terminal)));
    }

    private Command New()
    {
        Operand example = new("EXAMPLE", "Without it, the examples are listed.", Required: false);
        Operand folder = new("DIR", "Where to write it; the current folder by default.", Required: false);
        return new("new", "Writes a commented example case.", [example, folder], [], ["", "cylinder", "cylinder study"], Succeeding(given =>
        {
            if (given[0] is { } name)
                Examples.Write(name, given[1] ?? "", terminal);
            else
                Examples.List(terminal);
        }));
    }

    private Command ReproducePaper()
    {
        Operand paper = new("PAPER", "nakao, bernardi, gatica or araya; all by default.", Required: false);
        Option output = new("--output", "DIR", "Also writes report.html and the figures there.", "-o");
        return new(
            "reproduce", "Recomputes published tables beside the printed values.", [paper], [output, Threads], ["", "nakao -o nakao"],
            given => Reproduce.Run(given[0], given[output], ThreadCount(given), terminal, interruption()));
    }

    private Command Schema() => new(
        "schema", "Prints the JSON Schema of case files, for editors.", [], [], ["> case.schema.json"],
        Succeeding(_ => CaseSchema.Write(terminal.Output)));
}
