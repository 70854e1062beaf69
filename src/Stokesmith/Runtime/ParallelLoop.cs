using System.Runtime.ExceptionServices;

namespace Stokesmith.Runtime;

/// <summary>
/// One loop whose chunks go to whichever threads turn up. The caller works too, and waits only for chunks that others have begun,
/// so a busy thread pool delays nothing.
/// </summary>
internal sealed class ParallelLoop(int chunks, Func<Action<int>> createBody, CancellationToken cancellation)
{
    private readonly object gate = new();
    private int next = -1, working, failedChunk = int.MaxValue;
    private ExceptionDispatchInfo? failure;

    /// <summary>Throws what the earliest failed chunk threw.</summary>
    public void Run(int threads)
    {
        // Which thread takes which chunk is chance, so the caller too must not speak to other ranks from inside the loop.
        using var alone = Team.Use(null);
        for (int i = 1; i < Math.Min(threads, chunks); i++)
            ThreadPool.QueueUserWorkItem(static loop => ((ParallelLoop)loop!).Work(), this);
        Work();
        for (var spinner = default(SpinWait); spinner.Count < 40 && Volatile.Read(ref working) > 0;)
            spinner.SpinOnce(sleep1Threshold: -1);
        lock (gate)
        {
            while (working > 0)
                Monitor.Wait(gate);
        }

        failure?.Throw();
    }

    private void Work()
    {
        Interlocked.Increment(ref working);
        int chunk = 0;
        try
        {
            for (Action<int>? body = null; Volatile.Read(ref failure) is null && (chunk = Interlocked.Increment(ref next)) < chunks;)
            {
                cancellation.ThrowIfCancellationRequested();
                (body ??= createBody())(chunk);
            }
        }
        catch (Exception exception)
        {
            lock (gate)
            {
                if (chunk < failedChunk)
                {
                    failedChunk = chunk;
                    failure = ExceptionDispatchInfo.Capture(exception);
                }
            }
        }

        lock (gate)
        {
            if (Interlocked.Decrement(ref working) == 0)
                Monitor.Pulse(gate);
        }
    }
}
