namespace Stokesmith.Runtime;

/// <summary>The threads' workspaces of a loop that runs many times, kept between the runs. It serves one caller at a time.</summary>
internal sealed class Workspaces<T>(Func<T> create) where T : class
{
    private T?[] kept = [];

    /// <summary>Calls <paramref name="body"/> for each task. The k-th thread to start takes the k-th workspace.</summary>
    public void For(int tasks, Action<T, int> body)
    {
        if (kept.Length < Workers.Count)
            Array.Resize(ref kept, Workers.Count);
        int joined = -1;
        Workers.For(tasks, () => kept[Interlocked.Increment(ref joined)] ??= create(), body, grain: 1);
    }
}
