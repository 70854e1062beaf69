using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Multifrontal;

/// <summary>
/// Walks a tree of fronts on all threads. Small subtrees are tasks; above them, whoever finishes the last child takes the parent.
/// </summary>
internal sealed class TreeSchedule
{
    private const int SmallestTask = 1500;
    private readonly Front[] fronts;
    private readonly List<Front> subtrees = [];
    private readonly List<List<Front>> topLevels = [];

    public TreeSchedule(Front[] fronts)
    {
        this.fronts = fronts;
        Divide(fronts[^1], 0, Math.Max(SmallestTask, fronts[^1].EndNode / 100));
    }

    /// <summary>Visits children before their parent.</summary>
    /// <param name="load">It is updated with the number of threads that are at work.</param>
    public void Upward<TWorkspace>(Func<TWorkspace> create, Action<TWorkspace, Front> visit, Load? load = null)
    {
        var finishedChildren = new int[fronts.Length];
        var cancellation = Workers.Cancellation;
        load?.Start(subtrees.Count);
        Workers.For(subtrees.Count, create, (workspace, task) =>
        {
            var front = subtrees[task];
            for (int i = front.FirstDescendant; i <= front.Index; i++)
                visit(workspace, fronts[i]);
            while (front.Parent is { } parent && Interlocked.Increment(ref finishedChildren[parent.Index]) == parent.Children.Length)
            {
                cancellation.ThrowIfCancellationRequested();
                visit(workspace, front = parent);
            }
            load?.Finish();
        }, grain: 1);
    }

    /// <summary>Visits a parent before its children.</summary>
    public void Downward(Action<Front> visit)
    {
        foreach (var level in topLevels)
            Workers.For(level.Count, i => visit(level[i]), grain: 1);
        Workers.For(subtrees.Count, task =>
        {
            for (int i = subtrees[task].Index; i >= subtrees[task].FirstDescendant; i--)
                visit(fronts[i]);
        }, grain: 1);
    }

    private void Divide(Front front, int depth, int taskNodes)
    {
        if (front.Children.Length == 0 || front.EndNode - fronts[front.FirstDescendant].FirstNode <= taskNodes)
        {
            subtrees.Add(front);
            return;
        }
        if (depth == topLevels.Count)
            topLevels.Add([]);
        topLevels[depth].Add(front);
        foreach (var child in front.Children)
            Divide(child, depth + 1, taskNodes);
    }

    /// <summary>Lends the threads that the tree no longer keeps busy to the fronts still at work.</summary>
    internal sealed class Load
    {
        private int threads, unfinished;

        public int ThreadsPerFront => Math.Max(1, threads / Math.Max(1, Volatile.Read(ref unfinished)));

        public void Start(int tasks)
        {
            threads = Workers.Count;
            unfinished = tasks;
        }

        public void Finish() => Interlocked.Decrement(ref unfinished);
    }
}
