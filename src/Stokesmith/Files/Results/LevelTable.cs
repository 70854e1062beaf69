using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Stability;
using Stokesmith.Flows.Settings;

namespace Stokesmith.Files.Results;

/// <summary>Levels as the rows of a CSV file: <c>levels.csv</c>, and the table of a sweep.</summary>
internal static class LevelTable
{
    public static void Write(Stream stream, RunResult result) =>
        Write(stream, ["level"], [.. result.Levels.Select((level, i) => new TableLine([CsvWriter.Number(i + 1)], level))]);

    /// <param name="leading">The names of the columns that come first, for which each row brings its own cells.</param>
    public static void Write(Stream stream, string[] leading, IReadOnlyList<TableLine> rows)
    {
        var columns = Columns([.. rows.Select(row => row.Level).OfType<LevelResult>()], leading);
        using var csv = new CsvWriter(stream);
        csv.Row(leading.Concat(columns.Select(column => column.Name)).Select(CsvWriter.Text));
        foreach (var (cells, level) in rows)
            csv.Row(cells.Concat(columns.Select(column => level is null ? "" : column.Cell(level))));
    }

    private static List<Column> Columns(List<LevelResult> levels, string[] leading)
    {
        var columns = new List<Column>();
        void Add(string name, Func<LevelResult, double?> value, bool always = false)
        {
            if (always || levels.Exists(level => value(level) is not null))
                columns.Add(new Column(name, level => CsvWriter.Number(value(level))));
        }

        void AddNamed(string prefix, Func<LevelResult, IReadOnlyDictionary<string, double>?> values)
        {
            foreach (string name in levels.SelectMany(level => values(level)?.Keys ?? []).Distinct())
                Add(prefix + name, level => values(level)?.TryGetValue(name, out double value) == true ? value : null);
        }

        Add("vertices", level => level.Vertices, always: true);
        Add("cells", level => level.Cells, always: true);
        Add("unknowns", level => level.Unknowns, always: true);
        Add("degree", level => level.Degree, always: true);
        Add("iterations", level => level.Iterations, always: true);
        Add("time_steps", level => level.TimeSteps);
        Add("period", level => level.Period);
        Add("seconds", level => level.Seconds, always: true);
        Add("velocity_norm", level => level.VelocityNorm, always: true);
        Add("estimate", level => level.Estimate?.Value, always: true);
        AddNamed("estimate_", level => level.Estimate?.Parts);
        Add("bound_velocity", level => level.Bound?.Velocity);
        Add("bound_pressure", level => level.Bound?.Pressure);
        Add("error_velocity_h1", level => level.Error?.VelocityH1);
        Add("error_velocity_l2", level => level.Error?.VelocityL2);
        Add("error_pressure_l2", level => level.Error?.PressureL2);
        AddNamed("error_", level => level.Error?.Others);
        Add("error_over_tolerance", level => level.ErrorOverTolerance);
        if (levels.Exists(level => level.Continuation < 1))
            Add("continuation", level => level.Continuation);
        foreach (string name in levels.SelectMany(level => level.Quantities).Select(quantity => quantity.Name).Distinct())
            AddQuantity(columns, name, leading, levels);
        if (levels.Exists(level => level.Stability is not null))
            columns.Add(new Column("stability.verdict", level => level.Stability?.Verdict.Word() ?? ""));
        static ModeResult? Leading(LevelResult level) => level.Stability?.Modes is [var first, ..] ? first : null;
        Add("stability.growth", level => Leading(level)?.Growth);
        Add("stability.angular_frequency", level => Leading(level)?.AngularFrequency);
        Add("stability.error", level => Leading(level)?.Error);
        Add("stability.critical.value", level => level.Stability?.Critical?.Value);
        Add("stability.critical.error", level => level.Stability?.Critical?.Error);
        return columns;
    }

    private static void AddQuantity(List<Column> columns, string name, string[] leading, List<LevelResult> levels)
    {
        QuantityResult? Of(LevelResult level) => level.Quantities.FirstOrDefault(quantity => quantity.Name == name);
        bool hasTime = levels.Exists(level => Of(level)?.Time is not null);
        string[] endings = hasTime ? ["", "_error", "_kind", "_time"] : ["", "_error", "_kind"];
        string title = name;
        while (leading.Contains(title) || columns.Exists(column => endings.Any(ending => column.Name == title + ending)))
            title = $"quantity.{title}";
        columns.Add(new Column(title, level => CsvWriter.Number(Of(level)?.Value)));
        columns.Add(new Column($"{title}_error", level => CsvWriter.Number(Of(level)?.Error)));
        columns.Add(new Column($"{title}_kind", level => Of(level)?.KindWord() ?? ""));
        if (hasTime)
            columns.Add(new Column($"{title}_time", level => CsvWriter.Number(Of(level)?.Time)));
    }

    public sealed record TableLine(string[] Cells, LevelResult? Level);

    private sealed record Column(string Name, Func<LevelResult, string> Cell);
}
