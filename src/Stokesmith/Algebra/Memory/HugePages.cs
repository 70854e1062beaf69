using System.Runtime.InteropServices;

namespace Stokesmith.Algebra.Memory;

/// <summary>Asks Linux for one page fault per 2 MB instead of per 4 kB. If the kernel declines, only speed is lost.</summary>
internal static unsafe class HugePages
{
    public const int Size = 2 << 20;
    private const int AdviseHugePages = 14;

    private static readonly nint Madvise =
        OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint found)
            ? found
            : 0;

    /// <summary>An array whose contents are undefined.</summary>
    public static T[] Allocate<T>(int length) where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(length);
        fixed (T* start = array)
            Advise((nint)start, (long)length * sizeof(T));
        return array;
    }

    /// <summary>Asks for huge pages for a range of memory, which must not have been touched yet.</summary>
    public static void Advise(nint start, long bytes)
    {
        long first = (start + Size - 1L) & -Size, end = (start + bytes) & -Size;
        if (Madvise != 0 && end > first)
            ((delegate* unmanaged<nint, nuint, int, int>)Madvise)((nint)first, (nuint)(end - first), AdviseHugePages);
    }
}
