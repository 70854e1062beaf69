using Stokesmith.Adaptivity;
using Stokesmith.Files;
using Stokesmith.Files.Cases;
using Stokesmith.Files.Results;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Settings;
using Stokesmith.Reports.Pages;
using Stokesmith.Runtime;

namespace Stokesmith.Tool;

/// <summary><c>stokesmith run</c>.</summary>
internal sealed class RunCommand(Terminal terminal, string path, IReadOnlyList<Setting> settings)
{
    private readonly HashSet<string> warned = [];

    /// <summary>Null puts the results beside the case.</summary>
    public string? Folder { get; init; }

    public Setting? Sweep { get; init; }

    /// <summary>Null takes all cores that the process has to itself.</summary>
    public required int? Threads { get; init; }

    public required Func<CancellationToken> Interruption { get; init; }

    public bool Json { get; init; }

    public bool Quiet { get; init; }

    public bool Report { get; init; }

    public bool Resume { get; init; }

    /// <summary>All that ranks must have in common to do this run together.</summary>
    public string Work => string.Join('\n', [path, .. settings, Folder, Sweep, Report, Resume]);

    public SolverUse? UseOfPetsc() => SolverUse.Of(path, settings, Sweep);

    public ExitCode Execute()
    {
        using var workers = Workers.Use(Threads ?? Team.Current.Cores, CancellationToken.None);
        string folder = Folder ?? Path.ChangeExtension(path, ".results");
        return (Sweep is null ? RunOnce(folder) : RunSweep(folder, Sweep)).ToExitCode();
    }

    private static string Position(Checkpoint stored) =>
        stored.March is { IsUnderway: true } ? $"within level {stored.Levels.Count + 1}" : $"at level {stored.Levels.Count}";

    private RunStatus RunOnce(string folder)
    {
        using var run = Open(CaseFile.Read(path, settings), folder);
        var result = Solve(heading: null, run, guess: null);
        if (Json)
            ResultJson.Write(terminal.Output, result);
        else
            Summary.OfRun(result, folder, terminal);
        return result.Status;
    }

    private RunStatus RunSweep(string folder, Setting values)
    {
        var sweep = new Sweep(path, settings, values);
        if (Report)
            sweep.Files.AddRange(SweepReport.Files);
        var result = sweep.Run(folder, Open, Solve);
        Warn(sweep.Warnings);
        if (Json)
            result.WriteJson(terminal.Output);
        else
            Summary.OfSweep(result, folder, terminal);
        return result.Status;
    }

    private CaseRun Open(CaseFile source, string folder) => new(source, folder, Resume, Report ? new RunReport(source).Files : []);

    private RunResult Solve(string? heading, CaseRun run, FlowField? guess)
    {
        if (Team.Current.IsShared && run.Case.Problem.Method.LinearSolver != LinearSolverKind.Petsc)
            throw new InputException("on several ranks, a case that comes through a pipe must set linear_solver = \"petsc\"", place: path);
        if (heading is not null && !Quiet)
            terminal.Note(heading, Ink.Bold);
        if (run.Restart is { } restart)
            Warn([restart]);
        else if (Resume && !Quiet)
            terminal.Note(run.Resumed is { } last ? $"resuming {Position(last)}" : "no checkpoint, so the run starts afresh");
        Warn(run.Case.Problem.Warnings);
        var progress = Quiet ? null : new Progress(terminal);
        var options = new RunOptions { Threads = Workers.Count, Cancellation = Interruption(), Guess = guess };
        var result = run.Solve(progress is null ? options : options with
        {
            OnStep = progress.Step,
            OnTime = progress.Time,
            OnLevel = progress.Level,
            OnCritical = progress.Critical,
        });
        terminal.ClearStatus();
        Warn(result.Warnings);
        if (result.Status == RunStatus.Failed)
            terminal.Fail(result.Message ?? "the solver failed");
        else if (result is { Status: not RunStatus.Converged, Message: { } message } && Json)
            terminal.Note(message);
        return result;
    }

    private void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings.Where(warned.Add))
            terminal.Warn(warning);
    }
}
