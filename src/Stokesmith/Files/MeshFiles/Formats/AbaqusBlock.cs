using System.Text;

namespace Stokesmith.Files.MeshFiles.Formats;

/// <summary>A keyword line of an Abaqus input file, and where its data lines start.</summary>
/// <param name="Keyword">In capitals, without its star and without spaces.</param>
internal sealed record AbaqusBlock(string Keyword, Dictionary<string, string> Parameters, int Offset, int Data)
{
    /// <summary>The name of the part that it lies in, if any.</summary>
    public string? Part { get; init; }

    /// <summary>Whether it lies in the assembly, and in none of its instances.</summary>
    public bool IsOfAssembly { get; init; }

    public string? this[string parameter] => Parameters.GetValueOrDefault(parameter);

    public static List<AbaqusBlock> Index(Scanner scanner)
    {
        var blocks = new List<AbaqusBlock>();
        string? part = null;
        bool isOfAssembly = false;
        while (true)
        {
            while (NextData(scanner))
                scanner.RestOfLine();
            if (scanner.AtEnd)
                return blocks;
            var block = ReadKeyword(scanner);
            part = block.Keyword switch { "PART" => block["NAME"] ?? "", "ENDPART" => null, _ => part };
            isOfAssembly = block.Keyword is "ASSEMBLY" or "ENDINSTANCE" || (isOfAssembly && block.Keyword != "INSTANCE");
            blocks.Add(block with { Part = part, IsOfAssembly = isOfAssembly });
        }
    }

    /// <summary>Moves past comments to the next data line; false if a keyword or the end comes first.</summary>
    public static bool NextData(Scanner scanner)
    {
        while (scanner.Peek() == '*' && scanner.Rest.StartsWith("**"u8))
            scanner.RestOfLine();
        return scanner.Peek() is not ('*' or -1);
    }

    /// <summary>The values of a line that are not empty. Commas part them, unless they stand in quotes.</summary>
    public static List<string> Fields(string line)
    {
        var fields = new List<string>();
        var field = new StringBuilder();
        bool isQuoted = false;
        foreach (char next in line)
        {
            if (next == '"')
                isQuoted = !isQuoted;
            else if (next == ',' && !isQuoted)
                Close();
            else
                field.Append(next);
        }

        Close();
        return fields;

        void Close()
        {
            if (field.ToString().Trim() is { Length: > 0 } text)
                fields.Add(text);
            field.Clear();
        }
    }

    private static AbaqusBlock ReadKeyword(Scanner scanner)
    {
        int offset = scanner.Position;
        string line = scanner.RestOfLineAsText();
        var fields = Fields(line);

        // After a comma at its end the line goes on in the next, unless that is plainly data.
        while (line.TrimEnd().EndsWith(',') && NextData(scanner) && char.IsAsciiLetter((char)scanner.Peek()))
        {
            int next = scanner.Position;
            line = scanner.RestOfLineAsText();
            if (!line.Contains('=') && Fold(line) is not ("GENERATE" or "INTERNAL"))
            {
                scanner.Position = next;
                break;
            }

            fields.AddRange(Fields(line));
        }

        var parameters = new Dictionary<string, string>();
        foreach (string[] pair in fields.Skip(1).Select(field => field.Split('=', 2)))
            parameters[Fold(pair[0])] = pair.Length == 2 ? pair[1].Trim() : "";
        return new(Fold(fields[0])[1..], parameters, offset, scanner.Position);
    }

    private static string Fold(string word) => string.Concat(word.Where(c => !char.IsWhiteSpace(c))).ToUpperInvariant();
}
