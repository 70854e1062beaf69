using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Schemes;

/// <summary>A flow from another mesh or scheme, at a cell and reference point of the new mesh.</summary>
internal delegate FlowSample FlowTransfer(int cell, Point reference);

/// <summary>A start for an iteration: such a flow, and the pressures that were found for its given rates.</summary>
internal sealed record FlowGuess(FlowTransfer Flow, double[] FoundPressures);

internal static class FlowTransfers
{
    /// <param name="refinement">Null keeps the flow's mesh.</param>
    public static FlowGuess Through(this FlowField flow, Refinement? refinement)
    {
        FlowSample Sample(int cell, Point reference)
        {
            var (origin, point) = refinement?.Locate(flow.Mesh, cell, reference) ?? (cell, reference);
            return flow.Sample(origin, point);
        }

        return new FlowGuess(Sample, flow.FoundPressures);
    }

    /// <summary>Carries a flow to an unrelated mesh. The fluid is taken to rest where the flow does not reach.</summary>
    public static FlowGuess Onto(this FlowField flow, Mesh mesh) =>
        new((cell, reference) => flow.At(mesh.Position(cell, reference)) ?? default, flow.FoundPressures);
}
