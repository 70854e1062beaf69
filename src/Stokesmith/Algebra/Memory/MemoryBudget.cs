using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Memory;

/// <summary>Refuses an allocation that the machine, the container or the runtime's heap limit has no room for.</summary>
internal static class MemoryBudget
{
    private const double Usable = 0.9;
    private const long Megabyte = 1 << 20;
    private static readonly AsyncLocal<long?> Ceiling = new();

    /// <summary>The memory that the process may fill, unless the calling flow of execution has set less.</summary>
    public static long Total
    {
        get => Ceiling.Value ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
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
}
