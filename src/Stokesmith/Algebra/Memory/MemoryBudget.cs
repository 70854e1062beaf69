using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Memory;

/// <summary>Refuses an allocation that the machine, the container or the runtime's heap limit has no room for.</summary>
/// <remarks>Ranks on one machine have equal parts of its memory. They ask together, and all get the answer of the one with least.</remarks>
internal static class MemoryBudget
{
    private const double Usable = 0.9;
    private const long Megabyte = 1 << 20;

    // Under the limit of a container, a control group or a job, the runtime keeps its own heap to this share.
    private const double HeapShareOfContainer = 0.75;

    private static readonly bool HeapIsLimitedByUser = FindHeapLimit();
    private static readonly AsyncLocal<long?> Ceiling = new();
    private static long foreignBytes;

    /// <summary>The memory that the process may fill, unless the calling flow of execution has set less.</summary>
    public static long Total
    {
        get => Least(OwnTotal);
        set => Ceiling.Value = value;
    }

    public static long Free => Least(OwnFree);

    // A limit on the heap holds for each process by itself.
    private static long OwnTotal => Ceiling.Value ?? Allowed() / (HeapIsLimitedByUser ? 1 : Team.Current.OnThisMachine);

    private static long OwnFree => Math.Max(0, (long)(Usable * OwnTotal)
        - NativeBlock.BytesInUse - Interlocked.Read(ref foreignBytes) - GC.GetTotalMemory(forceFullCollection: false));

    /// <param name="bytes">What this rank needs.</param>
    public static void Require(long bytes, string purpose, int unknowns) => Team.Current.Together(() => Check(bytes, purpose, unknowns));

    /// <summary>Books memory that a native library has taken, or with a negative number has given back.</summary>
    public static void CountForeign(long bytes) => Interlocked.Add(ref foreignBytes, bytes);

    private static long Least(long bytes) => Team.Current is { IsShared: true } team ? (long)team.Min(bytes) : bytes;

    private static void Check(long bytes, string purpose, int unknowns)
    {
        if (bytes < Megabyte || bytes <= OwnFree)
            return;
        GC.Collect();
        GC.WaitForPendingFinalizers();
        long free = OwnFree;
        if (bytes > free)
        {
            string where = Team.Current.IsShared ? " on one rank" : "";
            throw new MemoryBudgetException(
                $"{purpose} of {unknowns} unknowns needs {bytes / Megabyte} MB of memory{where}, but {free / Megabyte} MB are free");
        }
    }

    // The runtime reports what its heap may take. The factors lie outside the heap, and may fill the rest of a container.
    private static long Allowed()
    {
        // The threshold is 90 % or more of the physical memory, so only a limit keeps the heap below it.
        var memory = GC.GetGCMemoryInfo();
        long heap = memory.TotalAvailableMemoryBytes;
        return HeapIsLimitedByUser || heap >= memory.HighMemoryLoadThresholdBytes ? heap : (long)(heap / HeapShareOfContainer);
    }

    private static bool FindHeapLimit()
    {
        foreach (string name in (string[])["", "Percent", "SOH", "SOHPercent"])
        {
            if ((Environment.GetEnvironmentVariable($"DOTNET_GCHeapHardLimit{name}")
                ?? Environment.GetEnvironmentVariable($"COMPlus_GCHeapHardLimit{name}")
                ?? AppContext.GetData($"System.GC.HeapHardLimit{name}") ?? AppContext.GetData($"GCHeapHardLimit{name}")) is not null)
                return true;
        }

        return false;
    }
}
