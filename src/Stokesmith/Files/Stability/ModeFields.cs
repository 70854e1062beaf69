using Stokesmith.Adaptivity;
using Stokesmith.Files.Results;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Files.Stability;

/// <summary>The velocities of a run's modes, for <c>solution.vtu</c>.</summary>
internal static class ModeFields
{
    public static IEnumerable<PointField> Of(RunResult result)
    {
        var flow = result.Flow!;
        for (int i = 0; i < flow.Modes.Shapes.Count; i++)
        {
            yield return Of($"mode_{i + 1}_real", flow.Modes.Shapes[i].Real, flow.Field);
            if (result.Final.Stability!.Modes[i].Oscillates)
                yield return Of($"mode_{i + 1}_imaginary", flow.Modes.Shapes[i].Imaginary, flow.Field);
        }
    }

    // A mode of the small mesh is looked up by position. The point is moved a little into its cell, and so to its own side of a plate.
    private static PointField Of(string name, PrimalField part, FlowField flow)
    {
        const double Inset = 1e-6;
        var frame = part.Space.Frame;
        var mesh = flow.Mesh;
        return new PointField(name, frame.Components, (int cell, Point reference, in FlowSample _, Span<double> components) =>
        {
            var sample = part.Mesh == mesh
                ? part.Sample(cell, reference)
                : part.At(mesh.Position(cell, reference + Inset * (mesh.Reference.Centroid - reference)));
            frame.Write(sample?.Velocity ?? default, components, 0, 1);
        });
    }
}
