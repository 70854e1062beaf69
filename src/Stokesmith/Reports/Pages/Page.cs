using System.Globalization;
using Stokesmith.Flows.Settings;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;

namespace Stokesmith.Reports.Pages;

internal enum Tone { Plain, Good, Notice, Bad }

/// <summary>A page that needs no other file, and whose policy forbids the browser to fetch one.</summary>
internal sealed class Page(string title, Markup lead)
{
    public const string FileName = "report.html";

    private readonly Markup sections = new(), links = new();
    private readonly List<string> scripts = ["page.js"];

    /// <summary>Data for the scripts, which come after all that can be read.</summary>
    public Markup Data { get; } = new();

    public static string Count(int count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static Markup Badge(string text, Tone tone) => $"""<span class="badge {SettingWords.Word(tone)}">{text}</span>""";

    public static Markup Note(string text, Tone tone) => $"""<p class="note {SettingWords.Word(tone)}">{text}</p>""";

    public static Markup Figure(Markup svg) => $"<figure>{svg}</figure>\n";

    public static Markup Figures(IEnumerable<Chart> charts) =>
        $"""<div class="figures">{charts.Select(chart => Figure(ChartFigure.Of(chart)))}</div>""";

    /// <param name="rows">Each is a row's cells.</param>
    public static Markup Table(string kind, IEnumerable<string> headings, IEnumerable<Markup> rows) => $"""
        <div class="scroll"><table class="{kind}">
        <thead><tr>{headings.Select(Markup (heading) => $"<th>{heading}</th>")}</tr></thead><tbody>
        {rows.Select(Markup (row) => $"<tr>{row}</tr>\n")}</tbody></table></div>

        """;

    public void Use(params IEnumerable<string> names) => scripts.AddRange(names);

    public void Add(string id, string heading, Markup content)
    {
        links.Add($"""<a href="#{id}">{heading}</a>""");
        sections.Add($"<section id=\"{id}\"><h2>{heading}</h2>\n{content}</section>\n");
    }

    public Markup ToMarkup() => $"""
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy"
         content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{title}</title>
        <style>
        {Asset("report.css")}</style></head>
        <body><header><nav><b>Stokesmith</b>{links}</nav><h1>{title}</h1>
        {lead}</header>
        <main>{sections}</main>
        <footer>Written by Stokesmith {typeof(Page).Assembly.GetName().Version!.ToString(3)}.
        This page is one file and works offline.</footer>
        {Data}<script>
        "use strict";
        {scripts.Select(Asset)}</script></body></html>

        """;

    private static Markup Asset(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!);
        return Markup.Verbatim(reader.ReadToEnd());
    }
}
