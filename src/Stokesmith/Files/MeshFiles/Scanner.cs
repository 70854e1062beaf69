using System.Buffers.Binary;
using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text.Unicode;
using Stokesmith.Runtime;

namespace Stokesmith.Files.MeshFiles;

/// <summary>Reads the words and numbers of a mesh file, as text or binary, and turns an offset into a place for messages.</summary>
internal sealed class Scanner
{
    private const double LargestCoordinate = 1e100;

    private readonly byte[] bytes;
    private readonly int first, end;
    private int position, records;
    private bool hasBinaryParts;

    public Scanner(string path, ReadOnlyMemory<byte> content)
    {
        MemoryMarshal.TryGetArray(TextFile.ToNarrow(content), out var segment);
        Path = path;
        bytes = segment.Array!;
        first = segment.Offset;
        end = segment.Offset + segment.Count;
        Last = position = first;
    }

    public string Path { get; }

    /// <summary>The offset of what was read last.</summary>
    public int Last { get; private set; }

    /// <summary>The offset of what is read next.</summary>
    public int Position { get => position; set => position = value; }

    /// <summary>The character that starts a comment, if the format has one.</summary>
    public char? CommentMark { get; set; }

    /// <summary>A character that parts words as a space does.</summary>
    public char Separator { get; set; } = ' ';

    /// <summary>Whether numbers are read as binary.</summary>
    public bool IsBinary { get; private set; }

    /// <summary>The first text that was not UTF-8, as it was read; null if there was none.</summary>
    public string? GuessedText { get; private set; }

    public bool SwapsBytes { get; set; }

    /// <summary>The length of a binary <see cref="Size"/>.</summary>
    public int SizeBytes { get; set; } = 8;

    public ReadOnlySpan<byte> Rest => bytes.AsSpan(position, end - position);

    public bool AtEnd => Peek() < 0;

    public bool EndsWithSpace => end > first && IsSpace(bytes[end - 1]);

    /// <summary>Whether nothing but spaces or a comment is left on this line.</summary>
    public bool AtLineEnd
    {
        get
        {
            while (position < end && IsSpace(bytes[position]) && bytes[position] is not ((byte)'\n' or (byte)'\r'))
                position++;
            return position == end || IsSpace(bytes[position]) || bytes[position] == CommentMark;
        }
    }

    public static Scanner Open(string path) => new(path, TextFile.ReadBytes(path, Limits.MeshFileBytes));

    public void Rewind() => position = first;

    /// <summary>Whether exactly this many spaces lie between the start of the line and what is read next.</summary>
    public bool IsIndentedBy(int spaces) =>
        bytes.AsSpan(first, position - first) is var before && before.TrimEnd((byte)' ') is [.., (byte)'\n' or (byte)'\r'] trimmed
        && before.Length - trimmed.Length == spaces;

    public bool HasLineEndSince(int offset) => bytes.AsSpan(offset, position - offset).ContainsAny("\r\n"u8);

    /// <summary>Skips spaces and comments, and gives the next byte, or −1 at the end.</summary>
    public int Peek()
    {
        while (position < end)
        {
            if (IsSpace(bytes[position]))
                position++;
            else if (bytes[position] == CommentMark)
                RestOfLine();
            else
                return bytes[position];
        }

        return -1;
    }

    /// <summary>The next word; empty at the end.</summary>
    public string Word() => TextFile.Decode(Token());

    public string RestOfLineAsText()
    {
        var line = RestOfLine();
        string text = TextFile.Decode(line);
        GuessedText ??= Utf8.IsValid(line) ? null : text.Trim();
        return text;
    }

    public ReadOnlySpan<byte> RestOfLine()
    {
        var line = Rest.IndexOfAny("\r\n"u8) is >= 0 and var length ? Rest[..length] : Rest;
        position += line.Length;
        return line;
    }

    /// <summary>Counts the words of the next line that has any, and moves past them.</summary>
    public int SkipLine()
    {
        int words = 0;
        for (bool more = !AtEnd; more; more = !AtLineEnd, words++)
            Token();
        return words;
    }

    /// <summary>Counts the words that are left on this line, without moving on.</summary>
    public int WordsLeft()
    {
        var start = position;
        var last = Last;
        int words = AtLineEnd ? 0 : SkipLine();
        position = start;
        Last = last;
        return words;
    }

    /// <summary>Counts the words before the next one that starts with a letter, without moving on.</summary>
    public int NumbersAhead()
    {
        var start = position;
        var last = Last;
        var count = 0;
        for (; Peek() is >= 0 and var next && !char.IsAsciiLetter((char)next); count++)
            Token();
        position = start;
        Last = last;
        return count;
    }

    /// <summary>Moves to the next occurrence of the text, if there is one.</summary>
    public bool SkipTo(ReadOnlySpan<byte> text)
    {
        int offset = Rest.IndexOf(text);
        position += Math.Max(offset, 0);
        return offset >= 0;
    }

    /// <summary>Reads binary numbers from the next line on, until <see cref="StartText"/>.</summary>
    public void StartBinary()
    {
        SkipTo("\n"u8);
        position = Math.Min(position + 1, end);
        IsBinary = hasBinaryParts = true;
    }

    public void StartText() => IsBinary = false;

    /// <summary>Checks that a record ends with its line, so that a missing or extra value is reported where it is.</summary>
    public void EndRecord(string what)
    {
        if (!IsBinary && !AtLineEnd)
            throw Fault($"this line does not end where {what} should; it, or the line before, has too few or too many values");
    }

    public int Int(string what)
    {
        long value = IsBinary ? (int)Binary(4, what) : Integer(what);
        return value is > int.MinValue and <= int.MaxValue ? (int)value : throw Fault($"this is too large for {what}");
    }

    /// <summary>An integer that binary files store in <see cref="SizeBytes"/> bytes.</summary>
    public long Size(string what) => IsBinary ? Binary(SizeBytes, what) : Integer(what);

    public double Real(string what)
    {
        if (IsBinary)
            return BitConverter.Int64BitsToDouble(Binary(8, what));
        var token = Token();
        if (Utf8Parser.TryParse(token, out double value, out int used) && used == token.Length)
            return value;

        // Fortran writes 1.5D+00.
        byte[] plain = token.ToArray();
        plain.AsSpan().Replace((byte)'D', (byte)'e');
        plain.AsSpan().Replace((byte)'d', (byte)'e');
        return Utf8Parser.TryParse(plain, out value, out used) && used == plain.Length ? value : throw Expected(what, token);
    }

    public double Coordinate() =>
        Real("a coordinate") is var value && Math.Abs(value) <= LargestCoordinate
            ? value
            : throw Fault("a coordinate must be a finite number below 1e100");

    /// <summary>A declared number of items, of which each takes at least <paramref name="values"/> numbers.</summary>
    public int Count(string items, int values) => Check(Size($"the number of {items}"), items, values);

    public int Check(long count, string items, int values)
    {
        if (count is < 0 or > Limits.MeshItems)
            throw Fault(FormattableString.Invariant(
                $"the file declares {count} {items}; the number must be from 0 to the limit of {Limits.MeshItems}"));
        if (count * values * (IsBinary ? 4 : 2) > Rest.Length + 1L)
            throw Fault($"the file declares {count} {items}, but ends too soon to hold them: it is truncated, or the number is wrong");
        return (int)count;
    }

    public InputException Fault(string cause) => Fault(cause, Last);

    public InputException Fault(string cause, int offset) => new(cause, place: Place(offset));

    public string Place(int offset)
    {
        var before = bytes.AsSpan(first, offset - first);
        if (hasBinaryParts)
            return $"{Path} (byte {before.Length})";
        int line = 1 + (before.Contains((byte)'\n') ? before.Count((byte)'\n') : before.Count((byte)'\r'));
        return $"{Path}:{line}:{before.Length - before.LastIndexOfAny("\r\n"u8)}";
    }

    /// <summary>A word of the file, short and printable.</summary>
    public static string Quote(string word) =>
        $"'{string.Concat(word.Take(40).Select(c => char.IsControl(c) || char.IsSurrogate(c) ? '?' : c))}"
        + (word.Length > 40 ? "...'" : "'");

    // 26 is the end-of-file mark of DOS.
    private bool IsSpace(byte b) => b is (byte)' ' or (>= 9 and <= 13) or 26 || b == Separator;

    private ReadOnlySpan<byte> Token()
    {
        Peek();
        Begin();
        int after = position;
        while (after < end && !IsSpace(bytes[after]) && bytes[after] != CommentMark)
            after++;
        position = after;
        return bytes.AsSpan(Last, after - Last);
    }

    private void Begin()
    {
        Last = position;
        if ((++records & 0xFFFF) == 0)
            Workers.Cancellation.ThrowIfCancellationRequested();
    }

    // Programs that write every column as a real give 1.0 or 1.000e+00.
    private long Integer(string what)
    {
        var token = Token();
        if (Utf8Parser.TryParse(token, out long value, out int used) && used == token.Length)
            return value;
        bool isWhole = Utf8Parser.TryParse(token, out double real, out used) && used == token.Length && double.IsInteger(real);
        return isWhole ? (long)real : throw Expected(what + " (a whole number)", token);
    }

    private long Binary(int length, string what)
    {
        Begin();
        if (end - position < length)
            throw Expected(what, []);
        var value = bytes.AsSpan(position, length);
        position += length;
        return (length, SwapsBytes) switch
        {
            (4, false) => BinaryPrimitives.ReadUInt32LittleEndian(value),
            (4, true) => BinaryPrimitives.ReadUInt32BigEndian(value),
            (_, false) => BinaryPrimitives.ReadInt64LittleEndian(value),
            _ => BinaryPrimitives.ReadInt64BigEndian(value),
        };
    }

    private InputException Expected(string what, ReadOnlySpan<byte> token)
    {
        if (token.IsEmpty || position == end)
            return Fault($"the file ends where {what} should follow: it is truncated");
        string word = TextFile.Decode(token[..Math.Min(token.Length, 100)]);
        string hint = word.Contains(',') ? "; write decimals with a point, and separate values with spaces"
            : word[0] == '$' || char.IsAsciiLetter(word[0]) ? "; the section may hold fewer items than it declares"
            : "";
        return Fault($"expected {what} but found {Quote(word)}{hint}");
    }
}
