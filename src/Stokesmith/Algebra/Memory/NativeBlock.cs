using System.Runtime.InteropServices;

namespace Stokesmith.Algebra.Memory;

/// <summary>Uninitialised memory outside the managed heap: of any size, and returned to the system as soon as it is disposed.</summary>
internal sealed unsafe class NativeBlock : SafeHandle
{
    private static long bytesInUse;

    public NativeBlock(long bytes) : base(0, ownsHandle: true)
    {
        SetHandle((nint)NativeMemory.AlignedAlloc((nuint)bytes, bytes >= HugePages.Size ? HugePages.Size : 64u));
        Interlocked.Add(ref bytesInUse, Bytes = bytes);
        HugePages.Advise(handle, bytes);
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
