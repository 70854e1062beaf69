using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Stokesmith.Algebra.Kernels;

/// <summary>Prefetches the data of the many small fronts, since the processor cannot foresee which one comes next.</summary>
internal static unsafe class Cache
{
    private const int Line = 64, MostBytes = 16384, Ahead = 2048;

    /// <summary>Starts loading a block, unless it is long enough to be streamed anyway.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Fetch(void* start, nint bytes)
    {
        for (nint i = 0; Sse.IsSupported && i < bytes && bytes <= MostBytes; i += Line)
            Sse.Prefetch0((byte*)start + i);
    }

    /// <summary>Starts loading the line that a stream will soon come to. Short bursts of reading do not keep the processor ahead.</summary>
    [MethodImpl(Compile.Inline)]
    public static void FetchAhead(void* place)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0((byte*)place + Ahead);
    }

    /// <summary>Starts loading a block into the second level, which leaves the first to the work at hand.</summary>
    [MethodImpl(Compile.Inline)]
    public static void FetchFar(void* start, nint bytes)
    {
        for (nint i = 0; Sse.IsSupported && i < bytes; i += Line)
            Sse.Prefetch1((byte*)start + i);
    }
}
