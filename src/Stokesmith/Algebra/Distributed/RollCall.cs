using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>
/// Keeps the ranks in step. Before they exchange anything, each says what it is about to do, whether it has failed and whether it has
/// had a signal. So a failure or a signal on one rank stops all at the same place, and ranks that went different ways end the run
/// instead of waiting for each other for ever.
/// </summary>
internal sealed class RollCall(Mpi mpi)
{
    private const int SolverFailed = 4;

    // How long a rank that failed inside PETSc waits for the others, which may be waiting there for it.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly SortedList<long, Action> retired = [];
    private Exception? known;
    private string? discord;

    /// <summary>Whether the ranks have gone different ways. Every further call then fails at once.</summary>
    public bool IsBroken => discord is not null;

    /// <summary>A number of 48 bits that tells texts and data apart, the same in every process (FNV-1a).</summary>
    public static long Digest(string text, ReadOnlySpan<byte> data = default)
    {
        const ulong Prime = 1099511628211;
        ulong hash = 14695981039346656037;
        foreach (char letter in text)
            hash = (hash ^ letter) * Prime;
        foreach (byte value in data)
            hash = (hash ^ value) * Prime;
        return (long)((hash ^ hash >> 48) & (1UL << 48) - 1);
    }

    /// <summary>Whether the other ranks do not know of this exception yet.</summary>
    public bool IsNews(Exception exception) => exception != known && !IsBroken;

    /// <summary>Waits until all ranks have come to the same step, or throws on all.</summary>
    /// <param name="detail">A number that must be the same too, such as a length.</param>
    /// <param name="heedsSignal">Whether Ctrl-C may end the run here.</param>
    /// <param name="complaint">What it means if the ranks do not agree.</param>
    public void Meet(string step, long detail = 0, bool heedsSignal = true, string? complaint = null)
    {
        if (discord is not null)
            throw new SolverException(discord);
        var votes = Vote(Digest(step) ^ detail, failure: null, heedsSignal && Workers.Signal.IsCancellationRequested);
        if (votes.LowestFailed is { } failed)
            throw known = FailureOf(failed, null);
        if (votes.HasSignal)
            throw known = new OperationCanceledException();
        if (!votes.SameStep)
        {
            discord = complaint ?? "the ranks have come to different decisions; "
                + "all need the same Stokesmith, .NET and system libraries, on processors of one kind";
            throw new SolverException(discord);
        }

        if (!votes.SameRetired)
            return;
        Action[] due = [.. retired.Values];
        retired.Clear();
        Array.ForEach(due, destroy => destroy());
    }

    /// <summary>Tells the others of a failure at their next step. If it returns, all have failed alike, and each throws its own.</summary>
    /// <param name="insidePetsc">Whether they may never get there.</param>
    public void Fail(Exception failure, bool insidePetsc)
    {
        var votes = Vote(Digest(failure.GetType().Name), failure, hasSignal: false, insidePetsc ? Patience : null);
        known = votes.SameStep ? failure : FailureOf(votes.LowestFailed!.Value, failure);
        if (known != failure)
            throw known;
    }

    /// <summary>
    /// Destroys one of PETSc's objects at the first step by which all ranks have let go of it. They must do that together,
    /// which a rank that unwinds from an exception cannot wait for.
    /// </summary>
    /// <param name="number">The object's number, the same on all ranks.</param>
    public void Retire(long number, Action destroy) => retired[number] = destroy;

    /// <summary>Gives every rank the root's bytes.</summary>
    public byte[] Broadcast(byte[]? data, int root)
    {
        int length = data?.Length ?? 0;
        mpi.Broadcast(new Span<int>(ref length), root);
        data = mpi.Rank == root ? data! : new byte[length];
        mpi.Broadcast<byte>(data, root);
        return data;
    }

    private Exception FailureOf(int rank, Exception? own) =>
        RemoteFailure.Read(Broadcast(mpi.Rank == rank ? RemoteFailure.Write(own!, rank) : null, rank));

    // A number is the same on all ranks if its largest value is also its least.
    private (bool SameStep, bool SameRetired, bool HasSignal, int? LowestFailed) Vote(
        long step, Exception? failure, bool hasSignal, TimeSpan? patience = null)
    {
        long waiting = 0;
        foreach (long number in retired.Keys)
            waiting = (waiting * 31 + number) & (1L << 48) - 1;
        Span<double> votes = [step, -step, waiting, -waiting, hasSignal ? 1 : 0, failure is null ? 0 : mpi.Size - mpi.Rank];
        mpi.Max(votes, patience, () =>
        {
            Console.Error.WriteLine($"error: on rank {mpi.Rank}: {failure!.Message}");
            mpi.Abort(SolverFailed);
        });
        return (votes[0] == -votes[1], votes[2] == -votes[3], votes[4] > 0, votes[5] > 0 ? mpi.Size - (int)votes[5] : null);
    }
}
