using System.Runtime.InteropServices;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>The PETSc library, with indices of either width. Its errors become exceptions.</summary>
internal sealed unsafe class Petsc
{
    private const int IndexType = 16, OutOfMemory = 55, OldestVersion = 18, NewestVersion = 30;
    private static string? firstError;
    private readonly nint library;
    private readonly Dictionary<string, nint> functions = [];
    private readonly Dictionary<string, nint> texts = [];
    private bool wide, started;

    /// <summary>Only loads it, which involves no other rank.</summary>
    public Petsc(Mpi mpi)
    {
        // The ranks fill the cores, and threads in the BLAS would make the digits depend on their number.
        mpi.SetDefault("OPENBLAS_NUM_THREADS"u8, "1"u8);
        library = Load();
        if (!mpi.Serves(library))
            throw new SolverException("this PETSc is not built on the installed Open MPI");
    }

    public static SolverException Missing(string what) =>
        new($"{what}; on Debian, install the packages libpetsc-real3.18 and openmpi-bin");

    /// <summary>Reads PETSC_OPTIONS. All ranks call it together.</summary>
    public void Start(Mpi mpi)
    {
        *(nint*)NativeLibrary.GetExport(library, "PETSC_COMM_WORLD") = mpi.World;
        Call("PetscPushErrorHandler", (nint)(delegate* unmanaged<nint, int, nint, nint, int, int, nint, nint, int>)&RecordError);
        // The .NET runtime needs the signals for itself.
        Call("PetscOptionsSetValue", 0, Text("-no_signal_handler"));
        Call("PetscInitializeNoArguments");
        started = true;
        wide = Get("PetscDataTypeGetSize", IndexType) == sizeof(long);

        // PETSc has no call that tells the type of its scalars, so that is read off the bytes that it returns for an option of known value.
        double* scalar = stackalloc double[] { 0, 1, 1, 1 };
        Call("PetscOptionsSetValue", 0, Text("-stokesmith_scalar"), Text("0.5"));
        Call("PetscOptionsGetScalar", 0, 0, Text("-stokesmith_scalar"), (nint)scalar);
        Call("PetscOptionsClearValue", 0, Text("-stokesmith_scalar"));
        if (scalar[0] != 0.5 || scalar[1] != 1)
            throw new SolverException("this PETSc is not built for real numbers in double precision");
    }

    /// <summary>Prints what options such as -log_view ask for.</summary>
    public void Stop()
    {
        // An error here only gives a warning, because the run is over and its results stand.
        if (started && ((delegate* unmanaged<int>)Function("PetscFinalize"))() != 0)
            Console.Error.WriteLine($"warning: PETSc failed to finish: {firstError}");
    }

    /// <summary>
    /// Calls a function of pointers and integers. The 64-bit calling conventions pass each of these in a slot of its own,
    /// whatever its width, and ignore slots that the function does not take.
    /// </summary>
    public void Call(string name, nint a = 0, nint b = 0, nint c = 0, nint d = 0, nint e = 0, nint f = 0, nint g = 0) =>
        Check(name, ((delegate* unmanaged<nint, nint, nint, nint, nint, nint, nint, int>)Function(name))(a, b, c, d, e, f, g));

    public void CallWithReal(string name, nint a, nint b, double c) =>
        Check(name, ((delegate* unmanaged<nint, nint, double, int>)Function(name))(a, b, c));

    /// <summary>Calls a function whose last parameter receives the result; cast that to <c>int</c> unless it is a pointer.</summary>
    public nint Get(string name, nint a, nint? b = null)
    {
        nint result = 0;
        Call(name, a, b ?? (nint)(&result), (nint)(&result));
        return result;
    }

    public bool HasOption(string option)
    {
        int found = 0;
        Call("PetscOptionsHasName", 0, 0, Text(option), (nint)(&found));
        return found != 0;
    }

    public string? GetText(string name, nint a) => Marshal.PtrToStringUTF8(Get(name, a));

    /// <summary>A C string that lives as long as the process.</summary>
    public nint Text(string text) => texts.TryGetValue(text, out nint known) ? known : texts[text] = Marshal.StringToCoTaskMemUTF8(text);

    /// <summary>The bytes of these indices in PETSc's width.</summary>
    public Span<byte> Indices(Span<int> indices)
    {
        if (!wide)
            return MemoryMarshal.AsBytes(indices);
        var widened = new long[indices.Length];
        for (int i = 0; i < widened.Length; i++)
            widened[i] = indices[i];
        return MemoryMarshal.AsBytes(widened.AsSpan());
    }

    public void Destroy(string name, ref nint handle)
    {
        nint copy = handle;
        handle = 0;
        Call(name, (nint)(&copy));
    }

    private static nint Load()
    {
        List<string> names = ["libpetsc.so", "libpetsc_real.so", "libpetsc64_real.so", "libpetsc.dylib"];
        for (int version = OldestVersion; version <= NewestVersion; version++)
            names.InsertRange(0, [$"libpetsc_real.so.3.{version}", $"libpetsc64_real.so.3.{version}"]);
        string folder = Environment.GetEnvironmentVariable("PETSC_DIR") is { Length: > 0 } root
            ? Path.Combine(root, Environment.GetEnvironmentVariable("PETSC_ARCH") ?? "", "lib")
            : "";
        foreach (string name in names)
        {
            if (Environment.Is64BitProcess && NativeLibrary.TryLoad(Path.Combine(folder, name), out nint library))
                return library;
        }
        throw Missing(folder == "" ? "PETSc is not found" : $"PETSc is not found in {folder}, where PETSC_DIR points");
    }

    /// <summary>PETSc calls it where an error arises, and again in each caller.</summary>
    [UnmanagedCallersOnly]
    private static int RecordError(nint comm, int line, nint function, nint file, int code, int isRepeat, nint message, nint context)
    {
        if (isRepeat == 0)
            firstError = Marshal.PtrToStringUTF8(message)?.ReplaceLineEndings(" ").Trim();
        return code;
    }

    private static void Check(string name, int code)
    {
        if (code == 0)
            return;
        string message = $"PETSc failed in {name}: {firstError ?? $"error {code}"}";
        firstError = null;
        throw code == OutOfMemory ? new MemoryBudgetException(message) : new SolverException(message);
    }

    private nint Function(string name) =>
        functions.TryGetValue(name, out nint function) ? function
        : NativeLibrary.TryGetExport(library, name, out function) ? functions[name] = function
        : throw new SolverException($"this PETSc lacks {name}; it must be version 3.{OldestVersion} or later, built with MUMPS");
}
