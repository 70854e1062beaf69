using System.Globalization;

namespace Stokesmith.Algebra.Distributed;

/// <summary>What a launcher of parallel jobs tells its processes through the environment. Reading that starts no MPI.</summary>
internal sealed record Launcher(string Name, int Rank, int Size)
{
    private const string OpenMpi = "Open MPI's mpirun", Mpich = "MPICH's mpiexec";

    // An mpirun inside a job of Slurm comes first. A batch script has SLURM_NTASKS too, but only srun gives the tasks of a step.
    private static readonly (string Name, string Rank, string Size)[] Known =
    [
        (OpenMpi, "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        (Mpich, "PMI_RANK", "PMI_SIZE"),
        ("Slurm's srun", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ];

    /// <summary>Whether it offers MPICH's interface PMI, as srun may do too.</summary>
    public bool SpeaksToMpich => Name == Mpich;

    /// <summary>The launcher that started this process, or one of its ancestors; null if there is none.</summary>
    /// <param name="environment">Gives a variable's value, or null.</param>
    public static Launcher? Find(Func<string, string?> environment)
    {
        foreach (var (name, rank, size) in Known)
        {
            if (Number(environment(size)) is { } ranks && Number(environment(rank)) is { } own && own < ranks)
                return new Launcher(name, own, ranks);
        }

        return null;
    }

    /// <summary>Whether every rank is known to have these arguments. Only Open MPI tells, and only if no script stands between.</summary>
    public bool GaveAll(string[] arguments) =>
        Name == OpenMpi && Environment.GetEnvironmentVariable("OMPI_NUM_APP_CTX") == "1"
        && $" {Environment.GetEnvironmentVariable("OMPI_ARGV")}".EndsWith($" {string.Join(' ', arguments)}", StringComparison.Ordinal);

    private static int? Number(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;
}
