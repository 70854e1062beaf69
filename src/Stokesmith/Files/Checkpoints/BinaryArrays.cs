using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Stokesmith.Geometry;

namespace Stokesmith.Files.Checkpoints;

/// <summary>
/// An array in a checkpoint is its length, followed by its items. Only numbers are written as they lie in memory, so the format does not
/// depend on the layout of any type of ours.
/// </summary>
internal static class BinaryArrays
{
    private const int PointsPerBlock = 512;

    public static void WriteArray<T>(this BinaryWriter writer, ReadOnlySpan<T> items)
        where T : unmanaged, IConvertible
    {
        writer.Write(items.Length);
        writer.Write(MemoryMarshal.AsBytes(items));
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged, IConvertible
    {
        var items = new T[ReadLength(reader, Unsafe.SizeOf<T>())];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
        return items;
    }

    public static void WritePoints(this BinaryWriter writer, ReadOnlySpan<Point> points, int dimension)
    {
        writer.Write(points.Length);
        Span<double> block = stackalloc double[dimension * PointsPerBlock];
        for (int first = 0; first < points.Length; first += PointsPerBlock)
        {
            var numbers = block[..(dimension * Math.Min(PointsPerBlock, points.Length - first))];
            for (int i = 0; i < numbers.Length; i++)
                numbers[i] = points[first + i / dimension][i % dimension];
            writer.Write(MemoryMarshal.AsBytes(numbers));
        }
    }

    public static Point[] ReadPoints(this BinaryReader reader, int dimension)
    {
        var points = new Point[ReadLength(reader, dimension * sizeof(double))];
        for (int i = 0; i < points.Length; i++)
            points[i] = new Point(reader.ReadDouble(), reader.ReadDouble(), dimension == 3 ? reader.ReadDouble() : 0);
        return points;
    }

    private static int ReadLength(BinaryReader reader, int itemSize)
    {
        int count = reader.ReadInt32();
        var stream = reader.BaseStream;
        if (count < 0 || (long)count * itemSize > stream.Length - stream.Position)
            throw new InvalidDataException("an array is longer than the file");
        return count;
    }
}
