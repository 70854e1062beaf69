using System.Text;

namespace Stokesmith.Runtime;

/// <summary>
/// The processes, or ranks, that run one case together. All of them run the whole program and take the same decisions. They divide only
/// the loops over cells, whose results they then sum or gather. This class itself is the team of one process, for which all that is
/// nothing to do.
/// </summary>
/// <remarks>
/// All ranks must call the methods together and in the same order. Each call gives all of them the same digits, or throws the same
/// exception on all. Inside a parallel loop and on any other thread a process is alone, so code that runs there is simply repeated.
/// </remarks>
internal class Team
{
    private static readonly Team Alone = new();

    [ThreadStatic]
    private static Team? current;

    public static Team Current => current ?? Alone;

    public virtual int Rank => 0;

    public virtual int Size => 1;

    /// <summary>How many ranks live on the memory of this rank's machine.</summary>
    public virtual int OnThisMachine => 1;

    /// <summary>How many cores this rank has to itself.</summary>
    public virtual int Cores => Environment.ProcessorCount;

    public bool IsShared => Size > 1;

    /// <summary>The first rank alone reads files, writes them and prints.</summary>
    public bool IsFirst => Rank == 0;

    /// <summary>Makes this the calling thread's team until the result is disposed. Null leaves the thread alone.</summary>
    public static Membership Use(Team? team)
    {
        var outer = new Membership(current);
        current = team;
        return outer;
    }

    /// <summary>Replaces each entry by its sum over the ranks.</summary>
    public virtual void Sum(Span<double> values)
    {
    }

    /// <summary>Replaces each entry by its largest value on any rank, or by NaN if it is that on one.</summary>
    public virtual void Max(Span<double> values)
    {
    }

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    public double Max(double value)
    {
        Max(new Span<double>(ref value));
        return value;
    }

    public double Min(double value) => -Max(-value);

    /// <summary>Joins the ranks' parts, bit for bit, in the order of the ranks.</summary>
    public virtual void Gather(ReadOnlySpan<double> part, Span<double> all) => part.CopyTo(all);

    /// <summary>Ends the run with the complaint if the ranks' copies of something differ.</summary>
    public virtual void RequireSame(string complaint, ReadOnlySpan<byte> copy)
    {
    }

    /// <summary>Does work that may fail on some ranks only. It then fails on all, with the exception of the lowest.</summary>
    public virtual T Together<T>(Func<T> work) => work();

    /// <inheritdoc cref="Together{T}(Func{T})"/>
    public void Together(Action work) => Together(() =>
    {
        work();
        return true;
    });

    /// <summary>The first rank does the work alone while the others wait, and all learn of its failure. No signal interrupts it.</summary>
    public virtual void OnFirst(Action work) => work();

    /// <summary>The same for work that gives bytes, which all ranks get.</summary>
    public virtual ReadOnlyMemory<byte> FromFirst(Func<ReadOnlyMemory<byte>> work) => work();

    /// <summary>The same for work that gives a text.</summary>
    public string TextFromFirst(Func<string> work) =>
        IsShared ? Encoding.UTF8.GetString(FromFirst(() => Encoding.UTF8.GetBytes(work())).Span) : work();

    /// <summary>Whether something holds on the first rank, such as that a file exists.</summary>
    public bool HoldsOnFirst(Func<bool> test) => IsShared ? !FromFirst(() => new byte[test() ? 1 : 0]).IsEmpty : test();

    /// <summary>Links entries of the ranks' vectors that are copies of each other.</summary>
    /// <param name="size">The length of this rank's vectors.</param>
    /// <param name="ghosts">Its entries that another rank owns.</param>
    /// <param name="sources">For each of them, the owner's entry, counted through the vectors of all ranks in turn.</param>
    public virtual IGhostExchange Connect(int size, int[] ghosts, int[] sources) =>
        throw new InvalidOperationException("A process that is alone has no ghosts.");

    /// <summary>The sum of the counts of all lower ranks.</summary>
    public int CountBefore(int count)
    {
        var counts = new double[Size];
        counts[Rank] = count;
        Sum(counts);
        double before = 0;
        foreach (double lower in counts.AsSpan(0, Rank))
            before += lower;
        return checked((int)before);
    }

    internal readonly struct Membership(Team? outer) : IDisposable
    {
        public void Dispose() => current = outer;
    }
}

/// <summary>Keeps the copies of entries equal that several ranks hold. Disposing it involves no other rank.</summary>
internal interface IGhostExchange : IDisposable
{
    /// <summary>Gives each ghost its owner's value.</summary>
    /// <param name="addFirst">Whether the ghosts are added to their owners before that.</param>
    void Exchange(double[] values, bool addFirst);
}
