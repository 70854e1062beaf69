namespace Stokesmith.Runtime;

/// <summary>
/// The thread count and cancellation token of the current run, and parallel loops that obey them.
/// Both are ambient, so that runs on different threads do not disturb each other.
/// </summary>
internal static class Workers
{
    private static readonly AsyncLocal<Scope?> Current = new();

    public static int Count => Current.Value?.Threads ?? Environment.ProcessorCount;

    public static CancellationToken Cancellation => Current.Value?.Token ?? CancellationToken.None;

    /// <summary>
    /// The run's token, also in a team of ranks. There <see cref="Cancellation"/> never fires, and the team stops all ranks at one place.
    /// </summary>
    public static CancellationToken Signal => Current.Value?.Signal ?? CancellationToken.None;

    /// <summary>Sets the thread count and the cancellation token until the result is disposed.</summary>
    public static IDisposable Use(int threads, CancellationToken cancellation) => Current.Value =
        new Scope(Math.Max(1, threads), Current.Value, Team.Current.IsShared ? CancellationToken.None : cancellation, cancellation);

    /// <summary>Calls <paramref name="body"/> for 0 ≤ i &lt; count, in any order.</summary>
    public static void For(int count, Action<int> body, int grain = 64) =>
        For(count, () => body, static (action, i) => action(i), grain);

    /// <summary>
    /// The same with one workspace per thread. A thread takes <paramref name="grain"/> indices at a time.
    /// For digits that do not depend on the thread count, write each index's result to its own slot and sum afterwards.
    /// </summary>
    public static void For<TWorkspace>(int count, Func<TWorkspace> create, Action<TWorkspace, int> body, int grain = 64) =>
        Run(count, create, body, grain, Count);

    /// <summary>
    /// Shares large tasks among a given number of threads. It serves a loop inside another, which has left only some threads idle.
    /// </summary>
    public static void Share(int tasks, int threads, Action<int> body) =>
        Run(tasks, () => body, static (action, i) => action(i), 1, threads);

    /// <summary>
    /// Begins work ahead of time that would otherwise be done on demand. A failure is ignored here, because whoever needs the result
    /// meets it then. A team of ranks begins nothing early, because chance would decide which of them still need the others for it.
    /// </summary>
    public static void Start(Action work)
    {
        if (Team.Current.IsShared)
            return;
        Task.Run(work, CancellationToken.None).ContinueWith(
            static task => task.Exception, CancellationToken.None, TaskContinuationOptions.OnlyOnFaulted, TaskScheduler.Default);
    }

    private static void Run<TWorkspace>(int count, Func<TWorkspace> create, Action<TWorkspace, int> body, int grain, int threads) =>
        new ParallelLoop((count + grain - 1) / grain, () =>
        {
            var workspace = create();
            return chunk =>
            {
                for (int i = chunk * grain, end = Math.Min(count, i + grain); i < end; i++)
                    body(workspace, i);
            };
        }, Cancellation).Run(threads);

    private sealed record Scope(int Threads, Scope? Outer, CancellationToken Token, CancellationToken Signal) : IDisposable
    {
        public void Dispose() => Current.Value = Outer;
    }
}
