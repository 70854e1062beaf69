using System.Text;
using Stokesmith.Files.Cases;

namespace Stokesmith.Tool;

/// <summary>The gallery of <c>stokesmith new</c>: the files of <c>examples/</c>, which the tool carries.</summary>
internal static class Examples
{
    private const string Extension = ".toml";

    public static IEnumerable<string> Names =>
        Files.Where(file => file.EndsWith(Extension, StringComparison.Ordinal)).Select(file => file[..^Extension.Length])
            .Order(StringComparer.Ordinal);

    private static string[] Files => typeof(Examples).Assembly.GetManifestResourceNames();

    public static void List(Terminal terminal)
    {
        int width = Names.Max(name => name.Length);
        foreach (string name in Names)
        {
            var root = TomlTree.Read(Encoding.UTF8.GetString(Content(name + Extension)), name, new CaseFaults());
            terminal.Print($"{name.PadRight(width)}  {root?["title"]?.Text}");
        }

        terminal.Print("\nWrite one into the current folder with: stokesmith new EXAMPLE");
    }

    /// <summary>Writes an example with the files that it names, such as its mesh.</summary>
    public static void Write(string example, string folder, Terminal terminal)
    {
        string typed = example.ToLowerInvariant();
        string name = Names.FirstOrDefault(known => typed == known || typed == known + Extension)
            ?? throw new InputException(Help.Unknown("example", example, [.. Names]));
        string text = Encoding.UTF8.GetString(Content(name + Extension));
        var paths = Files.Where(file => text.Contains($"\"{file}\"")).Append(name + Extension)
            .Select(file => (File: file, Path: Path.Join(folder, file))).ToList();
        if (File.Exists(folder))
            throw new InputException("this is a file, not a folder", place: folder);
        if (paths.Find(entry => Path.Exists(entry.Path)).Path is { } existing)
            throw new InputException("the file exists and will not be overwritten; move it, or name another folder", place: existing);
        if (folder.Length > 0)
            Directory.CreateDirectory(folder);
        foreach (var (file, path) in paths)
            WriteWhole(path, Content(file));
        terminal.Print($"Wrote {string.Join(" and ", paths.Select(entry => entry.Path))}. Solve it with: stokesmith run {paths[^1].Path}");
    }

    private static void WriteWhole(string path, byte[] content)
    {
        string partial = $"{path}.{Path.GetRandomFileName()}";
        try
        {
            File.WriteAllBytes(partial, content);
            File.Move(partial, path, overwrite: false);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    private static byte[] Content(string file)
    {
        using var stream = typeof(Examples).Assembly.GetManifestResourceStream(file)!;
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        return content;
    }
}
