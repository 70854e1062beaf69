using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Memory;

/// <summary>Refuses an allocation that the machine, the container or the runtime's heap limit has no room for.</summary>
internal static class MemoryBudget
{
    private const double Usable = 0.9;
    private const long Megabyte = 1 << 20;

    // Under the limit of a container, a control group or a job, the runtime keeps its own heap to this share.
    private const double HeapShareOfContainer = 0.75;

    private static readonly bool HeapIsLimitedByUser = FindHeapLimit();
    private static readonly AsyncLocal<long?> Ceiling = new();

    /// <summary>The memory that the process may fill, unless the calling flow of execution has set less.</summary>
    public static long Total
    {
        get => Ceiling.Value ?? Allowed();
        set => Ceiling.Value = value;
    }

    public static long Free => Math.Max(0, (long)(Usable * Total) - NativeBlock.BytesInUse - GC.GetTotalMemory(forceFullCollection: false));

    public static void Require(long bytes, string purpose, int unknowns)
    {
        if (bytes < Megabyte || bytes <= Free)
            return;
        GC.Collect();
        GC.WaitForPendingFinalizers();
        long free = Free;
        if (bytes > free)
        {
            throw new MemoryBudgetException(
                $"{purpose} of {unknowns} unknowns needs {bytes / Megabyte} MB of memory, but {free / Megabyte} MB are free");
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
