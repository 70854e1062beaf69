using System.Text;
using Stokesmith.Files.Results;

namespace Stokesmith.Reports.Drawing;

/// <summary>What all figures share. Ink is <c>currentColor</c>, so that a dark page can change it.</summary>
internal static class Svg
{
    private const string Opening = """<svg class="stokesmith" xmlns="http://www.w3.org/2000/svg" """;

    // These are Okabe and Ito's colours, which stay apart with any colour vision.
    private static readonly string[] Colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8c6d31", "#7f7f7f"];

    public static string Colour(int index) =>
        index < Colours.Length ? Colours[index] : Oklab.Hex(0.55 + 0.08 * (index % 3), 0.12, 137.5 * index);

    public static Markup Document(double width, double height, string title, Markup content) => $"""
        {Markup.Verbatim(Opening)}xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}"
         viewBox="0 0 {width} {height}" role="img" color="#1c2430" fill="currentColor"
         font-family="Helvetica, Arial, sans-serif" font-size="12">
        <title>{title}</title><rect class="paper" width="{width}" height="{height}" fill="#fff"/>
        {content}</svg>

        """;

    /// <summary>Writes a figure whole or not at all, and replaces nothing but an earlier figure.</summary>
    /// <exception cref="InputException">The name is not that of an SVG file, or another file has it.</exception>
    public static void Save(string path, Markup figure)
    {
        if (!path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
            throw new InputException("the drawing is SVG, so its name must end in .svg", place: $"'{path}'");
        if (Path.Exists(path)
            && !(File.Exists(path) && File.ReadLines(path).FirstOrDefault("").StartsWith(Opening, StringComparison.Ordinal)))
            throw new InputException("Stokesmith did not draw this file, so it will not be overwritten; choose another name", place: path);
        string partial = $"{path}.{Environment.ProcessId}.partial";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            File.WriteAllBytes(partial, Encoding.UTF8.GetBytes(figure.ToString()));
            File.Move(partial, path, overwrite: true);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(partial))
                File.Delete(partial);
            throw new IOException($"cannot write {path}: {exception.Message.Replace(Path.GetFullPath(partial), path)}", exception);
        }
    }

    /// <summary>Enough for the text in any common sans-serif font of size 12.</summary>
    public static double Width(string text) => 7.0 * text.Length;

    /// <summary>The text, cut short if it is wider than this.</summary>
    public static string Fit(string text, double width) => Width(text) <= width ? text : $"{text[..Math.Max(1, (int)(width / 7) - 1)]}…";

    /// <summary>An id that follows from the content, so that figures on one page never mean different things by it.</summary>
    public static string Id(Markup content) => $"c{Checksum.Of(Encoding.UTF8.GetBytes(content.ToString())):x8}";
}
