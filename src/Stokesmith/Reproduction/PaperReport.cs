using Stokesmith.Files.Results;
using Stokesmith.Reports;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Pages;
using Stokesmith.Reports.Plane;

namespace Stokesmith.Reproduction;

/// <summary>
/// Writes papers' exhibits into a folder as they come: each figure as a file, and all of them with the tables as one page.
/// </summary>
internal sealed class PaperReport(string path) : IDisposable
{
    private readonly OutputFolder folder = OutputFolder.Claim(path, [Page.FileName]);
    private readonly List<(Paper Paper, Markup Content)> sections = [];
    private int compared, missed;

    public string PagePath => folder.PathOf(Page.FileName);

    /// <summary>The same paper, whose exhibits go into this report as they are computed.</summary>
    public Paper Recording(Paper paper) => paper with { Reproduce = () => Record(paper) };

    /// <param name="complete">False if the reproduction ended early.</param>
    public void Finish(bool complete)
    {
        var outcome = missed > 0 ? Page.Badge($"{missed} of {compared} checked values leave their tolerance", Tone.Bad)
            : Page.Badge($"all {compared} checked values are within their tolerance", complete ? Tone.Good : Tone.Plain);
        var note = complete ? null : Page.Note("The reproduction ended early, so exhibits are missing.", Tone.Bad);
        var page = new Page("Published results, recomputed", $"""
            <p class="outcome">{outcome}</p>{note}
            <p class="small">Each computed value stands over the printed one, in brackets. ✓ marks a value that is checked and holds,
            ✗ one that does not; the others are not checked. Point at a mark for its tolerance.</p>
            """);
        foreach (var (paper, content) in sections)
            page.Add(paper.Name, char.ToUpperInvariant(paper.Name[0]) + paper.Name[1..], content);
        folder.Write(Page.FileName, page.ToMarkup().WriteTo);
    }

    public void Dispose() => folder.Dispose();

    private static Markup Draw(Plot plot)
    {
        static ChartCurve Curve(Series series, int index) => new(
            series.Name, index, [.. series.Points.Select(point => new ChartPoint(point.X, point.Y))],
                series.Points.Count > 40 ? CurveStyle.Line : CurveStyle.MarkedLine);
        var chart = new Chart(plot.Title, plot.XLabel, plot.YLabel, [.. plot.Series.Select(Curve)]);
        return ChartFigure.Of(chart with { LogX = plot.Logarithmic, LogY = plot.Logarithmic });
    }

    private static Markup Cell(Entry entry)
    {
        string condition = entry is { Condition: null, Tolerance: { } tolerance }
            ? $"tolerance {ErrorText.Short(tolerance, 2)}"
            : "a condition";
        Markup mark = $"""<span class="mark {(entry.Holds ? "good" : "bad")}" title="{condition}">{(entry.Holds ? "✓" : "✗")}</span> """;
        string printed = entry.Printed is null ? "" : $"[{TableText.Number(entry.Printed)}]";
        return $"<td>{(entry.IsChecked ? mark : null)}{TableText.Number(entry.Computed)}<small>{printed}</small></td>";
    }

    private IEnumerable<Exhibit> Record(Paper paper)
    {
        Markup section = $"""<p class="citation">{paper.Citation}</p>""";
        sections.Add((paper, section));
        int figures = 0;
        foreach (var exhibit in paper.Reproduce())
        {
            var content = exhibit switch
            {
                Table table => Tabulate(table),
                Plot plot => Save(paper, "", Draw(plot), ++figures),
                _ => Picture(paper, (FlowPicture)exhibit, ++figures),
            };
            section.Add($"<h3>{exhibit.Title}</h3>\n{content}");
            yield return exhibit;
        }
    }

    private Markup Tabulate(Table table)
    {
        compared += table.Entries.Count(entry => entry.IsChecked);
        missed += table.Entries.Count(entry => !entry.Holds);
        bool remarks = table.Rows.Any(row => row.Remark is not null);
        Markup Cells(Row row)
        {
            Markup cells = $"<th>{row.Label}</th>{row.Entries.Select(Cell)}";
            for (int column = row.Entries.Length + 1; column < table.Columns.Length; column++)
                cells.Add($"<td></td>");
            return remarks ? $"""{cells}<td class="remark">{row.Remark}</td>""" : cells;
        }

        var notes = table.Notes.Select(Markup (note) => $"""<p class="small">Note: {note}</p>""");
        return $"{Page.Table("numbers", remarks ? [.. table.Columns, ""] : table.Columns, table.Rows.Select(Cells))}{notes}";
    }

    private Markup Picture(Paper paper, FlowPicture picture, int number)
    {
        if (picture.Run.Flow is not { Field: var field })
            return Page.Note($"There is no solution: {picture.Run.Message}", Tone.Bad);
        var speed = FieldFigure.Of(picture.Run.Problem, field, ShownField.Of(picture.Run)[0], streamlines: true);
        var mesh = MeshFigure.Of(field.Mesh, picture.Title);
        return $"""<div class="figures">{Save(paper, "-mesh", mesh, number)}{Save(paper, "-speed", speed, number)}</div>""";
    }

    private Markup Save(Paper paper, string suffix, Markup svg, int number)
    {
        folder.Write(FormattableString.Invariant($"{paper.Name}-{number:00}{suffix}.svg"), svg.WriteTo);
        return Page.Figure(svg);
    }
}
