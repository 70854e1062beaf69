using System.Runtime.InteropServices;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>Finds the PETSc library under the names that its own build and the distributions give it.</summary>
internal static unsafe class PetscLoader
{
    public const int OldestVersion = 18;
    private const int NewestVersion = 30;
    private const string Remedy = "on Debian, install the packages libpetsc-real3.18 and openmpi-bin";

    /// <summary>Involves no other rank.</summary>
    /// <exception cref="SolverException">It is missing, or the loader refuses it.</exception>
    public static nint Load() =>
        Load(Environment.GetEnvironmentVariable("PETSC_DIR") ?? "", Environment.GetEnvironmentVariable("PETSC_ARCH") ?? "");

    /// <inheritdoc cref="Load()"/>
    /// <param name="root">PETSc's folder; empty for the system's PETSc.</param>
    /// <param name="architecture">The folder of one build in it; may be empty.</param>
    public static nint Load(string root, string architecture)
    {
        // The ranks and our threads fill the cores. Threads in the BLAS would also make the digits depend on their number,
        // and those in Scotch would call MPI at the same time.
        SetDefault("OPENBLAS_NUM_THREADS\0"u8, "1\0"u8);
        SetDefault("SCOTCH_PTHREAD_NUMBER\0"u8, "1\0"u8);

        // A process that runs alone is told not to start Open MPI's daemon.
        SetDefault("OMPI_MCA_ess_singleton_isolated\0"u8, "1\0"u8);
        if (!Environment.Is64BitProcess)
            throw new SolverException("PETSc needs a process of 64 bits");
        string build = Path.Combine(root, architecture);
        string[] folders = root == "" ? [""] : [Path.Combine(build, "lib"), Path.Combine(build, "lib64")];
        string[] paths = [.. folders.SelectMany(folder => Names().Select(name => Path.Combine(folder, name)))];
        foreach (string path in paths)
        {
            if (!NativeLibrary.TryLoad(path, out nint library))
                continue;
            LetMemoryReturn();
            return library;
        }

        throw new SolverException(paths.Select(WhyRefused).FirstOrDefault(reason => reason is not null)
            ?? $"PETSc is not found{(root == "" ? "" : $" in {folders[0]} or lib64, where PETSC_DIR points")}; {Remedy}");
    }

    /// <summary>An MPI by itself, through which a rank without PETSc can tell the others; zero if there is none.</summary>
    public static nint LoadMpi(Launcher launcher)
    {
        string[] ofOpenMpi = ["libmpi.so.40", "libmpi.40.dylib"], ofMpich = ["libmpi.so.12", "libmpich.so.12", "libmpi.12.dylib"];
        foreach (string name in launcher.SpeaksToMpich ? ofMpich : ofOpenMpi)
        {
            if (NativeLibrary.TryLoad(name, out nint library))
                return library;
        }

        return 0;
    }

    private static IEnumerable<string> Names()
    {
        string[] stems = ["libpetsc_real", "libpetsc64_real", "libpetsc", "libpetsc64"];
        for (int version = NewestVersion; version >= OldestVersion; version--)
        {
            foreach (string stem in stems)
                yield return OperatingSystem.IsMacOS() ? $"{stem}.3.{version}.dylib" : $"{stem}.so.3.{version}";
        }

        foreach (string stem in stems)
            yield return stem + (OperatingSystem.IsMacOS() ? ".dylib" : ".so");
    }

    // The loader's own words, unless they only say that there is no such library.
    private static string? WhyRefused(string path)
    {
        bool hasFolder = Path.GetFileName(path) != path;
        if (hasFolder ? !File.Exists(path) : !OperatingSystem.IsLinux())
            return null;
        try
        {
            NativeLibrary.Load(path);
            return null;
        }
        catch (Exception exception) when (exception is DllNotFoundException or BadImageFormatException)
        {
            string reason = exception.Message.Trim().Split('\n')[^1];
            return !hasFolder && reason.StartsWith($"{path}:", StringComparison.Ordinal)
                ? null
                : $"PETSc's library {path} cannot be loaded: {reason}";
        }
    }

    // As it loads, the SuperLU_DIST that PETSc may be linked against tells glibc never to give memory back. Each system's factors would
    // then come on top of the holes that the last one left.
    private static void LetMemoryReturn()
    {
        const int TrimThreshold = -1, MapThreshold = -3, MostMaps = -4, UsualMaps = 65536, LargeBlock = 1 << 20;
        if (!OperatingSystem.IsLinux() || !NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "mallopt", out nint found))
            return;
        var set = (delegate* unmanaged<int, int, int>)found;
        set(MostMaps, UsualMaps);
        set(MapThreshold, LargeBlock);
        set(TrimThreshold, 8 * LargeBlock);
    }

    // Sets a variable for native code, which does not see those of .NET, unless the user has.
    private static void SetDefault(ReadOnlySpan<byte> variable, ReadOnlySpan<byte> value)
    {
        if (OperatingSystem.IsWindows() || !NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "setenv", out nint set))
            return;
        fixed (byte* name = variable, text = value)
            ((delegate* unmanaged<byte*, byte*, int, int>)set)(name, text, 0);
    }
}
