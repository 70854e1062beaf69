using System.Runtime.InteropServices;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Distributed;

/// <summary>The PETSc library, with indices of either width. Its errors become exceptions.</summary>
internal sealed unsafe class Petsc(nint library)
{
    /// <summary>PETSc's INSERT_VALUES.</summary>
    public const int Insert = 1;

    private const int Add = 2, Reverse = 1, Determine = -1, IndexType = 16, OutOfMemory = 55;
    private static string? firstError;
    private readonly Dictionary<string, nint> functions = [];
    private readonly Dictionary<string, nint> texts = [];
    private nint self;
    private bool wide, started;

    /// <summary>PETSc serves one thread at a time.</summary>
    public static Lock Gate { get; } = new();

    public bool HasStopped { get; private set; }

    /// <summary>Reads PETSC_OPTIONS. All ranks call it together.</summary>
    /// <param name="world">The communicator of all ranks.</param>
    /// <param name="own">That of this rank alone.</param>
    public void Start(nint world, nint own)
    {
        self = own;

        // A communicator of MPICH is a number of 32 bits, and one of Open MPI an address.
        nint variable = Function("PETSC_COMM_WORLD");
        if (Has("ompi_mpi_byte"))
            *(nint*)variable = world;
        else
            *(int*)variable = (int)world;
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
        HasStopped = true;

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

    /// <summary>Whether PETSc, a library that it is linked against, or one that is preloaded has this symbol.</summary>
    public bool Has(string symbol) =>
        NativeLibrary.TryGetExport(library, symbol, out _)
        || NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), symbol, out _);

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

    /// <summary>A vector of all ranks over memory of the caller's, which <c>VecPlaceArray</c> may also give later.</summary>
    public nint WrapVector(nint communicator, int ownLength, nint start)
    {
        nint vector;
        Call("VecCreateMPIWithArray", communicator, 1, ownLength, Determine, start, (nint)(&vector));
        return vector;
    }

    /// <summary>A vector of this rank alone over memory of the caller's.</summary>
    public nint WrapOwnVector(int length, nint start)
    {
        nint vector;
        Call("VecCreateSeqWithArray", self, 1, length, start, (nint)(&vector));
        return vector;
    }

    public nint CreateIndexSet(int[] indices)
    {
        const int CopyValues = 0;
        nint set;
        fixed (byte* start = Indices(indices))
            Call("ISCreateGeneral", self, indices.Length, (nint)start, CopyValues, (nint)(&set));
        return set;
    }

    /// <summary>Fills the copies of a scatter from their sources.</summary>
    /// <param name="addFirst">Whether the copies are added to their sources before that.</param>
    public void Scatter(nint scatter, nint sources, nint copies, bool addFirst)
    {
        if (addFirst)
        {
            Call("VecScatterBegin", scatter, copies, sources, Add, Reverse);
            Call("VecScatterEnd", scatter, copies, sources, Add, Reverse);
        }

        Call("VecScatterBegin", scatter, sources, copies, Insert);
        Call("VecScatterEnd", scatter, sources, copies, Insert);
    }

    /// <summary>Copies the owned entries of a local vector into one of PETSc's.</summary>
    public void Write(nint vector, Overlap overlap, double[] local)
    {
        nint start = Get("VecGetArray", vector);
        overlap.Pack(local, new Span<double>((double*)start, overlap.OwnedCount));
        Call("VecRestoreArray", vector, (nint)(&start));
    }

    /// <summary>Copies one of PETSc's vectors into a local one, with its ghosts. All ranks call it together.</summary>
    public void Read(nint vector, Overlap overlap, double[] local)
    {
        nint start = Get("VecGetArrayRead", vector);
        overlap.Unpack(new Span<double>((double*)start, overlap.OwnedCount), local);
        Call("VecRestoreArrayRead", vector, (nint)(&start));
        overlap.Spread(local);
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
        : throw new SolverException(
            $"this PETSc lacks {name}; it must be version 3.{PetscLoader.OldestVersion} or later, built with MUMPS");
}
