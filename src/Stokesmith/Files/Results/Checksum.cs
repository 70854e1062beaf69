using System.Buffers.Binary;
using System.Numerics;

namespace Stokesmith.Files.Results;

/// <summary>CRC-32C, which notices damage and edits.</summary>
internal static class Checksum
{
    public static uint Of(ReadOnlySpan<byte> bytes, uint soFar = 0)
    {
        uint crc = ~soFar;
        for (; bytes.Length >= 8; bytes = bytes[8..])
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        foreach (byte value in bytes)
            crc = BitOperations.Crc32C(crc, value);
        return ~crc;
    }

    /// <summary>Of the next <paramref name="count"/> bytes of a stream.</summary>
    public static uint Of(Stream stream, long count)
    {
        var buffer = new byte[1 << 16];
        uint crc = 0;
        for (; count > 0; count -= buffer.Length)
        {
            var part = buffer.AsSpan(0, (int)Math.Min(count, buffer.Length));
            stream.ReadExactly(part);
            crc = Of(part, crc);
        }

        return crc;
    }
}
