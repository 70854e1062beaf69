using System.Diagnostics;

namespace Stokesmith.Runtime;

/// <summary>Wall time per phase of the current run. Time in a nested phase counts for that phase alone.</summary>
internal sealed class PhaseClock
{
    private static readonly AsyncLocal<PhaseClock?> Current = new();
    private readonly int thread = Environment.CurrentManagedThreadId;
    private readonly Dictionary<string, double> seconds = [];
    private string phase = "other";
    private long since = Stopwatch.GetTimestamp();

    /// <summary>Starts a new clock for the calling thread.</summary>
    public static PhaseClock Start() => Current.Value = new PhaseClock();

    /// <summary>Counts the time until the result is disposed for <paramref name="name"/>; on worker threads it does nothing.</summary>
    public static Timing Time(string name) =>
        Current.Value is { } clock && clock.thread == Environment.CurrentManagedThreadId ? new(clock, clock.Switch(name)) : default;

    public IReadOnlyDictionary<string, double> Read()
    {
        Switch(phase);
        return new Dictionary<string, double>(seconds);
    }

    private string Switch(string next)
    {
        long now = Stopwatch.GetTimestamp();
        string previous = phase;
        seconds[previous] = seconds.GetValueOrDefault(previous) + Stopwatch.GetElapsedTime(since, now).TotalSeconds;
        phase = next;
        since = now;
        return previous;
    }

    internal readonly struct Timing(PhaseClock? clock, string outer) : IDisposable
    {
        public void Dispose() => clock?.Switch(outer);
    }
}
