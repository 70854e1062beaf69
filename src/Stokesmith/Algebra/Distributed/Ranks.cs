using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>Starts and stops MPI and PETSc. Outside <see cref="Join"/> a process is its own only rank, whoever launched it.</summary>
internal static class Ranks
{
    private const string Key = "method.linear_solver";
    private const int BadInput = 2;
    private static PetscTeam? alone;

    public static bool HasPetsc => TryLoad().Missing is null;

    /// <summary>Does the work on all processes of a launcher as one <see cref="Team"/>. Each must call it, and only once.</summary>
    /// <exception cref="InputException">PETSc is missing or unfit on some rank, or the ranks do not fit together.</exception>
    public static T Join<T>(Launcher launcher, Func<T> work)
    {
        var (library, missing) = TryLoad();
        nint carrier = missing is null ? library : PetscLoader.LoadMpi(launcher);
        var mpi = AsFaultOfTheCase(() => StartMpi(launcher, carrier, missing));
        var petsc = new Petsc(library);
        try
        {
            var team = new PetscTeam(mpi, petsc);
            alone = AsFaultOfTheCase(() =>
            {
                team.Together(() => missing is null ? library : throw missing);
                RequireFit(team, launcher);
                var own = new PetscTeam(new Mpi(library, allRanks: false), petsc);
                team.InPetsc("start", 0, () => petsc.Start(team.Communicator, own.Communicator));
                return own;
            });
            using var membership = Team.Use(team);
            return team.Together(work);
        }
        finally
        {
            petsc.Stop();
            mpi.Stop();
        }
    }

    /// <summary>Starts PETSc, unless it runs, and returns the maker of its solvers.</summary>
    /// <exception cref="InputException">It is missing or unfit.</exception>
    public static LinearSolverFactory ConnectPetsc()
    {
        Connect();
        return (matrix, symmetric) =>
            new DirectSolver(matrix, symmetric, scaling => new PetscFactors(TeamOf(matrix.Pattern.Overlap.IsShared), matrix, scaling));
    }

    /// <summary>All ranks for a system that they share, and else this one alone.</summary>
    public static PetscTeam TeamOf(bool isShared) => isShared ? (PetscTeam)Team.Current : Connect();

    private static Mpi StartMpi(Launcher launcher, nint library, SolverException? missing)
    {
        try
        {
            return library != 0 ? new Mpi(library, allRanks: true) : throw missing!;
        }
        catch (SolverException failure) when (launcher.Rank > 0)
        {
            // Without MPI this rank cannot tell the first. Most likely that has the same fault, and ends the job in the meantime.
            Thread.Sleep(TimeSpan.FromSeconds(5));
            Console.Error.WriteLine($"error: on rank {launcher.Rank}: {failure.Message}");
            Environment.Exit(BadInput);
            throw;
        }
    }

    private static PetscTeam Connect()
    {
        lock (Petsc.Gate)
            return alone ??= AsFaultOfTheCase(StartAlone);
    }

    private static PetscTeam StartAlone()
    {
        nint library = PetscLoader.Load();
        var mpi = new Mpi(library, allRanks: false);
        var petsc = new Petsc(library);
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
        {
            // A process that ends in the middle of a solve on another thread must not wait for it.
            if (!Petsc.Gate.TryEnter())
                return;
            petsc.Stop();
            mpi.Stop();
            Petsc.Gate.Exit();
        };
        petsc.Start(mpi.Communicator, mpi.Communicator);
        return new PetscTeam(mpi, petsc);
    }

    private static (nint Library, SolverException? Missing) TryLoad()
    {
        try
        {
            return (PetscLoader.Load(), null);
        }
        catch (SolverException missing)
        {
            return (0, missing);
        }
    }

    // Work that each rank repeats must round alike on all, and its digits depend on the width of the vector registers.
    private static void RequireFit(PetscTeam team, Launcher launcher)
    {
        if (team.Size != launcher.Size)
        {
            throw new SolverException($"{launcher.Name} started {launcher.Size} ranks, but PETSc's MPI finds {team.Size}; "
                + "use the launcher of the MPI on which PETSc is built, or srun with --mpi=pmix or --mpi=pmi2");
        }

        string build = $"{typeof(Ranks).Module.ModuleVersionId}";
        team.RequireSame("the ranks run different builds of Stokesmith; install the same on all machines", Encoding.UTF8.GetBytes(build));
        string processor = $"{RuntimeInformation.ProcessArchitecture} {System.Numerics.Vector<double>.Count} "
            + $"{Vector256.IsHardwareAccelerated} {Vector512.IsHardwareAccelerated} {System.Runtime.Intrinsics.X86.Avx512F.IsSupported}";
        team.RequireSame(
            "the ranks' processors have different vector instructions, and so would round differently; "
            + "use machines of one kind, or set DOTNET_EnableAVX512=0 on all",
            Encoding.UTF8.GetBytes(processor));
    }

    private static T AsFaultOfTheCase<T>(Func<T> start)
    {
        try
        {
            return start();
        }
        catch (SolverException failure)
        {
            throw new InputException(failure.Message, Key);
        }
    }
}
