using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>
/// The ranks of one of MPI's communicators, which may be a single one. PETSc's scatters move their vectors.
/// MPI itself carries only single numbers, files and the <see cref="RollCall"/>.
/// </summary>
internal sealed unsafe class PetscTeam : Team
{
    private const int FewNumbers = 256;

    private readonly Mpi mpi;
    private readonly RollCall rollCall;
    private readonly int onThisMachine = 1, onTheseCores = 1;
    private long lastObject;

    public PetscTeam(Mpi mpi, Petsc petsc)
    {
        this.mpi = mpi;
        Petsc = petsc;
        rollCall = new RollCall(mpi);
        if (mpi.Size == 1)
            return;
        onThisMachine = CountAlike(Environment.MachineName);
        onTheseCores = CountAlike($"{Environment.MachineName} {AllowedCores()}");
    }

    public Petsc Petsc { get; }

    public nint Communicator => mpi.Communicator;

    public override int Rank => mpi.Rank;

    public override int Size => mpi.Size;

    public override int OnThisMachine => onThisMachine;

    public override int Cores => Math.Max(1, Environment.ProcessorCount / onTheseCores);

    /// <summary>Does work in PETSc for which all ranks must be there.</summary>
    /// <param name="detail">A number that is the same on all ranks, such as a length.</param>
    public void InPetsc(string step, long detail, Action work)
    {
        lock (Petsc.Gate)
        {
            if (Petsc.HasStopped)
                throw new SolverException("PETSc has stopped, because the process is ending");
            if (IsShared)
                rollCall.Meet(step, detail);
            try
            {
                work();
            }
            catch (Exception failure) when (IsShared && rollCall.IsNews(failure))
            {
                rollCall.Fail(failure, insidePetsc: true);
                throw;
            }
        }
    }

    /// <summary>A number for an object that all ranks make together.</summary>
    public long NameObject() => Interlocked.Increment(ref lastObject);

    /// <inheritdoc cref="RollCall.Retire"/>
    public void Retire(long number, Action destroy)
    {
        lock (Petsc.Gate)
        {
            if (IsShared)
                rollCall.Retire(number, destroy);
            else if (!Petsc.HasStopped)
                destroy();
        }
    }

    public override void Sum(Span<double> values)
    {
        if (!IsShared)
            return;
        if (values.Length > FewNumbers)
        {
            long length = values.Length;
            var part = new double[length * (Rank + 1) / Size - length * Rank / Size];
            Scatter(part, values, addFirst: true);
            return;
        }

        rollCall.Meet("sum", values.Length);
        mpi.Sum(values);
    }

    public override void Max(Span<double> values)
    {
        // MPI's maximum may drop a NaN, so a flag for it travels beside each value.
        Span<double> pairs = stackalloc double[2 * values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            pairs[2 * i] = double.IsNaN(values[i]) ? 0 : values[i];
            pairs[2 * i + 1] = double.IsNaN(values[i]) ? 1 : 0;
        }

        rollCall.Meet("maximum", values.Length, heedsSignal: false);
        mpi.Max(pairs);
        for (int i = 0; i < values.Length; i++)
            values[i] = pairs[2 * i + 1] > 0 ? double.NaN : pairs[2 * i];
    }

    public override void Gather(ReadOnlySpan<double> part, Span<double> all) => Scatter(part, all, addFirst: false);

    public override void RequireSame(string complaint, ReadOnlySpan<byte> copy) =>
        rollCall.Meet("comparison", RollCall.Digest("", copy), heedsSignal: false, complaint);

    public override T Together<T>(Func<T> work)
    {
        T result;
        try
        {
            result = work();
        }
        catch (Exception failure) when (IsShared)
        {
            if (rollCall.IsNews(failure))
                rollCall.Fail(failure, insidePetsc: false);
            throw;
        }

        if (IsShared && !rollCall.IsBroken)
            rollCall.Meet("end of work", heedsSignal: false);
        return result;
    }

    public override void OnFirst(Action work) => Together(() =>
    {
        using var alone = Use(null);
        if (IsFirst)
            work();
    });

    public override ReadOnlyMemory<byte> FromFirst(Func<ReadOnlyMemory<byte>> work)
    {
        ReadOnlyMemory<byte> data = default;
        OnFirst(() => data = work());
        return rollCall.IsBroken ? data : rollCall.Broadcast(IsFirst ? data.ToArray() : null, 0);
    }

    public override IGhostExchange Connect(int size, int[] ghosts, int[] sources) => new GhostScatter(this, size, ghosts, sources);

    // The cores to which the launcher has bound this process, as Linux lists them.
    private static string AllowedCores() => File.Exists("/proc/self/status")
        ? File.ReadLines("/proc/self/status").FirstOrDefault(line => line.StartsWith("Cpus_allowed_list", StringComparison.Ordinal), "")
        : "";

    private int CountAlike(string text)
    {
        var digests = new double[Size];
        digests[Rank] = RollCall.Digest(text);
        mpi.Max(digests);
        return digests.AsSpan().Count(digests[Rank]);
    }

    // Fills the whole vector from the ranks' parts, after adding all whole vectors to the parts if that is asked for.
    private void Scatter(ReadOnlySpan<double> part, Span<double> whole, bool addFirst)
    {
        fixed (double* own = part, all = whole)
        {
            nint partStart = (nint)own, wholeStart = (nint)all;
            int partLength = part.Length, length = whole.Length;
            InPetsc(addFirst ? "sum of vectors" : "gathering", length, () =>
            {
                nint parts = Petsc.WrapVector(Communicator, partLength, partStart), copy = Petsc.WrapOwnVector(length, wholeStart), scatter;
                Petsc.Call("VecScatterCreateToAll", parts, (nint)(&scatter));
                Petsc.Scatter(scatter, parts, copy, addFirst);
                Petsc.Destroy("VecScatterDestroy", ref scatter);
                Petsc.Destroy("VecDestroy", ref parts);
                Petsc.Destroy("VecDestroy", ref copy);
            });
        }
    }
}
