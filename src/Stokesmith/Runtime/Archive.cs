using System.Runtime.InteropServices;

namespace Stokesmith.Runtime;

/// <summary>
/// Writes numbers to bytes, or reads them back. A type lists its state once, in one method that serves both ways, so that the two cannot
/// differ.
/// </summary>
internal sealed class Archive
{
    private readonly byte[]? source;
    private readonly List<double> written = [];
    private int position;

    private Archive(byte[]? source) => this.source = source;

    public bool IsReading => source is not null;

    public static byte[] Write(Action<Archive> exchange)
    {
        var archive = new Archive(null);
        exchange(archive);
        return MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(archive.written)).ToArray();
    }

    /// <exception cref="InvalidDataException">The data are fewer or more than <paramref name="exchange"/> lists.</exception>
    public static void Read(byte[] data, Action<Archive> exchange)
    {
        var archive = new Archive(data);
        exchange(archive);
        if (archive.position != data.Length)
            throw new InvalidDataException("its state is longer than expected");
    }

    /// <summary>Numbers whose count the reader knows.</summary>
    /// <exception cref="InvalidDataException">The data end before them.</exception>
    public void Keep(Span<double> values)
    {
        if (source is null)
        {
            written.AddRange(values);
            return;
        }

        var bytes = MemoryMarshal.AsBytes(values);
        if (bytes.Length > source.Length - position)
            throw new InvalidDataException("its state ends too early");
        source.AsSpan(position, bytes.Length).CopyTo(bytes);
        position += bytes.Length;
    }

    public void Keep(ref double value) => Keep(new Span<double>(ref value));

    public void Keep(ref int value) => value = (int)Kept(value);

    public void Keep(ref bool value) => value = Kept(value ? 1 : 0) != 0;

    /// <summary>The value itself when writing, and the stored one when reading.</summary>
    public double Kept(double value)
    {
        Keep(ref value);
        return value;
    }

    /// <summary>Numbers with their count.</summary>
    public void Keep(List<double> values)
    {
        CollectionsMarshal.SetCount(values, (int)Kept(values.Count));
        Keep(CollectionsMarshal.AsSpan(values));
    }

    /// <summary>Items with their count.</summary>
    /// <param name="exchange">Gets the item when writing, and null when reading. It returns the item.</param>
    public void Keep<T>(List<T> items, Func<T?, T> exchange)
        where T : class
    {
        int count = (int)Kept(items.Count);
        if (IsReading)
            items.Clear();
        for (int i = 0; i < count; i++)
        {
            var item = exchange(IsReading ? null : items[i]);
            if (IsReading)
                items.Add(item);
        }
    }
}
