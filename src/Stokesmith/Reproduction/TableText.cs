using System.Globalization;

namespace Stokesmith.Reproduction;

/// <summary>A table as plain text: each computed value, then the printed one in brackets, and ! if it leaves its tolerance.</summary>
internal static class TableText
{
    public static void Write(Table table, TextWriter output)
    {
        string[][] lines = [table.Columns, .. table.Rows.Select(row => (string[])[row.Label, .. row.Entries.Select(Format)])];
        int Width(int column) => lines.Max(line => column < line.Length ? line[column].Length : 0);
        output.WriteLine(table.Title);
        for (int i = 0; i < lines.Length; i++)
        {
            string cells = string.Join("  ", lines[i].Select((cell, column) => cell.PadRight(Width(column))));
            output.WriteLine($"  {cells}  {(i > 0 ? table.Rows[i - 1].Remark : null)}".TrimEnd());
        }

        foreach (string note in table.Notes)
            output.WriteLine($"  Note: {note}");
        output.WriteLine();
    }

    public static string Number(double? value) =>
        value?.ToString(value == Math.Round(value.Value) && Math.Abs(value.Value) < 1e9 ? "0" : "g6", CultureInfo.InvariantCulture) ?? "-";

    private static string Format(Entry entry) =>
        Number(entry.Computed) + (entry.Printed is null ? "" : $" [{Number(entry.Printed)}]") + (entry.Holds ? "" : " !");
}
