using Stokesmith.Adaptivity;
using Stokesmith.Files.Results;

namespace Stokesmith.Files.Unsteady;

/// <summary><c>history.csv</c>: each quantity and its error at the end of every step of the last pass.</summary>
internal static class HistoryTable
{
    public const string Stem = "history", Name = $"{Stem}.csv";

    public static void Write(Stream stream, RunResult result)
    {
        var quantities = result.History?.Quantities ?? [];
        List<string> titles = ["time"];
        foreach (var quantity in quantities)
        {
            string title = quantity.Name;
            while (titles.Contains(title) || titles.Contains($"{title}_error"))
                title = $"quantity.{title}";
            titles.AddRange(title, $"{title}_error");
        }

        using var csv = new CsvWriter(stream);
        csv.Row(titles.Select(CsvWriter.Text));
        var cells = new string[titles.Count];
        foreach (var (row, time) in (result.History?.Times ?? []).Index())
        {
            cells[0] = CsvWriter.Number(time);
            for (int i = 0; i < quantities.Count; i++)
            {
                cells[2 * i + 1] = CsvWriter.Number(quantities[i].Values[row]);
                cells[2 * i + 2] = CsvWriter.Number(quantities[i].Errors?[row]);
            }

            csv.Row(cells);
        }
    }
}
