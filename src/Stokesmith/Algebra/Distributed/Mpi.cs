using System.Diagnostics;
using System.Runtime.InteropServices;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>
/// The few calls of MPI for which PETSc has none, on a communicator of their own. One thread at a time may use it.
/// A failed call of MPI ends all ranks by itself, so none is checked.
/// </summary>
/// <remarks>Open MPI's handles are the addresses of symbols. Those of MPICH, and of the MPIs built on it, are fixed numbers.</remarks>
internal sealed unsafe class Mpi
{
    private const int Serialized = 2;
    private readonly nint library, communicator, bytes, doubles, sum, max, noStatus, reduceAll, test;
    private readonly bool startedHere;

    /// <summary>Starts MPI, unless the program that uses the library has.</summary>
    /// <param name="library">MPI, or a library that is linked against it.</param>
    /// <param name="allRanks">Whether to join the other ranks, or to stay alone.</param>
    public Mpi(nint library, bool allRanks)
    {
        this.library = library;
        bool isOpen = NativeLibrary.TryGetExport(library, "ompi_mpi_byte", out _);
        if (!isOpen && !NativeLibrary.TryGetExport(library, "MPIR_Dup_fn", out _))
            throw new SolverException("this PETSc is built on neither Open MPI nor MPICH");
        nint Handle(string ofOpenMpi, int ofMpich) => isOpen ? Symbol(ofOpenMpi) : ofMpich;
        bytes = Handle("ompi_mpi_byte", 0x4c00010d);
        doubles = Handle("ompi_mpi_double", 0x4c00080b);
        max = Handle("ompi_mpi_op_max", 0x58000001);
        sum = Handle("ompi_mpi_op_sum", 0x58000003);
        Communicator = allRanks ? Handle("ompi_mpi_comm_world", 0x44000000) : Handle("ompi_mpi_comm_self", 0x44000001);
        noStatus = isOpen ? 0 : 1;
        reduceAll = Symbol("MPI_Iallreduce");
        test = Symbol("MPI_Test");

        int started, granted, rank, size;
        ((delegate* unmanaged<int*, int>)Symbol("MPI_Initialized"))(&started);
        if (startedHere = started == 0)
            ((delegate* unmanaged<nint, nint, int, int*, int>)Symbol("MPI_Init_thread"))(0, 0, Serialized, &granted);
        nint copy = 0;
        ((delegate* unmanaged<nint, nint*, int>)Symbol("MPI_Comm_dup"))(Communicator, &copy);
        ((delegate* unmanaged<nint, int*, int>)Symbol("MPI_Comm_rank"))(copy, &rank);
        ((delegate* unmanaged<nint, int*, int>)Symbol("MPI_Comm_size"))(copy, &size);
        communicator = copy;
        Rank = rank;
        Size = size;
    }

    /// <summary>The same ranks, for PETSc.</summary>
    public nint Communicator { get; }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>Gives every rank the root's data.</summary>
    public void Broadcast<T>(Span<T> data, int root) where T : unmanaged
    {
        var broadcast = (delegate* unmanaged<void*, int, nint, int, nint, int>)Symbol("MPI_Bcast");
        fixed (T* start = data)
            broadcast(start, checked(data.Length * sizeof(T)), bytes, root, communicator);
    }

    /// <summary>Adds up a few numbers. One rank does so for all, because MPI does not promise that several would round alike.</summary>
    public void Sum(Span<double> values)
    {
        var reduce = (delegate* unmanaged<double*, double*, int, nint, nint, int, nint, int>)Symbol("MPI_Reduce");
        Span<double> own = stackalloc double[values.Length];
        values.CopyTo(own);
        fixed (double* given = own, result = values)
            reduce(given, result, values.Length, doubles, sum, 0, communicator);
        Broadcast(values, 0);
    }

    /// <summary>The largest of each of a few numbers. Waiting for the other ranks keeps no core busy.</summary>
    /// <param name="giveUp">Is called once the <paramref name="patience"/> is over, and must end the process.</param>
    public void Max(Span<double> values, TimeSpan? patience = null, Action? giveUp = null)
    {
        Span<double> own = stackalloc double[values.Length];
        values.CopyTo(own);
        fixed (double* given = own, result = values)
        {
            nint request = 0;
            ((delegate* unmanaged<double*, double*, int, nint, nint, nint, nint*, int>)reduceAll)(
                given, result, values.Length, doubles, max, communicator, &request);
            for (long start = Stopwatch.GetTimestamp(); ;)
            {
                int done;
                ((delegate* unmanaged<nint*, int*, nint, int>)test)(&request, &done, noStatus);
                if (done != 0)
                    return;
                var waited = Stopwatch.GetElapsedTime(start);
                if (waited > patience)
                    giveUp!();
                Thread.Sleep(waited.TotalMilliseconds < 2 ? 0 : 1);
            }
        }
    }

    public void Abort(int exitCode) => ((delegate* unmanaged<nint, int, int>)Symbol("MPI_Abort"))(Communicator, exitCode);

    public void Stop()
    {
        if (startedHere)
            ((delegate* unmanaged<int>)Symbol("MPI_Finalize"))();
    }

    private nint Symbol(string name) => NativeLibrary.GetExport(library, name);
}
