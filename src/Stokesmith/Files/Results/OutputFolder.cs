using System.Diagnostics;
using System.Text;
using Stokesmith.Runtime;

namespace Stokesmith.Files.Results;

/// <summary>
/// A folder that one run writes into. Each file appears whole or not at all. A ledger in the folder lists what runs wrote there,
/// with checksums, and no other file is ever replaced or deleted. Of a team of ranks only the first touches the disk.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private const string Ledger = ".stokesmith", LedgerHeader = "Files that Stokesmith wrote here, and may replace:", AnyContent = "*";
    private const int Attempts = 4;

    // Waiting for the disk guards against a power cut, which only matters once a run is dear to repeat.
    private static readonly TimeSpan WorthSyncing = TimeSpan.FromSeconds(10);

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly List<(string Name, string Mark)> ledger = [];
    private readonly HashSet<string> written = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> spares = [];
    private readonly SortedSet<string> undeleted = new(StringComparer.Ordinal);
    private readonly List<string> created = [];
    private FileStream? guard;
    private bool hasSavedLedger;

    private OutputFolder(string path) => Path = path;

    public string Path { get; }

    /// <summary>Whether a file that cannot be replaced is written under another name. The caller then shows the warnings.</summary>
    public bool MayDivert { get; set; }

    /// <summary>Which files in the folder are out of date at present, and why.</summary>
    public IEnumerable<string> Warnings =>
    [
        .. spares.Select(pair =>
            $"{pair.Key} is out of date, because another program holds it open or has changed it; the new one is {pair.Value}"),
        .. undeleted.Where(name => !written.Contains(name) && !spares.ContainsKey(name))
            .Select(name => $"{name} is out of date, and was not deleted because another program holds it open"),
    ];

    /// <summary>Takes a folder for files of these names, and keeps other runs out of it until disposed.</summary>
    /// <param name="adopted">An internal file whose content shows that a run wrote it, even if the ledger was not copied with it.</param>
    /// <exception cref="InputException">A file of the user's is in the way, or another run has the folder.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static OutputFolder Claim(string path, IEnumerable<string> names, string? adopted = null)
    {
        var folder = new OutputFolder(path);
        try
        {
            Team.Current.OnFirst(() => folder.Take(names, adopted));
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>Why a user's name cannot be part of a file's name on every system; null if it can.</summary>
    public static string? WhyNoFileName(string name)
    {
        string stem = name.Split('.')[0].TrimEnd().ToUpperInvariant();
        return name.Any(c => char.IsControl(c) || "/\\:*?\"<>|".Contains(c)) ? "it may not contain any of / \\ : * ? \" < > |"
            : name is "" or ['.', ..] ? "it may not be empty or start with a dot"
            : Encoding.UTF8.GetByteCount(name) > 200 ? "it is too long"
            : stem is "CON" or "PRN" or "AUX" or "NUL" or ['C', 'O', 'M', >= '0' and <= '9'] or ['L', 'P', 'T', >= '0' and <= '9']
                ? "Windows reserves it"
            : null;
    }

    /// <summary>Deletes what runs wrote in a folder, and the folder too if that was all.</summary>
    public static void Vacate(string path)
    {
        if (!InputFiles.Exists(System.IO.Path.Join(path, Ledger)))
            return;
        using var folder = Claim(path, []);
        Team.Current.OnFirst(() =>
        {
            folder.Remove(_ => true);
            if (folder.ledger.Count == 0 && TryDelete(folder.PathOf(Ledger)) && new DirectoryInfo(path).LinkTarget is null)
                folder.created.Add(path);
        });
    }

    public string PathOf(string name) => System.IO.Path.Join(Path, name);

    /// <summary>Where the last <see cref="Write"/> of this name went: there, unless it was diverted.</summary>
    public string NameOf(string name) => spares.GetValueOrDefault(name, name);

    /// <param name="internalFile">Whether no user would edit it, so that it stays the run's own even when damaged.</param>
    /// <exception cref="IOException">It cannot be written; an earlier version stays as it was.</exception>
    public void Write(string name, Action<Stream> write, bool internalFile = false)
    {
        if (WhyNoFileName(name) is { } reason)
            throw new ArgumentException($"'{name}' is no file name: {reason}", nameof(name));
        Team.Current.OnFirst(() => Prepare(name, write, marks: !internalFile, (partial, mark) =>
        {
            try
            {
                Publish(partial, name, mark);
                if (spares.Remove(name, out string? earlier))
                    Remove(entry => entry.Name == earlier);
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException
                && MayDivert && System.IO.Path.Exists(PathOf(name)))
            {
                string spare = SpareFor(name);
                Publish(partial, spare, mark);
                spares[name] = spare;
            }
        }));
    }

    /// <summary>Deletes those files of earlier runs that this one did not replace, lest they pass for its own.</summary>
    public void RemoveStale(Func<string, bool> keep) =>
        Team.Current.OnFirst(() => Remove(entry => !written.Contains(entry.Name) && !keep(entry.Name)));

    /// <summary>Deletes files of this run and of earlier ones, by their names.</summary>
    public void Delete(Func<string, bool> isOutdated) => Team.Current.OnFirst(() => Remove(entry => isOutdated(entry.Name)));

    public void Dispose()
    {
        guard?.Dispose();
        guard = null;
        foreach (string folder in created)
        {
            if (Directory.Exists(folder) && Directory.GetFileSystemEntries(folder).Length == 0)
                Directory.Delete(folder);
        }
    }

    private static Fault FolderFault(string cause, string place) => new(cause, Place: place) { Option = "-o" };

    private static string Mark(Stream stream)
    {
        stream.Position = 0;
        return FormattableString.Invariant($"{stream.Length}-{Checksum.Of(stream, stream.Length):x8}");
    }

    private static bool TryDelete(string path)
    {
        try
        {
            File.Delete(path);
            return true;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void Take(IEnumerable<string> names, string? adopted)
    {
        if (string.IsNullOrWhiteSpace(Path) || Path.Contains('\0') || File.Exists(Path))
            throw new InputException([FolderFault("this cannot be the folder for the results; choose another", $"'{Path}'")]);
        Lock();
        ReadLedger();
        if (adopted is not null && !ledger.Contains((adopted, AnyContent)))
            ledger.Add((adopted, AnyContent));
        List<Fault> faults = [.. names.Select(Obstacle).OfType<Fault>()];
        if (faults.Count > 0)
            throw new InputException(faults);
    }

    private void Lock()
    {
        string path = PathOf(Ledger + ".lock");
        for (var folder = new DirectoryInfo(Path); folder is { Exists: false }; folder = folder.Parent)
            created.Add(folder.FullName);
        try
        {
            Directory.CreateDirectory(Path);
            guard = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException) when (File.Exists(path))
        {
            var busy = FolderFault("another run is writing to this folder; wait for it, or choose another", Path);
            throw new InputException([busy with { IsFolderBusy = true }]);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"cannot write to the folder {Path}: {exception.Message}", exception);
        }
    }

    private void ReadLedger()
    {
        if (!System.IO.Path.Exists(PathOf(Ledger)))
            return;
        if (!File.Exists(PathOf(Ledger)) || File.ReadAllLines(PathOf(Ledger)) is not [LedgerHeader, .. var lines])
            throw new InputException([FolderFault("no run wrote this file; move it, or choose another folder", PathOf(Ledger))]);
        foreach (string line in lines)
        {
            if (line.Split(' ', 2) is [var mark, var name] && WhyNoFileName(name) is null)
                ledger.Add((name, mark));
        }
    }

    private void SaveLedger()
    {
        string lines = string.Concat(ledger.Select(entry => $"{entry.Mark} {entry.Name}\n"));
        byte[] text = Encoding.UTF8.GetBytes($"{LedgerHeader}\n{lines}");
        Prepare(Ledger, stream => stream.Write(text), marks: false, (partial, _) => Rename(partial, Ledger));
        hasSavedLedger = true;
    }

    // A run may write a hundred thousand frames, so a new file must not cost a new ledger.
    private void AppendToLedger(string name, string mark)
    {
        using var stream = new FileStream(PathOf(Ledger), FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
        stream.Write(Encoding.UTF8.GetBytes($"{mark} {name}\n"));
        stream.Flush(flushToDisk: Stopwatch.GetElapsedTime(started) > WorthSyncing);
        ledger.Add((name, mark));
    }

    // A disk that ignores letter case shows an earlier run's Wall.csv as wall.csv, so it is the content that tells whose a file is.
    private Fault? Obstacle(string name)
    {
        var alike = ledger.FindAll(entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (!System.IO.Path.Exists(PathOf(name)) || alike.Exists(entry => Has(name, entry.Mark) != false))
            return null;
        string cause = alike.Count > 0 ? "this file was changed after a run wrote it" : "no run wrote this file";
        return FolderFault($"{cause}, so it will not be overwritten; move it, or choose another folder", PathOf(name));
    }

    // Whether a file has the content of this mark; null if another program keeps it from being read.
    private bool? Has(string name, string mark)
    {
        if (new FileInfo(PathOf(name)) is not { Exists: true, LinkTarget: null } file)
            return false;
        if (mark == AnyContent || !mark.StartsWith(FormattableString.Invariant($"{file.Length}-"), StringComparison.Ordinal))
            return mark == AnyContent;
        try
        {
            using var stream = new FileStream(file.FullName, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
            return Mark(stream) == mark;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private bool MayReplace(string name) => !System.IO.Path.Exists(PathOf(name))
        || ledger.Exists(entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase) && Has(name, entry.Mark) == true);

    private string SpareFor(string name)
    {
        for (int number = 1; ; number++)
        {
            string spare = System.IO.Path.ChangeExtension(
                name, FormattableString.Invariant($"new{number}{System.IO.Path.GetExtension(name)}"));
            if (MayReplace(spare) && (!written.Contains(spare) || spares.GetValueOrDefault(name) == spare))
                return spare;
        }
    }

    private void Remove(Predicate<(string Name, string Mark)> isStale)
    {
        foreach (var (name, mark) in ledger.FindAll(isStale))
        {
            if (Has(name, mark) is var isOurs && (isOurs is null || (isOurs == true && !TryDelete(PathOf(name)))))
                undeleted.Add(name);
        }

        if (ledger.RemoveAll(entry => !File.Exists(PathOf(entry.Name))) > 0)
            SaveLedger();
    }

    private void Publish(string partial, string name, string mark)
    {
        if (!MayReplace(name))
            throw new IOException(Obstacle(name)?.Text ?? "another program holds it open");

        // The ledger lists the old and the new content during the swap, so that a kill cannot disown the file.
        if (hasSavedLedger && !System.IO.Path.Exists(PathOf(name)) && File.Exists(PathOf(Ledger)))
        {
            AppendToLedger(name, mark);
        }
        else if (!ledger.Contains((name, mark)))
        {
            ledger.RemoveAll(old => old.Name == name && Has(name, old.Mark) == false);
            ledger.Add((name, mark));
            SaveLedger();
        }

        Rename(partial, name);
        written.Add(name);
    }

    // A virus scanner or a backup may hold a file for a moment.
    private void Rename(string partial, string name)
    {
        for (int attempt = spares.ContainsKey(name) ? Attempts : 1; ; attempt++)
        {
            try
            {
                File.Move(partial, PathOf(name), overwrite: true);
                return;
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException && attempt < Attempts)
            {
                Thread.Sleep(50 * attempt);
            }
        }
    }

    // Writes a file under a passing name, and hands that to publish with the mark of its content.
    private void Prepare(string name, Action<Stream> write, bool marks, Action<string, string> publish)
    {
        string partial = PathOf($"{Ledger}.{(name == Ledger ? "next" : "partial")}"), mark;
        try
        {
            File.Delete(partial);
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read, 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: Stopwatch.GetElapsedTime(started) > WorthSyncing);
                mark = marks ? Mark(stream) : AnyContent;
            }

            publish(partial, mark);
        }
        catch (Exception exception)
            when (exception is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" })
        {
            // .NET reports a file that exceeds the file system's size limit as an argument out of range.
            string cause = exception is ArgumentException ? "it would pass the limit on a file's size" : exception.Message.Split(" : '")[0];
            throw new IOException($"cannot write {PathOf(name)}: {cause}", exception);
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }
}
