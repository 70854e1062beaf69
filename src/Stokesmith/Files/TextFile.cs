using System.Text;
using System.Text.Unicode;
using Stokesmith.Runtime;

namespace Stokesmith.Files;

/// <summary>Reads text as editors save it: UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or a legacy code page.</summary>
internal static class TextFile
{
    /// <summary>The text of a file, with every line end as \n.</summary>
    /// <exception cref="InputException">The file is missing, unreadable, too large or no text.</exception>
    public static string Read(string path) => Open(path).Text;

    /// <inheritdoc cref="Read"/>
    public static DecodedText Open(string path)
    {
        var bytes = ToNarrow(ReadBytes(path, Limits.TextFileBytes)).Span;
        string text = Clean(Decode(bytes));
        return text.Contains('\0') ? throw Refuse(path, "this is not a text file") : new(text, Utf8.IsValid(bytes) ? [] : NotUtf8(bytes));
    }

    /// <summary>The text without the marks that editors put at its ends, and with every line end as \n.</summary>
    public static string Clean(string text)
    {
        // The TOML parser refuses U+FFFD, which stands for a letter that could not be decoded, even in a title.
        text = text.TrimStart('\uFEFF').TrimEnd('\u001A', '\0').Replace('\uFFFD', '?');
        return text.Contains('\r') ? text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n') : text;
    }

    /// <summary>All bytes of a file or a pipe, of which there may be at most <paramref name="limit"/>.</summary>
    public static ReadOnlyMemory<byte> ReadBytes(string path, int limit) => Team.Current.FromFirst(() => ReadFromDisk(path, limit));

    /// <summary>Drops a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. Other bytes stay as they are.</summary>
    public static ReadOnlyMemory<byte> ToNarrow(ReadOnlyMemory<byte> bytes)
    {
        if (WideEncoding(bytes.Span) is { } wide)
            bytes = Encoding.UTF8.GetBytes(wide.GetString(bytes.Span));
        while (bytes.Span is [0xEF, 0xBB, 0xBF, ..])
            bytes = bytes[3..];
        return bytes;
    }

    /// <summary>Decodes each line as UTF-8 if it is mostly that, and else as Windows-1252, which gives every byte a meaning.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
            return Encoding.UTF8.GetString(bytes);
        var text = new StringBuilder();
        while (!bytes.IsEmpty)
        {
            var line = bytes.IndexOfAny("\r\n"u8) is >= 0 and var end ? bytes[..(end + 1)] : bytes;
            string utf8 = Encoding.UTF8.GetString(line);
            int invalid = utf8.Count(c => c == '\uFFFD');
            text.Append(invalid == 0 || 2 * invalid < utf8.Count(c => c > '\u007F') ? utf8 : DecodeLegacy(line));
            bytes = bytes[line.Length..];
        }

        return text.ToString();
    }

    private static ReadOnlyMemory<byte> ReadFromDisk(string path, int limit)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            long length = stream.CanSeek ? stream.Length : 0;
            for (var bytes = Array.Empty<byte>(); length <= limit;)
            {
                int filled = bytes.Length;
                Array.Resize(ref bytes, (int)Math.Min(limit + 1L, Math.Max(length + 1, 2L * filled)));
                length = filled + stream.ReadAtLeast(bytes.AsSpan(filled), bytes.Length - filled, throwOnEndOfStream: false);
                if (length < bytes.Length)
                    return bytes.AsMemory(0, (int)length);
            }

            throw Refuse(path, $"the file is larger than the limit of {limit / 1_000_000} MB");
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Refuse(path, WhyUnreadable(path, exception));
        }
    }

    // The numbers of the lines that are not UTF-8. Latin-1 turns each byte into one character and back.
    private static List<int> NotUtf8(ReadOnlySpan<byte> bytes)
    {
        string[] lines = Clean(Encoding.Latin1.GetString(bytes)).Split('\n');
        return [.. Enumerable.Range(1, lines.Length).Where(number => !Utf8.IsValid(Encoding.Latin1.GetBytes(lines[number - 1])))];
    }

    // The five bytes that the code page leaves unassigned come out as control characters, which parsers refuse.
    private static string DecodeLegacy(ReadOnlySpan<byte> line) =>
        string.Concat(CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(line)
            .Select(c => c is >= '\u0080' and <= '\u009F' ? '\uFFFD' : c));

    private static Encoding? WideEncoding(ReadOnlySpan<byte> bytes)
    {
        switch (bytes)
        {
            case [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, >= 9, 0, 0, 0, ..]:
                return Encoding.UTF32;
            case [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, 0, 0, 0, not 0, 0, 0, 0, >= 9, ..]:
                return new UTF32Encoding(bigEndian: true, byteOrderMark: false);
            case [0xFF, 0xFE, ..]:
                return Encoding.Unicode;
            case [0xFE, 0xFF, ..]:
                return Encoding.BigEndianUnicode;
        }

        // UTF-16 without a byte-order mark shows in its ASCII characters. Each has one zero byte, which is nearly always on the same side.
        int pairs = Math.Min(bytes.Length, 1024) / 2, little = 0, big = 0;
        for (int i = 0; i < pairs; i++)
        {
            if (bytes[2 * i] == 0 && bytes[2 * i + 1] == 0)
                return null;
            little += bytes[2 * i + 1] == 0 ? 1 : 0;
            big += bytes[2 * i] == 0 ? 1 : 0;
        }

        return 10 * Math.Abs(little - big) <= pairs ? null : little > big ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private static string WhyUnreadable(string path, Exception exception) => exception switch
    {
        _ when Directory.Exists(path) => "this is a folder, not a file",
        FileNotFoundException when SimilarFile(path) is { } similar => $"the file does not exist; did you mean '{similar}'?",
        FileNotFoundException or DirectoryNotFoundException => "the file does not exist",
        UnauthorizedAccessException => "there is no permission to read the file",
        ArgumentException => "this is not a valid file name",
        _ => $"the file cannot be read: {exception.Message}",
    };

    private static string? SimilarFile(string path)
    {
        var folder = new FileInfo(path).Directory;
        var options = new EnumerationOptions { IgnoreInaccessible = true };
        var names = folder is { Exists: true } ? folder.EnumerateFiles("*", options).Take(1000).Select(file => file.Name) : [];
        string extension = Path.GetExtension(path);
        return Spelling.Nearest(Path.GetFileName(path), names.Where(name => name.Contains(extension, StringComparison.OrdinalIgnoreCase)));
    }

    private static InputException Refuse(string path, string cause) => new([new Fault(cause, Place: path)]);
}
