using System.Text;

namespace Stokesmith.Tool;

/// <summary>The colours of ANSI terminals, by their codes.</summary>
internal enum Ink { None = 0, Bold = 1, Red = 31, Green = 32, Yellow = 33 }

/// <summary>Standard output for results, and standard error for all else. Control characters in users' text never reach either.</summary>
internal sealed class Terminal(Stream output, Stream error)
{
    private bool showsStatus;

    public Stream Output => IsMuted ? Stream.Null : output;

    /// <summary>Whether nothing is shown, as on all ranks but the first.</summary>
    public bool IsMuted { get; set; }

    /// <summary>The width of standard error if it is a screen, on which a line can be redrawn; else null.</summary>
    public int? Width { get; init; }

    public bool ColoursOutput { get; init; }

    public bool ColoursError { get; init; }

    public static Terminal OfProcess()
    {
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = new UTF8Encoding(false);
        bool capable = OperatingSystem.IsWindows()
            ? Environment.GetEnvironmentVariable("WT_SESSION") is not null
            : Environment.GetEnvironmentVariable("TERM") is not (null or "" or "dumb");
        bool colours = capable && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        return new Terminal(Console.OpenStandardOutput(), Console.OpenStandardError())
        {
            Width = capable && !Console.IsErrorRedirected ? Console.WindowWidth is > 0 and var width ? width : 80 : null,
            ColoursOutput = colours && !Console.IsOutputRedirected,
            ColoursError = colours && !Console.IsErrorRedirected,
        };
    }

    /// <summary>A line of the results.</summary>
    public void Print(string line = "", Ink ink = Ink.None)
    {
        ClearStatus();
        Send(output, Paint(line, ColoursOutput ? ink : Ink.None) + "\n");
    }

    /// <summary>A line of progress.</summary>
    public void Note(string line, Ink ink = Ink.None)
    {
        ClearStatus();
        Send(error, Paint(line, ColoursError ? ink : Ink.None) + "\n");
    }

    public void Warn(string warning) => Note($"warning: {warning}", Ink.Yellow);

    public void Fail(string cause) => Note($"error: {cause}", Ink.Red);

    /// <summary>On a screen, a line that the next one replaces.</summary>
    public void Status(string line)
    {
        if (Width is not { } width)
            return;
        Send(error, $"\r{Paint(line[..Math.Min(line.Length, width - 1)], Ink.None)}\e[K");
        showsStatus = true;
    }

    public void ClearStatus()
    {
        if (showsStatus)
            Send(error, "\r\e[K");
        showsStatus = false;
    }

    private static string Paint(string text, Ink ink)
    {
        char[] plain = text.ToCharArray();
        for (int i = 0; i < plain.Length; i++)
            plain[i] = char.IsControl(plain[i]) && plain[i] != '\n' ? ' ' : plain[i];
        return ink == Ink.None ? new string(plain) : $"\e[{(int)ink}m{new string(plain)}\e[0m";
    }

    private void Send(Stream stream, string text)
    {
        try
        {
            if (!IsMuted)
                stream.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (IOException) when (stream == error)
        {
            // A log that cannot be written is no reason to lose the run.
        }
    }
}
