using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>
/// The processes of <c>mpirun</c>. The first runs the program; the others only serve its requests to factorise and solve,
/// so they read, write and print nothing. Without <see cref="Run"/> or without <c>mpirun</c>, a process is its own only rank.
/// </summary>
internal sealed class Ranks(Mpi mpi)
{
    private const int SolverFailed = 4;
    private static readonly Lock Gate = new();
    private static Ranks? current;

    private readonly Dictionary<int, PetscSystem> systems = [];
    private Petsc? petsc;
    private bool ready, stopped;
    private int lastSystem;

    /// <summary>Runs the program on the first rank alone, and returns the process's exit code.</summary>
    public static int Run(Func<int> program) =>
        Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_SIZE") is null ? program() : RunUnderMpirun(program);

    /// <summary>Starts PETSc on all ranks, unless it runs, and returns the maker of its solvers.</summary>
    /// <exception cref="InputException">It is missing or unfit on some rank.</exception>
    public static LinearSolverFactory ConnectPetsc()
    {
        try
        {
            var ranks = StartPetsc();
            return (matrix, symmetric) => new DirectSolver(matrix, symmetric, scaling => new PetscFactors(ranks, matrix, scaling));
        }
        catch (SolverException failure)
        {
            throw new InputException(failure.Message, "method.linear_solver");
        }
    }

    public int NameSystem() => Interlocked.Increment(ref lastSystem);

    /// <summary>Has all ranks carry out a request, with the data that only the first has.</summary>
    public void Ask(Request request, RowSource? rows = null, double[]? vector = null)
    {
        lock (Gate)
        {
            if (stopped)
                throw new SolverException("PETSc has stopped, because the process is ending");
            mpi.Broadcast(new Span<Request>(ref request), 0);
            if (CarryOut(request, rows, vector) is { } failure)
                throw failure;
        }
    }

    private static Ranks StartPetsc()
    {
        lock (Gate)
        {
            if (current is null)
            {
                current = new Ranks(Mpi.Start(allRanks: false) ?? throw Petsc.Missing("Open MPI is not found"));
                AppDomain.CurrentDomain.ProcessExit += (_, _) => current.Stop();
            }
            if (!current.ready)
            {
                current.Ask(new Request(RankTask.Load));
                current.Ask(new Request(RankTask.Start));
                current.ready = true;
            }
            return current;
        }
    }

    private static int RunUnderMpirun(Func<int> program)
    {
        // mpirun makes the output look like a screen wherever it goes, and control codes would spoil it.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        if (Mpi.Start(allRanks: true) is not { } mpi)
            return Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_RANK") == "0" ? program() : 0;
        var ranks = current = new Ranks(mpi);
        try
        {
            return mpi.Rank == 0 ? program() : ranks.Serve();
        }
        finally
        {
            ranks.Stop();
        }
    }

    private int Serve()
    {
        for (Request request = default; !stopped; CarryOut(request, null, null))
            mpi.Broadcast(new Span<Request>(ref request), 0);
        return 0;
    }

    // A process that ends in the middle of a solve on another thread must not wait for it.
    private void Stop()
    {
        if (!Gate.TryEnter())
            return;
        try
        {
            if (mpi.Rank == 0)
                Ask(new Request(RankTask.Stop));
            mpi.Stop();
        }
        finally
        {
            Gate.Exit();
        }
    }

    private Exception? CarryOut(Request request, RowSource? rows, double[]? vector)
    {
        try
        {
            Perform(request, rows, vector);
        }
        catch (Exception failure)
        {
            return Agree(failure);
        }
        return Agree(null);
    }

    private void Perform(Request request, RowSource? rows, double[]? vector)
    {
        switch (request.Operation)
        {
            case RankTask.Load:
                petsc ??= new Petsc(mpi);
                break;
            case RankTask.Start:
                petsc!.Start(mpi);
                break;
            case RankTask.Factorise:
                if (!systems.TryGetValue(request.System, out var system))
                    system = systems[request.System] = new PetscSystem(petsc!, mpi);
                system.Factorise(rows, request.Threshold, request.Entries);
                break;
            case RankTask.Solve or RankTask.SolveTransposed:
                systems[request.System].Solve(vector, request.Operation == RankTask.SolveTransposed);
                break;
            case RankTask.Destroy when systems.Remove(request.System, out var unwanted):
                unwanted.Dispose();
                break;
            case RankTask.Stop:
                stopped = true;
                petsc?.Stop();
                break;
        }
    }

    /// <summary>
    /// Gives all ranks the failure of the lowest one that had any, so that the run ends in good order. If the others do not come,
    /// they are waiting inside PETSc for the rank that failed, and it ends them all.
    /// </summary>
    private Exception? Agree(Exception? failure)
    {
        int failed = failure is null ? mpi.Minimum(int.MaxValue) : mpi.Minimum(mpi.Rank, () =>
        {
            Console.Error.WriteLine($"error: on rank {mpi.Rank}: {failure.Message}");
            mpi.Abort(SolverFailed);
        });
        if (failed == int.MaxValue)
            return null;
        Span<int> header = [failure?.Message.Length ?? 0, failure is MemoryBudgetException or OutOfMemoryException ? 1 : 0];
        mpi.Broadcast(header, failed);
        char[] text = failed == mpi.Rank ? failure!.Message.ToCharArray() : new char[header[0]];
        mpi.Broadcast<char>(text, failed);
        string message = (failed == 0 ? "" : $"on rank {failed}: ") + new string(text);
        return header[1] == 1 ? new MemoryBudgetException(message) : new SolverException(message);
    }
}
