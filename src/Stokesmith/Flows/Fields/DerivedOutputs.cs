using System.Collections.Concurrent;

namespace Stokesmith.Flows.Fields;

/// <summary>
/// What has been derived from one flow, such as its stream function, so that the files, the report and the summary share one
/// computation. There is one value of each type. A computation that fails or is cancelled is not remembered.
/// </summary>
internal sealed class DerivedOutputs
{
    private readonly ConcurrentDictionary<Type, Slot> slots = new();

    /// <summary>The value of this type. The first thread to ask computes it, and the others wait.</summary>
    public T Get<T>(Func<T> compute)
        where T : class?
    {
        var slot = slots.GetOrAdd(typeof(T), _ => new Slot());
        lock (slot)
        {
            if (!slot.IsKnown)
            {
                slot.Value = compute();
                slot.IsKnown = true;
            }

            return (T)slot.Value!;
        }
    }

    private sealed class Slot
    {
        public bool IsKnown { get; set; }

        public object? Value { get; set; }
    }
}
