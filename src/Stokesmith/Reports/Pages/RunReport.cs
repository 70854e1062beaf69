using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;
using Stokesmith.Files.Results;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Settings;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Plane;
using Stokesmith.Reports.Solid;
using Stokesmith.Runtime;
using static Stokesmith.Files.Results.ErrorText;

namespace Stokesmith.Reports.Pages;

/// <summary>The report of one run, and its figures as files.</summary>
internal sealed class RunReport(CaseFile source)
{
    private Markup[]? drawn;

    public List<ResultFile> Files =>
    [
        new(Page.FileName, (stream, result) => Drawn(result)[0].WriteTo(stream)) { Applies = _ => true },
        Figure("speed.svg", result => Drawn(result)[1]),
        Figure("pressure.svg", result => Drawn(result)[2]),
        Figure("mesh.svg", result => Drawn(result)[3]),
        Figure("convergence.svg", result => ChartFigure.Of(RunCharts.Convergence(result))) with
        {
            Applies = result => RunCharts.Convergence(result).Count > 0,
        },
        .. source.Problem.Time is null ? [] : (ResultFile[])
        [
            Figure("history.svg", result => ChartFigure.Of(HistoryCharts.Of(result))) with
            {
                Applies = result => HistoryCharts.Of(result).Count > 0,
            },
        ],
        .. source.Problem.Lines.Select((line, i) =>
            Figure($"line-{line.Name}.svg", result => ChartFigure.Of(RunCharts.Along(LineTable.Samples(result)[i], result.Problem)))),
    ];

    private string Title => string.IsNullOrWhiteSpace(source.Problem.Title) ? Path.GetFileName(source.Path) : source.Problem.Title;

    private static Markup Outcome(RunStatus status, bool hasTolerance) => status switch
    {
        RunStatus.Converged when hasTolerance => Page.Badge("every tolerance is met", Tone.Good),
        RunStatus.Converged => Page.Badge("solved, with no tolerance", Tone.Plain),
        RunStatus.Budget => Page.Badge(hasTolerance ? "a tolerance is not met" : "stopped by a budget", Tone.Bad),
        RunStatus.Failed => Page.Badge("the solver failed", Tone.Bad),
        _ => Page.Badge("interrupted", Tone.Notice),
    };

    private static ResultFile Figure(string name, Func<RunResult, Markup> draw) =>
        new(name, (stream, result) => draw(result).WriteTo(stream));

    private static Markup Lead(RunResult result)
    {
        var problem = result.Problem;
        var final = result.Flow is null ? null : result.Final;
        string steps = final?.TimeSteps is { } count ? $"{Page.Count(count)} steps of time · " : "";
        string facts = final is null ? "No mesh was finished, so there is no solution."
            : $"{problem.Equations.Word()} · {problem.Method.Scheme.Word()}, degree {final.Degree} · {Page.Count(final.Cells)} cells · "
                + $"{Page.Count(final.Unknowns)} unknowns · {steps}{Short(final.Seconds, 3)} s";
        Markup? unstable = final?.Stability?.Growing is null ? null : (Markup)$" {Page.Badge("the flow is unstable", Tone.Bad)}";
        Markup lead = $"""<p class="outcome">{Outcome(result.Status, problem.AsksForAccuracy)}{unstable} <span>{facts}</span></p>""";
        if (result is { Status: RunStatus.Budget or RunStatus.Failed, Message: { Length: > 0 } message })
            lead.Add(Page.Note(message, Tone.Bad));
        if (final is { Continuation: < 1 })
        {
            string reached = $"the continuation reached only {Short(100 * final.Continuation, 2)} % of the way to it";
            lead.Add(Page.Note($"These results are NOT those of the case: {reached}.", Tone.Bad));
        }
        else if (final is not null && result.Status is RunStatus.Failed or RunStatus.Interrupted)
        {
            lead.Add(Page.Note("These results are those of the last mesh that was finished.", Tone.Notice));
        }

        foreach (string warning in result.Warnings)
            lead.Add(Page.Note($"Warning: {warning}", Tone.Notice));
        return lead;
    }

    private static Markup Levels(RunResult result)
    {
        var levels = result.Levels;
        string? Error(LevelResult level) => level.Bound is { } bound ? $"≤ {Up(bound.Velocity)}"
            : Answers.EstimatedError(level) is { } error ? $"≈ {Up(error)}"
            : level.Estimate is { } estimate ? $"indicator {Up(estimate.Value)}"
            : null;
        Markup Row(LevelResult level, int index) => $"""
            <th>{index + 1}{(level.Continuation < 1 ? $" (continuation at {Short(100 * level.Continuation, 2)} %)" : "")}</th>
            <td>{Page.Count(level.Cells)}</td><td>{Page.Count(level.Unknowns)}</td><td>{level.Degree}</td>
            <td>{level.TimeSteps ?? level.Iterations}</td>
            <td>{Error(level)}</td>{level.Quantities.Select(Markup (quantity) => $"<td>{WithError(quantity.Value, quantity.Error)}</td>")}
            <td>{Short(level.Seconds, 3)}</td>
            """;
        var quantities = result.Final.Quantities.Select(quantity => quantity.Name);
        string work = result.Problem.Time is null ? "iterations" : "steps of time";
        string[] headings = ["level", "cells", "unknowns", "degree", work, "velocity error", .. quantities, "seconds"];
        var table = Page.Table("numbers", headings, levels.Select(Row));
        const string OneMesh = "The run used one mesh. With a tolerance it refines, and this section shows how the errors fall.";
        if (levels.Count == 1)
            return $"""<p class="small">{OneMesh}</p>{table}""";
        return $"<details><summary>All {levels.Count} levels</summary>{table}</details>";
    }

    // The page and the three pictures take nearly all of the time, so they share the threads.
    private Markup[] Drawn(RunResult result)
    {
        if (drawn is not null || result.Flow is not { Field: var field })
            return drawn ?? [PageOf(result, null).ToMarkup()];
        IFlowPictures pictures = field.Mesh.Dimension == 2 ? new PlanePictures(result) : new SolidPictures(result);
        var parts = new Markup[4];
        Workers.For(parts.Length, grain: 1, body: i => parts[i] = i switch
        {
            0 => PageOf(result, pictures).ToMarkup(),
            1 => pictures.Speed(),
            2 => pictures.Pressure(),
            _ => pictures.Cells(Title),
        });
        return drawn = parts;
    }

    private Page PageOf(RunResult result, IFlowPictures? pictures)
    {
        var page = new Page(Title, Lead(result));
        if (pictures is not null)
        {
            page.Add("answers", "Answers", new Answers(result).Write());
            if (HistoryCharts.Of(result) is { Count: > 0 } histories)
                page.Add("histories", "Histories", Page.Figures(histories));
            pictures.AddViewer(page);
            if (result.Final.Stability is { } stability)
                page.Add("stability", "Stability", StabilitySection.Of(result, stability, pictures));
            page.Add("convergence", "Convergence", $"{Page.Figures(RunCharts.Convergence(result))}{Levels(result)}");
            if (LineTable.Samples(result) is { Count: > 0 } lines)
                page.Add("lines", "Lines", Page.Figures(lines.SelectMany(samples => RunCharts.Along(samples, result.Problem))));
        }

        page.Add("case", "Case", Case());
        return page;
    }

    private Markup Case()
    {
        var content = new Markup();
        if (source.Settings.Count > 0)
        {
            string settings = string.Join('\n', source.Settings.Select(setting => $"{setting.Key} = {setting.Value}"));
            string lead = source.Text.Length == 0 ? "A program described the case as:"
                : $"{(source.Settings[0] is CodeSetting ? "A program" : "The command line")} overrode the file with:";
            content.Add($"""<p>{lead}</p><pre class="overrides">{settings}</pre>""");
        }

        if (DefaultWalls.Of(source.Problem) is { Count: > 0 } walls)
            content.Add($"<p>Walls at rest, since no condition covers them: {string.Join(", ", walls)}.</p>");
        if (InnerWalls.Remark(source.Problem.Mesh) is { } remark)
            content.Add($"<p>{remark}</p>");
        if (source.Text.Length == 0)
            return content;
        return $"""{content}<p class="file">{Path.GetFileName(source.Path)}</p><pre class="toml">{source.Text.TrimEnd()}</pre>""";
    }
}
