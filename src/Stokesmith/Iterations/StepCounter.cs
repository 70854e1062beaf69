using Stokesmith.Runtime;

namespace Stokesmith.Iterations;

/// <summary>Counts and reports the nonlinear steps on one mesh.</summary>
internal sealed class StepCounter(int limit, Action<int, Iterate>? report = null)
{
    public int Count { get; private set; }

    public bool Exhausted => Count >= limit;

    public Iterate Record(Iterate iterate)
    {
        Count++;
        report?.Invoke(Count, iterate);
        Workers.Cancellation.ThrowIfCancellationRequested();
        return iterate;
    }
}
