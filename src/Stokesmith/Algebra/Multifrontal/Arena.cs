using Stokesmith.Algebra.Memory;

namespace Stokesmith.Algebra.Multifrontal;

/// <summary>Room for the factors: one block of the predicted size, and more if delayed pivots outgrow it. Safe on any thread.</summary>
internal sealed unsafe class Arena(long predictedBytes, int unknowns) : IDisposable
{
    private readonly List<NativeBlock> blocks = [new(predictedBytes)];
    private readonly Lock gate = new();
    private int current;
    private long used;

    public void* Take(long bytes)
    {
        lock (gate)
        {
            while (used + bytes > blocks[current].Bytes)
            {
                if (current + 1 == blocks.Count)
                {
                    long more = Math.Max(bytes, predictedBytes / 16);
                    MemoryBudget.Require(more, "pivoting in the factorisation", unknowns);
                    blocks.Add(new NativeBlock(more));
                }
                current = current + 1;
                used = 0;
            }
            used += bytes;
            return blocks[current].Start + used - bytes;
        }
    }

    /// <summary>Hands out the same memory again.</summary>
    public void Reset()
    {
        current = 0;
        used = 0;
    }

    public void Dispose() => blocks.ForEach(block => block.Dispose());
}
