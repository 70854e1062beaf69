using Stokesmith.Algebra.Memory;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>
/// One rank's share of a linear system and its solver: LU by MUMPS, unless PETSc's options say otherwise.
/// All ranks call each method together, and only the first has the data.
/// </summary>
internal sealed unsafe class PetscSystem(Petsc petsc, Mpi mpi) : IDisposable
{
    // The numbers of MUMPS's controls CNTL and ICNTL.
    private const int PivotThreshold = 1, ExtraPercent = 14;
    private const int MostExtraPercent = 1000, BytesPerEntry = 12;

    private readonly PetscMatrix matrix = new(petsc, mpi);
    private nint solver, mumps, rhs, solution;

    // This is zero while the solver is not fit for use.
    private double threshold;
    private int extraPercent = 30;

    /// <param name="entries">The predicted number of entries in the factors.</param>
    public void Factorise(RowSource? source, double pivotThreshold, long entries)
    {
        matrix.Fill(source);
        if (rhs == 0)
        {
            solution = petsc.Get("MatCreateVecs", matrix.Handle, 0);
            rhs = petsc.Get("MatCreateVecs", matrix.Handle, 0);
        }
        if (pivotThreshold != threshold)
        {
            CreateSolver(pivotThreshold);
            RequireMemory(entries);
            threshold = pivotThreshold;
        }

        // Delayed pivots can outgrow the room that the analysis predicted.
        int error;
        while ((error = SetUp()) is -8 or -9 or -14 or -15 or -17 or -20 && extraPercent < MostExtraPercent)
        {
            extraPercent *= 3;
            CreateSolver(threshold);
        }
        if (error == 0)
            return;
        threshold = 0;
        throw error switch
        {
            -6 or -10 => DirectSolver.Singular(),
            -5 or -7 or -13 or -19 => new MemoryBudgetException(
                $"the factorisation of {matrix.Size} unknowns does not fit in memory (MUMPS error {error}); more machines would share it"),
            _ => new SolverException($"MUMPS failed with error {error}"),
        };
    }

    /// <summary>Overwrites the first rank's right-hand side with the solution.</summary>
    public void Solve(double[]? vector, bool transposed)
    {
        Exchange(rhs, vector, scatter: true);
        petsc.Call(transposed ? "KSPSolveTranspose" : "KSPSolve", solver, rhs, solution);
        if ((int)petsc.Get("KSPGetConvergedReason", solver) < 0)
            throw new SolverException($"PETSc's linear solve failed: {petsc.GetText("KSPGetConvergedReasonString", solver)}");
        Exchange(solution, vector, scatter: false);
    }

    public void Dispose()
    {
        petsc.Destroy("KSPDestroy", ref solver);
        petsc.Destroy("VecDestroy", ref rhs);
        petsc.Destroy("VecDestroy", ref solution);
        matrix.Dispose();
    }

    private void CreateSolver(double pivotThreshold)
    {
        petsc.Destroy("KSPDestroy", ref solver);
        solver = petsc.Get("KSPCreate", mpi.World);
        mumps = 0;
        nint preconditioner = petsc.Get("KSPGetPC", solver);
        petsc.Call("KSPSetOperators", solver, matrix.Handle, matrix.Handle);
        petsc.Call("KSPSetType", solver, petsc.Text("preonly"));
        petsc.Call("PCSetType", preconditioner, petsc.Text("lu"));
        petsc.Call("PCFactorSetMatSolverType", preconditioner, petsc.Text("mumps"));
        petsc.Call("KSPSetFromOptions", solver);
        if (petsc.GetText("PCGetType", preconditioner) == "cholesky")
            throw new SolverException("-pc_type cholesky needs a symmetric matrix, and the equilibrated ones are not");
        if (petsc.GetText("PCFactorGetMatSolverType", preconditioner) != "mumps")
            return;

        // MUMPS reads its options later, so they override these.
        petsc.Call("PCFactorSetUpMatSolverType", preconditioner);
        mumps = petsc.Get("PCFactorGetMatrix", preconditioner);
        petsc.CallWithReal("MatMumpsSetCntl", mumps, PivotThreshold, pivotThreshold);
        petsc.Call("MatMumpsSetIcntl", mumps, ExtraPercent, extraPercent);
    }

    /// <summary>
    /// The memory that a rank needs is taken to be an equal share of the built-in ordering's factors. That does not hold if MUMPS is told
    /// to write the factors to disk or to compress them.
    /// </summary>
    private void RequireMemory(long entries)
    {
        if (mumps == 0 || petsc.HasOption("-mat_mumps_icntl_22") || petsc.HasOption("-mat_mumps_icntl_35"))
            return;
        string? onThisMachine = Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_LOCAL_SIZE");
        int sharing = mpi.Size > 1 && int.TryParse(onThisMachine, out int ranks) ? ranks : 1;
        long needed = BytesPerEntry * entries / mpi.Size >> 20;
        int free = mpi.Minimum((int)(MemoryBudget.Free / sharing >> 20));
        if (needed > free)
        {
            throw new MemoryBudgetException(
                $"the factorisation of {matrix.Size} unknowns needs {needed} MB of memory on each rank, but one has only {free} MB");
        }
    }

    /// <summary>Returns MUMPS's error, INFOG(1), which is the same on all ranks. Other packages show theirs in the first solve.</summary>
    private int SetUp()
    {
        petsc.Call("KSPSetUp", solver);
        return mumps == 0 ? 0 : Math.Min(0, (int)petsc.Get("MatMumpsGetInfog", mumps, 1));
    }

    private void Exchange(nint distributed, double[]? whole, bool scatter)
    {
        nint start = petsc.Get("VecGetArray", distributed);
        var own = new Span<double>((double*)start, matrix.OwnRows);
        if (whole is null)
            Transfer(own, 0, send: !scatter);
        else if (scatter)
            matrix.PartOf(whole, 0).CopyTo(own);
        else
            own.CopyTo(whole);
        for (int rank = 1; whole is not null && rank < mpi.Size; rank++)
            Transfer(matrix.PartOf(whole, rank), rank, send: scatter);
        petsc.Call("VecRestoreArray", distributed, (nint)(&start));
    }

    private void Transfer(Span<double> part, int rank, bool send)
    {
        if (send)
            mpi.Send<double>(part, rank);
        else
            mpi.Receive(part, rank);
    }
}
