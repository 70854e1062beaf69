using Stokesmith.Elements.Values;

namespace Stokesmith.Flows.Fields;

/// <summary>Samples a flow at a rule's points on one cell at a time. Each thread needs its own.</summary>
internal abstract class FlowProbe(CellPoints map)
{
    public CellPoints Map => map;

    public int Count => map.Count;

    public abstract FlowSample this[int q] { get; }

    public virtual void MoveTo(int cell) => map.MoveTo(cell);
}
