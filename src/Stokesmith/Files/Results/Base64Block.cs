using System.Buffers.Text;
using System.Runtime.InteropServices;

namespace Stokesmith.Files.Results;

/// <summary>Streams one binary array of a VTK XML file: its length in bytes, then its data, in base 64.</summary>
internal sealed class Base64Block(Stream stream)
{
    private readonly byte[] raw = new byte[3 << 13], encoded = new byte[4 << 13];
    private int filled;

    public void Add<T>(T value)
        where T : unmanaged => Add(new ReadOnlySpan<T>(in value));

    public void Add<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        for (var bytes = MemoryMarshal.AsBytes(values); !bytes.IsEmpty;)
        {
            int taken = Math.Min(bytes.Length, raw.Length - filled);
            bytes[..taken].CopyTo(raw.AsSpan(filled));
            bytes = bytes[taken..];
            if ((filled += taken) == raw.Length)
                Flush();
        }
    }

    /// <summary>Ends the array; a full buffer needs no padding, so it may also be flushed in between.</summary>
    public void Flush()
    {
        Base64.EncodeToUtf8(raw.AsSpan(0, filled), encoded, out _, out int length);
        stream.Write(encoded, 0, length);
        filled = 0;
    }
}
