using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Stokesmith.Files.Checkpoints;

/// <summary>An array in a checkpoint: its length, then its items as they lie in memory.</summary>
internal static class BinaryArrays
{
    public static void WriteArray<T>(this BinaryWriter writer, ReadOnlySpan<T> items)
        where T : unmanaged
    {
        writer.Write(items.Length);
        writer.Write(MemoryMarshal.AsBytes(items));
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var count = reader.ReadInt32();
        var stream = reader.BaseStream;
        if (count < 0 || (long)count * Unsafe.SizeOf<T>() > stream.Length - stream.Position)
            throw new InvalidDataException("an array is longer than the file");
        var items = new T[count];
        stream.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
        return items;
    }
}
