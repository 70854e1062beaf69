using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Krylov;

namespace Stokesmith.Algebra.Distributed;

/// <summary>
/// PETSc's flexible GMRES around a matrix and a preconditioner of ours. Its vectors hold √wᵢ·xᵢ for all local entries, so that its plain
/// inner product is that of the <see cref="KrylovSpace{T}"/>, whose weights count each entry once over all ranks.
/// </summary>
/// <param name="depth">The most steps of one cycle.</param>
internal sealed unsafe class PetscGmres(PetscTeam team, KrylovSpace<double> space, int depth) : IKrylovCycle<double>, IDisposable
{
    private const int Determine = -1, Multiplication = 3, AlwaysRefine = 2, Enough = 4, Failed = -5;

    // PETSc calls back on the thread that holds its gate, so one cycle runs at a time.
    private static Running? running;

    private readonly Petsc petsc = team.Petsc;
    private readonly long number = team.NameObject();
    private readonly double[] input = new double[space.Size], output = new double[space.Size];
    private nint solver, shell, rightSide, solution;

    public int Steps { get; private set; }

    public double Cycle(
        VectorMap<double> matrix, VectorMap<double> preconditioner, double[] residual, double[] x, Func<int, double, bool>? isEnough = null)
    {
        Steps = 0;
        var cycle = new Running(this, matrix, preconditioner, (steps, left) => steps >= depth || isEnough?.Invoke(steps, left) == true);
        team.InPetsc("Krylov cycle", number, () =>
        {
            if (solver == 0)
                Create();
            Write(residual, rightSide);
            running = cycle;
            try
            {
                petsc.Call("KSPSolve", solver, rightSide, solution);
            }
            finally
            {
                running = null;
            }

            Read(solution, output);
        });
        cycle.Failure?.Throw();

        // PETSc stops by itself only where its numbers break down.
        bool isSound = cycle.HasEnded && double.IsFinite(cycle.Norm);
        space.Combine(x, 1, [output], [isSound ? 1 : double.NaN]);
        return isSound ? cycle.Norm : double.NaN;
    }

    public void Dispose() => team.Retire(number, () =>
    {
        petsc.Destroy("KSPDestroy", ref solver);
        petsc.Destroy("MatDestroy", ref shell);
        petsc.Destroy("VecDestroy", ref rightSide);
        petsc.Destroy("VecDestroy", ref solution);
    });

    [UnmanagedCallersOnly]
    private static int Multiply(nint matrix, nint x, nint y) => running!.Owner.Apply(running.Matrix, x, y);

    [UnmanagedCallersOnly]
    private static int Precondition(nint preconditioner, nint x, nint y)
    {
        running!.Owner.Steps++;
        return running.Owner.Apply(running.Preconditioner, x, y);
    }

    [UnmanagedCallersOnly]
    private static int Judge(nint solver, int steps, double norm, int* reason, nint context)
    {
        var cycle = running!;
        cycle.Norm = norm;
        cycle.HasEnded = norm == 0 || steps > 0 && cycle.IsEnough(steps, norm);
        *reason = cycle.Failure is not null ? Failed : cycle.HasEnded ? Enough : 0;
        return 0;
    }

    private void Create()
    {
        nint made;
        petsc.Call("MatCreateShell", team.Communicator, space.Size, space.Size, Determine, Determine, 0, (nint)(&made));
        shell = made;
        petsc.Call("MatShellSetOperation", shell, Multiplication, (nint)(delegate* unmanaged<nint, nint, nint, int>)&Multiply);
        rightSide = petsc.Get("MatCreateVecs", shell, 0);
        solution = petsc.Get("MatCreateVecs", shell, 0);
        solver = petsc.Get("KSPCreate", team.Communicator);

        // The options without this prefix are those of the factors.
        petsc.Call("KSPSetOptionsPrefix", solver, petsc.Text("multigrid_"));
        petsc.Call("KSPSetOperators", solver, shell, shell);
        petsc.Call("KSPSetType", solver, petsc.Text("fgmres"));
        petsc.Call("KSPGMRESSetRestart", solver, depth);
        petsc.Call("KSPGMRESSetCGSRefinementType", solver, AlwaysRefine);
        nint preconditioner = petsc.Get("KSPGetPC", solver);
        petsc.Call("PCSetType", preconditioner, petsc.Text("shell"));
        petsc.Call("PCShellSetApply", preconditioner, (nint)(delegate* unmanaged<nint, nint, nint, int>)&Precondition);
        petsc.Call("KSPSetFromOptions", solver);
        petsc.Call("KSPSetConvergenceTest", solver, (nint)(delegate* unmanaged<nint, int, double, int*, nint, int>)&Judge);
    }

    // No exception may pass through PETSc. All ranks keep theirs until it has returned, which the next judgement makes it do.
    private int Apply(VectorMap<double> map, nint x, nint y)
    {
        if (running!.Failure is not null)
            return 0;
        try
        {
            team.Together(() =>
            {
                Read(x, input);
                map(input, output);
                Write(output, y);
            });
        }
        catch (Exception failure)
        {
            running.Failure = ExceptionDispatchInfo.Capture(failure);
        }

        return 0;
    }

    private void Write(double[] values, nint vector)
    {
        nint start = petsc.Get("VecGetArray", vector);
        double* target = (double*)start;
        LongVectors.InPieces(space.Size, (from, count) =>
        {
            for (int i = from; i < from + count; i++)
                target[i] = values[i] * Math.Sqrt(space.Weights[i]);
        });
        petsc.Call("VecRestoreArray", vector, (nint)(&start));
    }

    private void Read(nint vector, double[] values)
    {
        nint start = petsc.Get("VecGetArrayRead", vector);
        double* source = (double*)start;
        LongVectors.InPieces(space.Size, (from, count) =>
        {
            for (int i = from; i < from + count; i++)
                values[i] = source[i] / Math.Sqrt(space.Weights[i]);
        });
        petsc.Call("VecRestoreArrayRead", vector, (nint)(&start));
    }

    /// <summary>The cycle that PETSc is in.</summary>
    private sealed record Running(
        PetscGmres Owner, VectorMap<double> Matrix, VectorMap<double> Preconditioner, Func<int, double, bool> IsEnough)
    {
        public double Norm { get; set; }

        public bool HasEnded { get; set; }

        public ExceptionDispatchInfo? Failure { get; set; }
    }
}
