using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Files.Results;
using Stokesmith.Files.Unsteady;
using Stokesmith.Flows.Fields;
using Stokesmith.Runtime;

namespace Stokesmith.Files;

/// <summary>A case with each of several values of one key. Every run has a folder of its own, and starts from the flow before it.</summary>
internal sealed class Sweep
{
    private readonly string key;
    private readonly List<(string Value, string Folder, CaseFile Case)> runs = [];

    /// <summary>Reads the case with every value, so that a bad one is refused before anything is solved.</summary>
    /// <param name="values">The key, and its values with commas between them.</param>
    public Sweep(string path, IReadOnlyList<Setting> settings, Setting values)
    {
        key = values.Key;
        List<Fault> faults = [];
        var list = Setting.SplitList(values.Value);
        if (list.Contains(""))
            throw new InputException("write KEY=VALUE,VALUE,..., as in fluid.viscosity=0.01,0.005", place: $"{values.Option} {values}");
        var text = CaseFile.ReadText(path);
        foreach (string value in list)
        {
            try
            {
                runs.Add((value, FolderName(runs.Count, value), CaseFile.Parse(text, path, [.. settings, values with { Value = value }])));
            }
            catch (InputException exception)
            {
                faults.AddRange(exception.Faults.Except(faults).ToList());
            }
        }

        if (faults.Count > 0)
            throw new InputException(faults);
    }

    /// <summary>The files that describe the whole sweep.</summary>
    public List<(string Name, Action<Stream, SweepResult> Write)> Files { get; } =
        [("sweep.csv", (stream, result) => result.WriteCsv(stream)), ("sweep.json", (stream, result) => result.WriteJson(stream))];

    /// <summary>Says which of those files had to be written under another name.</summary>
    public List<string> Warnings { get; } = [];

    /// <param name="open">Takes a folder for a case.</param>
    /// <param name="solve">Solves one value's case, from a guess if there is one.</param>
    public SweepResult Run(string path, Func<CaseFile, string, CaseRun> open, Func<string, CaseRun, FlowField?, RunResult> solve)
    {
        using var folder = OutputFolder.Claim(path, Files.Select(file => file.Name));
        folder.MayDivert = true;
        foreach (var run in runs)
            open(run.Case, folder.PathOf(run.Folder)).Dispose();
        var points = new List<SweepPoint>();
        var guess = default(FlowField);
        var sweep = new SweepResult(key, runs[0].Case.Problem.Title, points)
        {
            AsksForStability = runs.Exists(run => run.Case.Problem.Stability is { Modes: not null } or { Critical: not null }),
        };
        foreach (var (value, name, source) in runs)
        {
            using var run = open(source, folder.PathOf(name));
            var result = solve($"{key} = {value}", run, guess);
            points.Add(new SweepPoint(value, name, result.Status, result.Message, result.Levels.Count > 0 ? result.Final : null));
            guess = result.Status == RunStatus.Failed ? guess : result.Flow?.Field;
            foreach (var file in Files)
                folder.Write(file.Name, stream => file.Write(stream, sweep));
            if (result.Status == RunStatus.Interrupted)
                break;
        }

        folder.RemoveStale(_ => false);
        FrameSeries.Vacate(folder);
        Warnings.AddRange(folder.Warnings);
        return sweep;
    }

    private static string FolderName(int index, string value) => $"{index + 1:00}_"
        + string.Concat(value.Take(40).Select(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '+' ? c : '_')).TrimEnd('.');
}
