using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Stokesmith.Algebra.Distributed;

/// <summary>The few calls of Open MPI that the ranks need, on a communicator of their own. One thread at a time may use it.</summary>
internal sealed unsafe class Mpi
{
    private const int Serialized = 2, Tag = 0;
    private readonly nint library, communicator, bytes;
    private readonly bool startedHere;

    private Mpi(nint library, bool allRanks)
    {
        this.library = library;
        bytes = Symbol("ompi_mpi_byte");
        int started, granted, rank, size;
        ((delegate* unmanaged<int*, int>)Symbol("MPI_Initialized"))(&started);
        if (startedHere = started == 0)
        {
            // A process that runs alone is told not to start Open MPI's daemon.
            SetDefault("OMPI_MCA_ess_singleton_isolated"u8, "1"u8);
            ((delegate* unmanaged<nint, nint, int, int*, int>)Symbol("MPI_Init_thread"))(0, 0, Serialized, &granted);
        }
        World = Symbol(allRanks ? "ompi_mpi_comm_world" : "ompi_mpi_comm_self");
        nint copy;
        ((delegate* unmanaged<nint, nint*, int>)Symbol("MPI_Comm_dup"))(World, &copy);
        ((delegate* unmanaged<nint, int*, int>)Symbol("MPI_Comm_rank"))(copy, &rank);
        ((delegate* unmanaged<nint, int*, int>)Symbol("MPI_Comm_size"))(copy, &size);
        communicator = copy;
        Rank = rank;
        Size = size;
    }

    /// <summary>The same ranks, for PETSc.</summary>
    public nint World { get; }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>Null if Open MPI is not installed. A failed call of MPI ends all ranks by itself, so none is checked.</summary>
    /// <param name="allRanks">Whether to join the other ranks, or to stay alone.</param>
    public static Mpi? Start(bool allRanks) =>
        NativeLibrary.TryLoad("libmpi.so.40", out nint library) || NativeLibrary.TryLoad("libmpi.40.dylib", out library)
            ? new(library, allRanks)
            : null;

    /// <summary>Sets a variable for native code, which does not see those of .NET, unless the user has.</summary>
    public void SetDefault(ReadOnlySpan<byte> variable, ReadOnlySpan<byte> value)
    {
        fixed (byte* name = variable, text = value)
            ((delegate* unmanaged<byte*, byte*, int, int>)Symbol("setenv"))(name, text, 0);
    }

    /// <summary>Whether another library is linked against this very MPI.</summary>
    public bool Serves(nint other) => NativeLibrary.TryGetExport(other, "ompi_mpi_byte", out nint found) && found == bytes;

    public void Send<T>(ReadOnlySpan<T> data, int rank) where T : unmanaged
    {
        var send = (delegate* unmanaged<void*, int, nint, int, int, nint, int>)Symbol("MPI_Send");
        fixed (T* start = data)
            send(start, checked(data.Length * sizeof(T)), bytes, rank, Tag, communicator);
    }

    public void Receive<T>(Span<T> data, int rank) where T : unmanaged
    {
        var receive = (delegate* unmanaged<void*, int, nint, int, int, nint, nint, int>)Symbol("MPI_Recv");
        fixed (T* start = data)
            receive(start, checked(data.Length * sizeof(T)), bytes, rank, Tag, communicator, 0);
    }

    /// <summary>Gives every rank the root's data. Waiting for it keeps no core busy.</summary>
    public void Broadcast<T>(Span<T> data, int root) where T : unmanaged
    {
        var broadcast = (delegate* unmanaged<void*, int, nint, int, nint, nint*, int>)Symbol("MPI_Ibcast");
        fixed (T* start = data)
        {
            nint request;
            broadcast(start, data.Length * sizeof(T), bytes, root, communicator, &request);
            Wait(request, TimeSpan.MaxValue);
        }
    }

    /// <summary>The least of all ranks' values. If they do not all arrive soon, <paramref name="giveUp"/> must end the process.</summary>
    public int Minimum(int value, Action? giveUp = null)
    {
        var reduce = (delegate* unmanaged<int*, int*, int, nint, nint, nint, nint*, int>)Symbol("MPI_Iallreduce");
        int least;
        nint request;
        reduce(&value, &least, 1, Symbol("ompi_mpi_int"), Symbol("ompi_mpi_op_min"), communicator, &request);
        if (!Wait(request, giveUp is null ? TimeSpan.MaxValue : TimeSpan.FromSeconds(5)))
            giveUp!();
        return least;
    }

    public void Abort(int exitCode) => ((delegate* unmanaged<nint, int, int>)Symbol("MPI_Abort"))(World, exitCode);

    public void Stop()
    {
        if (startedHere)
            ((delegate* unmanaged<int>)Symbol("MPI_Finalize"))();
    }

    private nint Symbol(string name) => NativeLibrary.GetExport(library, name);

    private bool Wait(nint request, TimeSpan patience)
    {
        var test = (delegate* unmanaged<nint*, int*, nint, int>)Symbol("MPI_Test");
        for (long start = Stopwatch.GetTimestamp(); ;)
        {
            int done;
            test(&request, &done, 0);
            var waited = Stopwatch.GetElapsedTime(start);
            if (done != 0 || waited > patience)
                return done != 0;
            Thread.Sleep(waited.TotalMilliseconds < 2 ? 0 : 1);
        }
    }
}
