using System.Diagnostics;
using System.Text;
using Stokesmith.Runtime;

namespace Stokesmith.Files.Results;

/// <summary>
/// A folder that one run writes into. Each file appears whole or not at all. A ledger in the folder lists what runs wrote there,
/// with checksums, and no other file is ever replaced or deleted.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private const string Ledger = ".stokesmith", LedgerHeader = "Files that Stokesmith wrote here, and may replace:", AnyContent = "*";

    // Waiting for the disk guards against a power cut, which only matters once a run is dear to repeat.
    private static readonly TimeSpan WorthSyncing = TimeSpan.FromSeconds(10);

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly List<(string Name, string Mark)> ledger = [];
    private readonly HashSet<string> written = [];
    private readonly List<string> created = [];
    private FileStream? guard;

    private OutputFolder(string path) => Path = path;

    public string Path { get; }

    /// <summary>Takes a folder for files of these names, and keeps other runs out of it until disposed.</summary>
    /// <param name="adopted">An internal file whose content shows that a run wrote it, even if the ledger was not copied with it.</param>
    /// <exception cref="InputException">A file of the user's is in the way, or another run has the folder.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static OutputFolder Claim(string path, IEnumerable<string> names, string? adopted = null)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0') || File.Exists(path))
            throw new InputException([FolderFault("this cannot be the folder for the results; choose another", $"'{path}'")]);
        var folder = new OutputFolder(path);
        try
        {
            folder.Lock();
            folder.ReadLedger();
            if (adopted is not null && !folder.ledger.Contains((adopted, AnyContent)))
                folder.ledger.Add((adopted, AnyContent));
            List<Fault> faults = [.. names.Select(folder.Obstacle).OfType<Fault>()];
            return faults.Count == 0 ? folder : throw new InputException(faults);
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

    public string PathOf(string name) => System.IO.Path.Join(Path, name);

    /// <param name="internalFile">Whether no user would edit it, so that it stays the run's own even when damaged.</param>
    /// <exception cref="IOException">It cannot be written; an earlier version stays as it was.</exception>
    public void Write(string name, Action<Stream> write, bool internalFile = false)
    {
        if (WhyNoFileName(name) is { } reason)
            throw new ArgumentException($"'{name}' is no file name: {reason}", nameof(name));
        Replace(name, write, beforeRenaming: stream =>
        {
            if (Obstacle(name) is { } obstacle)
                throw new IOException(obstacle.Text);

            // The ledger lists the old and the new content during the swap, so that a kill cannot disown the file.
            var entry = (name, internalFile ? AnyContent : Mark(stream));
            if (ledger.Contains(entry))
                return;
            ledger.Add(entry);
            ledger.RemoveAll(old => old.Name == name && old != entry && !Describes(old));
            SaveLedger();
        });
        written.Add(name);
    }

    /// <summary>Deletes those files of earlier runs that this one did not replace, lest they pass for its own.</summary>
    public void RemoveStale(Func<string, bool> keep)
    {
        foreach (var entry in ledger.FindAll(entry => !written.Contains(entry.Name) && !keep(entry.Name) && Describes(entry)))
            File.Delete(PathOf(entry.Name));
        if (ledger.RemoveAll(entry => !File.Exists(PathOf(entry.Name))) > 0)
            SaveLedger();
    }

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
            throw new InputException([FolderFault("another run is writing to this folder; wait for it, or choose another", Path)]);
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
        Replace(Ledger, stream => stream.Write(Encoding.UTF8.GetBytes($"{LedgerHeader}\n{lines}")));
    }

    private Fault? Obstacle(string name)
    {
        if (!System.IO.Path.Exists(PathOf(name)) || ledger.Exists(entry => entry.Name == name && Describes(entry)))
            return null;
        string cause = ledger.Exists(entry => entry.Name == name) ? "this file was changed after a run wrote it" : "no run wrote this file";
        return FolderFault($"{cause}, so it will not be overwritten; move it, or choose another folder", PathOf(name));
    }

    private bool Describes((string Name, string Mark) entry)
    {
        if (new FileInfo(PathOf(entry.Name)) is not { Exists: true, LinkTarget: null } file)
            return false;
        if (entry.Mark == AnyContent || !entry.Mark.StartsWith(FormattableString.Invariant($"{file.Length}-"), StringComparison.Ordinal))
            return entry.Mark == AnyContent;
        using var stream = new FileStream(file.FullName, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0);
        return Mark(stream) == entry.Mark;
    }

    private void Replace(string name, Action<Stream> write, Action<Stream>? beforeRenaming = null)
    {
        string partial = PathOf($"{Ledger}.{(name == Ledger ? "next" : "partial")}");
        try
        {
            File.Delete(partial);
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read, 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: Stopwatch.GetElapsedTime(started) > WorthSyncing);
                beforeRenaming?.Invoke(stream);
            }

            File.Move(partial, PathOf(name), overwrite: true);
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
