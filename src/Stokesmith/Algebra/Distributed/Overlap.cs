using Stokesmith.Algebra.Kernels;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>
/// How a rank's local vectors lie in a whole vector. Every entry has one owner among the ranks, and its other copies are ghosts.
/// For a process that is alone, the local vector is the whole one. All ranks call the methods that take vectors together.
/// </summary>
internal sealed class Overlap : IDisposable
{
    private const int LongestRun = 1 << 12, RunsPerTask = 64;

    // These are null for a process that is alone.
    private readonly int[]? places;
    private readonly bool[]? owned;

    // The stretches of consecutive owned entries.
    private readonly List<(int Start, int Length)> runs = [];
    private IGhostExchange? exchange;

    /// <summary>For vectors that are whole.</summary>
    public Overlap(int size) => Size = WholeSize = OwnedCount = size;

    /// <param name="places">Where each local entry lies in the whole vector.</param>
    public Overlap(int[] places, bool[] owned, int wholeSize)
    {
        this.places = places;
        this.owned = owned;
        Size = places.Length;
        WholeSize = wholeSize;
        for (int start = 0; start < Size; start++)
        {
            int length = 0;
            while (length < LongestRun && start + length < Size && owned[start + length])
                length++;
            if (length == 0)
                continue;
            runs.Add((start, length));
            OwnedCount += length;
            start += length - 1;
        }
    }

    public int Size { get; }

    public int WholeSize { get; }

    public int OwnedCount { get; }

    public bool IsShared => places is not null;

    public bool Owns(int entry) => owned is null || owned[entry];

    /// <summary>Where a local entry lies in the whole vector.</summary>
    public int PlaceOf(int entry) => places is null ? entry : places[entry];

    /// <summary>The local part of a whole vector; that vector itself for a process that is alone.</summary>
    public double[] Take(double[] whole)
    {
        if (places is null)
            return whole;
        var local = new double[Size];
        for (int i = 0; i < local.Length; i++)
            local[i] = whole[places[i]];
        return local;
    }

    /// <summary>The whole vector of the owners' entries; the local vector itself for a process that is alone.</summary>
    public double[] Collect(double[] local)
    {
        if (places is null)
            return local;
        var whole = new double[WholeSize];
        for (int i = 0; i < Size; i++)
            whole[places[i]] = owned![i] ? local[i] : 0;
        Sharers().Sum(whole);
        return whole;
    }

    /// <summary>Gives every copy of an entry the sum of all its copies.</summary>
    public void Sum(double[] local) => Exchange()?.Exchange(local, addFirst: true);

    /// <summary>Gives every copy of an entry its owner's value.</summary>
    public void Spread(double[] local) => Exchange()?.Exchange(local, addFirst: false);

    /// <summary>Copies the owned entries, in their order.</summary>
    public void Pack(ReadOnlySpan<double> local, Span<double> packed)
    {
        if (!IsShared)
            local[..Size].CopyTo(packed);
        foreach (var (start, length) in runs)
        {
            local.Slice(start, length).CopyTo(packed);
            packed = packed[length..];
        }
    }

    /// <summary>Undoes <see cref="Pack"/>. The ghosts stay as they are.</summary>
    public void Unpack(ReadOnlySpan<double> packed, double[] local)
    {
        if (!IsShared)
            packed[..Size].CopyTo(local);
        foreach (var (start, length) in runs)
        {
            packed[..length].CopyTo(local.AsSpan(start));
            packed = packed[length..];
        }
    }

    public double Dot(double[] x, double[] y) => IsShared ? Sharers().Sum(OwnedDot(x, y)) : LongVectors.Dot(x, y);

    /// <summary>The products of y with the first vectors of a basis, for the cost of one exchange.</summary>
    public void Dots(IReadOnlyList<double[]> basis, int count, double[] y, Span<double> results)
    {
        for (int i = 0; i < count; i++)
            results[i] = IsShared ? OwnedDot(basis[i], y) : LongVectors.Dot(basis[i], y);
        if (IsShared)
            Sharers().Sum(results[..count]);
    }

    public double Norm(double[] x) => IsShared ? Math.Sqrt(Dot(x, x)) : Vectors.Norm(x);

    /// <summary>The largest of the values that the ranks found in their parts.</summary>
    public double Largest(double value) => IsShared ? Sharers().Max(value) : value;

    /// <summary>Whether something holds in any rank's part.</summary>
    public bool Any(bool holds) => Largest(holds ? 1 : 0) > 0;

    /// <summary>Frees the links to the other ranks, which the next exchange builds again.</summary>
    public void Dispose()
    {
        exchange?.Dispose();
        exchange = null;
    }

    private static Team Sharers() =>
        Team.Current is { IsShared: true } team ? team : throw new InvalidOperationException("One rank alone uses a shared vector.");

    private double OwnedDot(double[] x, double[] y)
    {
        var parts = new double[runs.Count];
        void Multiply(int run) => parts[run] = Vectors.Dot(x.AsSpan(runs[run].Start, runs[run].Length), y.AsSpan(runs[run].Start));
        Workers.For(parts.Length, Multiply, RunsPerTask);
        double sum = 0;
        foreach (double part in parts)
            sum += part;
        return sum;
    }

    private IGhostExchange? Exchange()
    {
        if (exchange is not null || !IsShared)
            return exchange;
        var team = Sharers();
        int first = team.CountBefore(Size);
        var positions = new double[Size];
        for (int i = 0; i < Size; i++)
            positions[i] = first + i;
        double[] ofOwner = Collect(positions);
        int[] ghosts = new int[Size - OwnedCount], sources = new int[ghosts.Length];
        for (int i = 0, ghost = 0; i < Size; i++)
        {
            if (Owns(i))
                continue;
            ghosts[ghost] = i;
            sources[ghost++] = (int)ofOwner[PlaceOf(i)];
        }

        return exchange = team.Connect(Size, ghosts, sources);
    }
}
