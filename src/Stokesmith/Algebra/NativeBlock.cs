using System.Runtime.InteropServices;

namespace Stokesmith.Algebra;

/// <summary>Uninitialised memory outside the managed heap: of any size, and returned to the system as soon as it is disposed.</summary>
internal sealed unsafe class NativeBlock : SafeHandle
{
    private const int HugePage = 2 << 20, AdviseHugePages = 14;
    private static readonly nint Advise =
        OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint found)
            ? found
            : 0;

    private static long bytesInUse;

    public NativeBlock(long bytes) : base(0, ownsHandle: true)
    {
        bool large = bytes >= HugePage;
        SetHandle((nint)NativeMemory.AlignedAlloc((nuint)bytes, large ? HugePage : 64u));
        Interlocked.Add(ref bytesInUse, Bytes = bytes);
        // One page fault per 2 MB instead of per 4 kB. If the kernel declines, only speed is lost.
        if (large && Advise != 0)
            ((delegate* unmanaged<nint, nuint, int, int>)Advise)(handle, (nuint)bytes, AdviseHugePages);
    }

    /// <summary>The total of all live blocks in the process.</summary>
    public static long BytesInUse => Interlocked.Read(ref bytesInUse);

    public long Bytes { get; }

    public byte* Start => (byte*)handle;

    public override bool IsInvalid => handle == 0;

    protected override bool ReleaseHandle()
    {
        NativeMemory.AlignedFree((void*)handle);
        Interlocked.Add(ref bytesInUse, -Bytes);
        return true;
    }
}
