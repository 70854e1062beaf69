namespace Stokesmith.Tool;

/// <summary>Rows of text in columns.</summary>
internal static class TextColumns
{
    public static string Count(int count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static void Print(Terminal terminal, List<string[]> rows)
    {
        var widths = new int[rows.Count == 0 ? 0 : rows.Max(row => row.Length)];
        foreach (string[] row in rows)
        {
            for (int i = 0; i < row.Length - 1; i++)
                widths[i] = Math.Max(widths[i], row[i].Length);
        }

        foreach (string[] row in rows)
            terminal.Print($"  {string.Join("   ", row.Select((cell, i) => cell.PadRight(widths[i])))}".TrimEnd());
    }
}
