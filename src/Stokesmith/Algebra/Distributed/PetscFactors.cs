using Stokesmith.Algebra.Memory;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>One rank's share of a system's solver: LU by MUMPS, unless PETSc's options say otherwise.</summary>
internal sealed unsafe class PetscFactors(PetscTeam team, SparseMatrix source, Equilibration scaling) : IFactors
{
    // The numbers of MUMPS's controls CNTL and ICNTL, and of its reports INFO and INFOG.
    private const int PivotThreshold = 1, ExtraPercent = 14, Blocks = 15, OutOfCore = 22, Analysis = 28, LowRank = 35;
    private const int Error = 1, MegabytesNeeded = 15;
    private const int InParallel = 2, MostExtraPercent = 1000;

    // Up to here, with so many unknowns on each rank, the pattern is no burden and the first rank orders it sooner than all would.
    private const int FewUnknownsPerRank = 500;

    private readonly Petsc petsc = team.Petsc;
    private readonly Overlap overlap = source.Pattern.Overlap;
    private readonly PetscMatrix matrix = new(team, source);
    private readonly long number = team.NameObject();
    private nint solver, mumps, rhs, solution;
    private long countedBytes;

    // This is zero while the solver is not fit for use.
    private double threshold;
    private int extraPercent;

    /// <summary>PETSc does not report its pivots, so a tiny one is assumed, and every matrix is tested for being singular.</summary>
    public double SmallestPivot => double.Epsilon;

    public void Factorise(double pivotThreshold)
    {
        team.InPetsc("assembly", number, () =>
        {
            matrix.Fill(scaling);
            solution = solution != 0 ? solution : petsc.Get("MatCreateVecs", matrix.Handle, 0);
            rhs = rhs != 0 ? rhs : petsc.Get("MatCreateVecs", matrix.Handle, 0);
        });

        // Delayed pivots can outgrow the room that the analysis predicted. They come from zeros on the diagonal, which a matrix with as
        // many unknowns at each node does not have. On several ranks MUMPS fills all the room that it is given.
        extraPercent = Math.Max(extraPercent, matrix.BlockSize > 1 ? 15 : 30);
        int error = SetUp(pivotThreshold);
        while (error is -8 or -9 or -14 or -15 or -17 or -20 && extraPercent < MostExtraPercent)
        {
            extraPercent *= 3;
            error = SetUp(pivotThreshold);
        }

        if (error == 0)
            return;
        throw error switch
        {
            -6 or -10 => DirectSolver.Singular(),
            -5 or -7 or -13 or -19 => new MemoryBudgetException(
                $"the factorisation of {overlap.WholeSize} unknowns does not fit in memory (MUMPS error {error}); "
                + "more machines would share it"),
            _ => new SolverException($"MUMPS failed with error {error}"),
        };
    }

    public void Substitute(double[] vector, bool transposed) => team.InPetsc("substitution", number, () =>
    {
        petsc.Write(rhs, overlap, vector);
        petsc.Call(transposed ? "KSPSolveTranspose" : "KSPSolve", solver, rhs, solution);
        if ((int)petsc.Get("KSPGetConvergedReason", solver) < 0)
            throw new SolverException($"PETSc's linear solve failed: {petsc.GetText("KSPGetConvergedReasonString", solver)}");
        petsc.Read(solution, overlap, vector);
    });

    public void Dispose() => team.Retire(number, () =>
    {
        DestroySolver();
        petsc.Destroy("VecDestroy", ref rhs);
        petsc.Destroy("VecDestroy", ref solution);
        matrix.Destroy();
    });

    /// <summary>Returns MUMPS's error, which is the same on all ranks. Other packages show theirs in the first solve.</summary>
    private int SetUp(double pivotThreshold)
    {
        int error = 0;
        bool isNew = pivotThreshold != threshold;
        threshold = 0;
        if (isNew)
        {
            long bytes = 0;
            team.InPetsc("analysis", number, () =>
            {
                error = Analyse(pivotThreshold);
                bytes = error == 0 ? PredictBytes() : 0;
            });
            MemoryBudget.Require(bytes, "the factorisation", overlap.WholeSize);
            MemoryBudget.CountForeign(countedBytes = bytes);
        }

        if (error != 0)
            return error;
        team.InPetsc("factorisation", number, () =>
        {
            petsc.Call("KSPSetUp", solver);
            error = LastError();
        });
        threshold = error == 0 ? pivotThreshold : 0;
        return error;
    }

    private int Analyse(double pivotThreshold)
    {
        DestroySolver();
        solver = petsc.Get("KSPCreate", team.Communicator);
        nint preconditioner = petsc.Get("KSPGetPC", solver);
        petsc.Call("KSPSetOperators", solver, matrix.Handle, matrix.Handle);
        petsc.Call("KSPSetType", solver, petsc.Text("preonly"));
        petsc.Call("PCSetType", preconditioner, petsc.Text("lu"));
        petsc.Call("PCFactorSetMatSolverType", preconditioner, petsc.Text("mumps"));
        petsc.Call("KSPSetFromOptions", solver);
        if (petsc.GetText("PCGetType", preconditioner) == "cholesky")
            throw new SolverException("-pc_type cholesky needs a symmetric matrix, and the equilibrated ones are not");
        if (petsc.GetText("PCFactorGetMatSolverType", preconditioner) != "mumps")
            return 0;

        // MUMPS reads its options later, so they override these.
        petsc.Call("PCFactorSetUpMatSolverType", preconditioner);
        mumps = petsc.Get("PCFactorGetMatrix", preconditioner);
        petsc.CallWithReal("MatMumpsSetCntl", mumps, PivotThreshold, pivotThreshold);
        petsc.Call("MatMumpsSetIcntl", mumps, ExtraPercent, extraPercent);
        if (OrdersInParallel())
            petsc.Call("MatMumpsSetIcntl", mumps, Analysis, InParallel);
        else if (matrix.BlockSize > 1)
            petsc.Call("MatMumpsSetIcntl", mumps, Blocks, -matrix.BlockSize);

        // This is room for PETSc's MatFactorInfo, whose zeros are its defaults.
        double* options = stackalloc double[32];
        petsc.Call("MatLUFactorSymbolic", mumps, matrix.Handle, 0, 0, (nint)options);
        return LastError();
    }

    // Only a MUMPS that is built with PT-Scotch or ParMETIS can. Any other gathers the graph of the unknowns, or of their blocks,
    // on the first rank for as long as it orders them.
    private bool OrdersInParallel() =>
        team.IsShared && overlap.WholeSize / team.Size > FewUnknownsPerRank && !petsc.HasOption("-mat_mumps_icntl_7")
        && (petsc.Has("mumps_dgraphinit_") || petsc.Has("mumps_parmetis_"));

    // MUMPS's own forecast for this rank. It does not hold if MUMPS is told to write the factors to disk or to compress them.
    private long PredictBytes() =>
        mumps == 0 || petsc.HasOption($"-mat_mumps_icntl_{OutOfCore}") || petsc.HasOption($"-mat_mumps_icntl_{LowRank}")
            ? 0
            : 1_000_000L * (int)petsc.Get("MatMumpsGetInfo", mumps, MegabytesNeeded);

    private int LastError() => mumps == 0 ? 0 : Math.Min(0, (int)petsc.Get("MatMumpsGetInfog", mumps, Error));

    private void DestroySolver()
    {
        petsc.Destroy("KSPDestroy", ref solver);
        mumps = 0;
        MemoryBudget.CountForeign(-countedBytes);
        countedBytes = 0;
    }
}
