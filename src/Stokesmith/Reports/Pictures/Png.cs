using System.Buffers.Binary;
using System.IO.Compression;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;

namespace Stokesmith.Reports.Pictures;

/// <summary>A raster as a PNG image with a palette.</summary>
internal static class Png
{
    /// <param name="isClipped">
    /// Whether the image will be clipped to a sharp outline. Pixels outside the fluid then continue their neighbours' colours. Else they
    /// are clear, for which the first colour is given up.
    /// </param>
    public static byte[] Of(Raster raster, ValueRange range, ColourMap colours, bool isClipped)
    {
        var file = new MemoryStream();
        var data = new MemoryStream();
        using (var deflate = new ZLibStream(data, new ZLibCompressionOptions { CompressionLevel = 3 }, leaveOpen: true))
            deflate.Write(Rows(raster, (float)range.Low, (float)(ColourMap.Count / (range.High - range.Low)), isClipped));
        file.Write([0x89, .. "PNG\r\n\x1a\n"u8]);
        Chunk(file, [.. "IHDR"u8, .. BigEndian((uint)raster.Width), .. BigEndian((uint)raster.Height), 8, 3, 0, 0, 0]);
        Chunk(file, [.. "PLTE"u8, .. colours.Rgb]);
        if (!isClipped)
            Chunk(file, [.. "tRNS"u8, 0]);
        Chunk(file, [.. "IDAT"u8, .. data.ToArray()]);
        Chunk(file, [.. "IEND"u8]);
        return file.ToArray();
    }

    // Each row is the filter byte 0 and the pixels' colours.
    private static byte[] Rows(Raster raster, float low, float scale, bool isClipped)
    {
        var values = raster.Values;
        var width = raster.Width;
        var rows = new byte[values.Length + raster.Height];
        int[] neighbours = isClipped ? [1, width, -width, 2, 2 * width, -2 * width] : [1, width];
        byte colour = 0;
        for (int y = 0, at = 0; y < raster.Height; y++)
        {
            for (int x = 0; x < width; x++, at++)
            {
                float value = values[at];
                for (int i = 0; float.IsNaN(value) && i < neighbours.Length; i++)
                    value = (uint)(at + neighbours[i]) < values.Length ? values[at + neighbours[i]] : value;
                rows[at + y + 1] = colour = float.IsNaN(value)
                    ? isClipped ? colour : (byte)0
                    : (byte)Math.Clamp((int)((value - low) * scale), isClipped ? 0 : 1, ColourMap.Count - 1);
            }
        }

        return rows;
    }

    // A chunk holds the length of its data, its type, the data, and the CRC-32 of type and data.
    private static void Chunk(MemoryStream file, byte[] content)
    {
        uint crc = ~0u;
        foreach (byte value in content)
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ (0xEDB88320 * (crc & 1));
        }

        file.Write(BigEndian((uint)content.Length - 4));
        file.Write(content);
        file.Write(BigEndian(~crc));
    }

    private static byte[] BigEndian(uint value)
    {
        var bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
