using Stokesmith.Adaptivity;

namespace Stokesmith.Reproduction;

/// <summary>One table or figure of a paper, recomputed.</summary>
internal abstract record Exhibit(string Title);

/// <summary>A computed value, beside the printed one if there is one.</summary>
/// <param name="Tolerance">The absolute difference allowed; null where the two are known to differ, or the paper prints none.</param>
internal sealed record Entry(double? Computed, double? Printed = null, double? Tolerance = null)
{
    /// <summary>For a value that has to meet a condition other than being near the printed one.</summary>
    public bool? Condition { get; init; }

    public bool IsChecked => Tolerance is not null || Condition is not null;

    public bool Holds => Condition ?? (Tolerance is null || Math.Abs((Computed - Printed) ?? double.NaN) <= Tolerance);

    public static implicit operator Entry(double? computed) => new(computed);

    public static Entry Relative(double computed, double printed, double tolerance) =>
        new(computed, printed, tolerance * Math.Abs(printed));
}

internal sealed record Row(string Label, params Entry[] Entries)
{
    public string? Remark { get; init; }
}

/// <param name="Columns">The heading of the labels, then one for each entry.</param>
/// <param name="Notes">A line on each known difference from the print.</param>
internal sealed record Table(string Title, string[] Columns, IReadOnlyList<Row> Rows, params string[] Notes) : Exhibit(Title)
{
    public IEnumerable<Entry> Entries => Rows.SelectMany(row => row.Entries);
}

internal sealed record Series(string Name, IReadOnlyList<(double X, double Y)> Points);

/// <summary>Curves, such as errors against unknowns. Only a report shows them.</summary>
internal sealed record Plot(string Title, string XLabel, string YLabel, IReadOnlyList<Series> Series, bool Logarithmic = true)
    : Exhibit(Title);

/// <summary>A run's last mesh and flow. Only a report shows it.</summary>
internal sealed record FlowPicture(string Title, RunResult Run) : Exhibit(Title);
