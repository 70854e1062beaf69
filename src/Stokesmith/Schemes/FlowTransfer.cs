using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Schemes;

/// <summary>A flow from another mesh or scheme, at a cell and reference point of the new mesh.</summary>
internal delegate FlowSample FlowTransfer(int cell, Point reference);

internal static class FlowTransfers
{
    public static FlowTransfer Through(this FlowField flow, Refinement refinement) => (cell, reference) =>
    {
        var (origin, point) = refinement.Locate(flow.Mesh, cell, reference);
        return flow.Sample(origin, point);
    };

    /// <summary>Carries a flow to an unrelated mesh. The fluid is taken to rest where the flow does not reach.</summary>
    public static FlowTransfer Onto(this FlowField flow, Mesh mesh) => (cell, reference) =>
        flow.At(mesh.Position(cell, reference)) ?? default;
}
