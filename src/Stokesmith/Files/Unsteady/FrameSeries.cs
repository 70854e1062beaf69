using System.Diagnostics;
using System.Security;
using System.Text;
using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Files.Results;
using Stokesmith.Schemes.Primal;
using static System.FormattableString;

namespace Stokesmith.Files.Unsteady;

/// <summary>
/// <c>solution.pvd</c> and the folder of its frames, which are written as they come. The list names only whole frames of one pass: the
/// last that was finished, or the first while that is underway. Each pass has names of its own, so that one rename changes over.
/// </summary>
internal sealed class FrameSeries : IDisposable
{
    public const string Name = "solution.pvd", Subfolder = "frames";

    // The report's film gets at most so many frames, with so many numbers in all. They are in memory, and in each checkpoint.
    private const int MostStills = 120, MostNumbers = 4_000_000;

    // A list that grows is written anew no more often than this.
    private static readonly TimeSpan ListingInterval = TimeSpan.FromSeconds(2);

    private readonly OutputFolder results, folder;
    private readonly List<FrameFile> files = [];
    private readonly List<Still> stills = [];
    private int level = 1, listedLevel = 1, missing;
    private long listedAt;
    private bool isListStale;

    /// <exception cref="InputException">The folder of frames is not free.</exception>
    public FrameSeries(OutputFolder results)
    {
        this.results = results;
        folder = OutputFolder.Claim(results.PathOf(Subfolder), []);
        folder.MayDivert = true;
    }

    public IEnumerable<string> Warnings => missing == 0 ? folder.Warnings
        : folder.Warnings.Append(Invariant($"{Name} lacks {missing} frames of the resumed run, which are no longer in {Subfolder}/"));

    /// <summary>Deletes the frames of earlier runs from a folder of results that has no list of them any more.</summary>
    public static void Vacate(OutputFolder results) => OutputFolder.Vacate(results.PathOf(Subfolder));

    /// <summary>The same, to make room for this run's.</summary>
    public void Clear() => folder.Delete(_ => true);

    public void Resume(Checkpoint stored)
    {
        level = stored.Earlier.Count() + 1;
        listedLevel = Math.Max(1, stored.Levels.Count);
        files.AddRange(stored.Reel.Files.Where(file => File.Exists(folder.PathOf(file.Name))));
        missing = stored.Reel.Files.Count - files.Count;
        stills.AddRange(stored.Reel.Stills);
        isListStale = level == listedLevel;
        UpdateList();
    }

    /// <summary>A frame replaces those of its pass that have its index or a later one.</summary>
    public void Add(TimeFrame frame)
    {
        MoveTo(frame.Level);

        // The list must not name a file that is about to get another time.
        if (files.Count > 0 && files[^1].Index >= frame.Index)
        {
            files.RemoveAll(file => file.Index >= frame.Index);
            isListStale = level == listedLevel;
            UpdateList();
        }

        string name = Invariant($"level{level}_{frame.Index:D5}.vtu");
        var fields = PointField.Of(frame.Problem, frame.Flow, withStream: false);
        folder.Write(name, stream => VtuFile.WriteFrame(stream, frame.Flow, fields, frame.Time));
        files.Add(new FrameFile(frame.Index, frame.Time, folder.NameOf(name)));
        KeepForFilm(frame);
        isListStale = level == listedLevel;
        if (listedAt == 0 || Stopwatch.GetElapsedTime(listedAt) > ListingInterval)
            UpdateList();
    }

    /// <summary>What the pass of this level has handed out so far.</summary>
    public Reel ReelOf(int level)
    {
        MoveTo(level);
        return new Reel([.. files], [.. stills]);
    }

    /// <summary>Lists the frames of a finished pass, and only then deletes all others.</summary>
    public void Finish(int level)
    {
        MoveTo(level);
        listedLevel = level;
        isListStale = true;
        UpdateList();
        var listed = files.Select(file => file.Name).ToHashSet();
        folder.Delete(name => !listed.Contains(name));
    }

    public void UpdateList()
    {
        if (!isListStale)
            return;
        if (files.Count > 0)
            results.Write(Name, WriteList);
        else
            results.Delete(name => name == Name);
        listedAt = Stopwatch.GetTimestamp();
        isListStale = false;
    }

    public void Dispose() => folder.Dispose();

    private void MoveTo(int next)
    {
        if (next == level)
            return;
        level = next;
        files.Clear();
        stills.Clear();
        missing = 0;
        isListStale = false;
    }

    // The stills lie at equal distances, and the last frame is one of them. The viewer of a solid has no film.
    private void KeepForFilm(TimeFrame frame)
    {
        stills.RemoveAll(still => still.Index >= frame.Index);
        if (frame.Flow is not PrimalField { Mesh.Dimension: 2, State: var state })
            return;
        int most = Math.Min(MostStills, MostNumbers / state.Length);
        if (most > 1 && (frame.Count - 1 - frame.Index) % ((frame.Count + most - 1) / most) == 0)
            stills.Add(new Still(frame.Index, frame.Time, state));
    }

    private void WriteList(Stream stream)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        writer.Write("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n");
        foreach (var (_, time, name) in files)
        {
            string file = SecurityElement.Escape($"{Subfolder}/{name}");
            writer.Write($"<DataSet timestep=\"{CsvWriter.Number(time)}\" part=\"0\" file=\"{file}\"/>\n");
        }

        writer.Write("</Collection>\n</VTKFile>\n");
    }
}
