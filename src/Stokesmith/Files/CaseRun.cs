using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Preparation;
using Stokesmith.Files.Cases;
using Stokesmith.Files.Checkpoints;
using Stokesmith.Files.Results;
using Stokesmith.Flows.Fields;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Plane.StreamFunctions;

namespace Stokesmith.Files;

/// <summary>Solves a case into a folder, which holds a whole state of the run from the first level on.</summary>
internal sealed class CaseRun : IDisposable
{
    private readonly OutputFolder folder;
    private readonly List<ResultFile> files;
    private readonly string? spareName;
    private SortedDictionary<string, string>? identity;

    /// <summary>Takes the folder; nothing is written yet.</summary>
    /// <param name="resume">Whether to go on from the folder's checkpoint, if it has one.</param>
    /// <param name="extras">Files to write after those of every run, so that they cannot cost the results.</param>
    /// <exception cref="InputException">The folder is not free, or its checkpoint does not fit the case.</exception>
    public CaseRun(CaseFile source, string path, bool resume, IEnumerable<ResultFile> extras)
    {
        Case = source;
        files = [.. ResultFile.Of(source.Problem), .. extras];
        string checkpoint = Path.Join(path, CheckpointFile.Name);
        var stored = resume && InputFiles.Exists(checkpoint) ? CheckpointFile.Read(checkpoint, source) : null;
        var names = files.Select(file => file.Name).Append(CheckpointFile.Name);
        folder = OutputFolder.Claim(path, names, adopted: stored is null ? null : CheckpointFile.Name);
        if (stored is not null && PreparedProblem.WhyNotResumable(source.Problem, stored) is { } fault)
        {
            spareName = Team.Current.TextFromFirst(() => FreeName(path));
            Restart = $"the stored run cannot go on, because its mesh is not that of the case: {fault}; "
                + $"the run starts afresh, and the old checkpoint is kept as {spareName}";
        }
        else
        {
            Resumed = stored;
        }
    }

    public CaseFile Case { get; }

    /// <summary>Where the run will go on from; null if it starts afresh.</summary>
    public Checkpoint? Resumed { get; }

    /// <summary>Why the folder's checkpoint is set aside; null if it is not. The result repeats this among its warnings.</summary>
    public string? Restart { get; }

    /// <exception cref="InputException">A fault of the case showed before the first level was written.</exception>
    /// <exception cref="IOException">A file cannot be written; those in the folder are whole.</exception>
    public RunResult Solve(RunOptions options)
    {
        RunResult? last = null;
        folder.MayDivert = true;
        void Save(RunResult soFar)
        {
            using var phase = PhaseClock.Time("files");
            identity ??= CaseIdentity.Of(Case);
            folder.Write(CheckpointFile.Name, stream => CheckpointFile.Write(stream, soFar.Checkpoint!, identity), internalFile: true);
            Write(soFar, finished: false, first: last is null);
            last = soFar;
            options.OnLevel?.Invoke(soFar);
        }

        // The folder's ledger does not list the copy of the old checkpoint, so no later run replaces it.
        if (spareName is not null)
            Team.Current.OnFirst(() => File.Copy(folder.PathOf(CheckpointFile.Name), folder.PathOf(spareName)));
        RunResult result;
        try
        {
            var problem = Restart is null ? Case.Problem : Case.Problem with { Warnings = [Restart, .. Case.Problem.Warnings] };
            void PrepareOutput(FlowField flow) => StreamFunction.FindAhead(problem, flow);
            result = AdaptiveLoop.Run(problem, options with { OnLevel = Save, OnLastFlow = PrepareOutput, Resume = Resumed });
        }
        catch (InputException exception)
        {
            result = Case.Failed(last, exception);
        }

        // A run that is resumed or interrupted, and ends before its first level, leaves an earlier one's results as they are.
        if (last is null && Resumed is not null)
            return result with { Levels = Resumed.Levels };
        if (last is not null || result.Status != RunStatus.Interrupted || !InputFiles.Exists(folder.PathOf(CheckpointFile.Name)))
            Write(result, finished: true, first: last is null);
        return WithWarnings(result);
    }

    /// <summary>Writes the files of a run that was solved elsewhere.</summary>
    public void Store(RunResult result) => Write(result, finished: true, first: true);

    public void Dispose() => folder.Dispose();

    private static string FreeName(string path)
    {
        for (int number = 1; ; number++)
        {
            string name = FormattableString.Invariant($"checkpoint.old{number}.bin");
            if (!Path.Exists(Path.Join(path, name)))
                return name;
        }
    }

    private RunResult WithWarnings(RunResult result) => result with { Warnings = [.. result.Warnings, .. folder.Warnings] };

    private void Write(RunResult result, bool finished, bool first)
    {
        // What an earlier run left must not pass for this one's.
        bool PerLevel(string name) => name == CheckpointFile.Name || files.Exists(file => file.Name == name && file.WriteSoFar is not null);
        if (first)
            folder.RemoveStale(keep: PerLevel);
        if (finished && result.Flow is { } flow)
            PointField.PrepareTogether(result.Problem, flow.Field);
        foreach (var file in files)
        {
            if ((finished && file.Applies(result) ? file.Write : file.WriteSoFar) is { } write)
                folder.Write(file.Name, stream => write(stream, WithWarnings(result)));
        }
    }
}
