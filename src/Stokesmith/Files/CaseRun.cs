using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Preparation;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Files.Cases;
using Stokesmith.Files.Checkpoints;
using Stokesmith.Files.Results;
using Stokesmith.Files.Unsteady;
using Stokesmith.Flows.Fields;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Plane.StreamFunctions;

namespace Stokesmith.Files;

/// <summary>Solves a case into a folder, which holds a whole state of the run from its first level, frame or checkpoint on.</summary>
internal sealed class CaseRun : IDisposable
{
    private readonly OutputFolder folder;
    private readonly List<ResultFile> files;
    private readonly FrameSeries? frames;
    private readonly string? spareName;
    private bool hasCleared;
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
        bool hasFrames = source.Problem.Time is { Frames: > 0 };
        names = hasFrames ? names.Append(FrameSeries.Name) : names;
        folder = OutputFolder.Claim(path, names, adopted: stored is null ? null : CheckpointFile.Name);
        try
        {
            frames = hasFrames ? new FrameSeries(folder) : null;
        }
        catch
        {
            folder.Dispose();
            throw;
        }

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

    /// <exception cref="InputException">A fault of the case showed before anything was written.</exception>
    /// <exception cref="IOException">A file cannot be written; those in the folder are whole.</exception>
    public RunResult Solve(RunOptions options)
    {
        RunResult? last = null;
        var reel = Reel.Empty;
        folder.MayDivert = true;
        void Save(RunResult soFar)
        {
            using var phase = PhaseClock.Time("files");
            WriteCheckpoint(soFar.Checkpoint!);
            frames?.Finish(soFar.Levels.Count);
            reel = frames?.ReelOf(soFar.Levels.Count) ?? Reel.Empty;
            Write(WithReel(soFar, reel), finished: false, first: last is null);
            last = soFar;
            options.OnLevel?.Invoke(soFar);
        }

        // The folder's ledger does not list the copy of the old checkpoint, so no later run replaces it.
        if (spareName is not null)
            Team.Current.OnFirst(() => File.Copy(folder.PathOf(CheckpointFile.Name), folder.PathOf(spareName)));
        if (Resumed is not null)
            frames?.Resume(Resumed);
        RunResult result;
        try
        {
            var problem = Restart is null ? Case.Problem : Case.Problem with { Warnings = [Restart, .. Case.Problem.Warnings] };
            void PrepareOutput(FlowField flow) => StreamFunction.FindAhead(problem, flow);
            result = AdaptiveLoop.Run(problem, options with
            {
                OnLevel = Save,
                OnLastFlow = problem.Time is null ? PrepareOutput : null,
                OnFrame = frames is null ? null : WriteFrame,
                OnCheckpoint = WriteWithinPass,
                Resume = Resumed,
            });
        }
        catch (InputException exception)
        {
            result = Case.Failed(last ?? (hasCleared ? Begun() : null), exception);
        }

        frames?.UpdateList();
        result = WithReel(result, reel);

        // A run that is resumed or interrupted, and ends before its first level, leaves an earlier one's results as they are.
        // But a resumed pass in time may end a run for good, which result.json then has to say.
        if (last is null && Resumed is not null)
        {
            result = WithWarnings(result with { Levels = Resumed.Levels });
            if (Resumed.March is { IsUnderway: true } && result.Status != RunStatus.Interrupted)
                folder.Write(ResultJson.Name, stream => ResultJson.Write(stream, result));
            return result;
        }

        bool hasWritten = last is not null || hasCleared;
        if (hasWritten || result.Status != RunStatus.Interrupted || !InputFiles.Exists(folder.PathOf(CheckpointFile.Name)))
            Write(result, finished: true, first: last is null);
        return WithWarnings(result);
    }

    /// <summary>Writes the files of a run that was solved elsewhere.</summary>
    /// <param name="lastFrames">Those of its last level.</param>
    public void Store(RunResult result, IReadOnlyList<TimeFrame> lastFrames)
    {
        if (frames is not null && result.Levels.Count > 0)
        {
            ClearOnce();
            foreach (var frame in lastFrames)
                frames.Add(frame);
            frames.Finish(result.Levels.Count);
            result = WithReel(result, frames.ReelOf(result.Levels.Count));
        }

        Write(result, finished: true, first: true);
    }

    public void Dispose()
    {
        frames?.Dispose();
        folder.Dispose();
    }

    private static RunResult WithReel(RunResult result, Reel reel) =>
        result.History is { } history ? result with { History = history with { Reel = reel } } : result;

    private static string FreeName(string path)
    {
        for (int number = 1; ; number++)
        {
            string name = FormattableString.Invariant($"checkpoint.old{number}.bin");
            if (!Path.Exists(Path.Join(path, name)))
                return name;
        }
    }

    private RunResult WithWarnings(RunResult result) =>
        result with { Warnings = [.. result.Warnings, .. folder.Warnings, .. frames?.Warnings ?? []] };

    private RunResult Begun() => new(Case.Problem, RunStatus.Interrupted, [], Flow: null) { Warnings = Case.Problem.Warnings };

    // A new run in time writes long before its first level ends, so all that an earlier run left goes first: the list before its frames.
    private void ClearOnce()
    {
        if (hasCleared || Resumed is not null || Case.Problem.Time is null)
            return;
        hasCleared = true;
        folder.RemoveStale(keep: _ => false);
        frames?.Clear();
        Write(Begun(), finished: false, first: true);
    }

    private void WriteFrame(TimeFrame frame)
    {
        using var phase = PhaseClock.Time("files");
        ClearOnce();
        frames!.Add(frame);
    }

    private void WriteWithinPass(Checkpoint checkpoint)
    {
        using var phase = PhaseClock.Time("files");
        WriteCheckpoint(checkpoint);
        frames?.UpdateList();
    }

    private void WriteCheckpoint(Checkpoint checkpoint)
    {
        ClearOnce();
        identity ??= CaseIdentity.Of(Case);
        if (frames is not null)
            checkpoint = checkpoint with { Reel = frames.ReelOf(checkpoint.Earlier.Count() + 1) };
        folder.Write(CheckpointFile.Name, stream => CheckpointFile.Write(stream, checkpoint, identity), internalFile: true);
    }

    private void Write(RunResult result, bool finished, bool first)
    {
        // What an earlier run left must not pass for this one's.
        bool PerLevel(string name) => name == CheckpointFile.Name || files.Exists(file => file.Name == name && file.WriteSoFar is not null);
        if (first)
        {
            folder.RemoveStale(keep: PerLevel);
            if (frames is null)
                FrameSeries.Vacate(folder);
            else if (!hasCleared && Resumed is null)
                frames.Clear();
        }

        if (finished && result.Flow is { } flow)
            PointField.PrepareTogether(result.FinalProblem, flow.Field);
        foreach (var file in files)
        {
            if ((finished && file.Applies(result) ? file.Write : file.WriteSoFar) is { } write)
                folder.Write(file.Name, stream => write(stream, WithWarnings(result)));
        }
    }
}
