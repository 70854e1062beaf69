using Stokesmith.Reproduction;
using Stokesmith.Runtime;

namespace Stokesmith.Tool;

/// <summary><c>stokesmith reproduce</c>.</summary>
internal static class Reproduce
{
    /// <param name="name">Null reproduces every paper.</param>
    /// <param name="folder">For the report; null writes none.</param>
    public static ExitCode Run(string? name, string? folder, int threads, Terminal terminal, CancellationToken interruption)
    {
        var papers = Papers.All.Where(paper => name is null || paper.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).ToList();
        if (name is not null && papers.Count == 0)
            throw new InputException(Help.Unknown("paper", name, [.. Papers.All.Select(paper => paper.Name)]));
        using var workers = Workers.Use(threads, interruption);
        return folder is null ? Show(papers, terminal) : Report(papers, folder, terminal);
    }

    /// <summary>Also writes the report, with as much as was computed if the reproduction ends early.</summary>
    public static ExitCode Report(IEnumerable<Paper> papers, string folder, Terminal terminal)
    {
        using var report = new PaperReport(folder);
        ExitCode? code = null;
        try
        {
            code = Show(papers.Select(report.Recording), terminal);
        }
        finally
        {
            report.Finish(complete: code is not null);
        }

        terminal.Print($"The report is {report.PagePath}");
        return code.Value;
    }

    /// <summary>Prints each table as soon as it is computed.</summary>
    public static ExitCode Show(IEnumerable<Paper> papers, Terminal terminal)
    {
        int compared = 0, missed = 0;
        foreach (var paper in papers)
        {
            terminal.Print($"{paper.Citation}\nComputed values, with the printed ones in brackets\n", Ink.Bold);
            foreach (var table in paper.Reproduce().OfType<Table>())
            {
                var text = new StringWriter { NewLine = "\n" };
                TableText.Write(table, text);
                terminal.Print(text.ToString()[..^1]);
                compared = compared + table.Entries.Count(entry => entry.IsChecked);
                missed = missed + table.Entries.Count(entry => !entry.Holds);
            }
        }

        if (missed > 0)
            terminal.Print($"{missed} of {compared} checked values leave their tolerance; they are marked with !", Ink.Red);
        else
            terminal.Print($"All {compared} checked values are within their tolerance.", Ink.Green);
        return missed > 0 ? ExitCode.Other : ExitCode.Success;
    }
}
