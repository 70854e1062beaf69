using Stokesmith.Flows.Boundaries;
using Stokesmith.Schemes.Outputs;
using static System.FormattableString;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>A budget has ended a pass before it was finished.</summary>
internal sealed class PassBudgetException(string message) : Exception(message);

/// <summary>No step in time can be taken any more. The message has the remedy.</summary>
internal sealed class DivergenceException(double time, Trajectory track) : Exception(Describe(time, track))
{
    // Convection brings energy in wherever fluid enters with a velocity that nothing prescribes.
    private static string Describe(double time, Trajectory track)
    {
        var scheme = track.Scheme.Scheme;
        var flow = scheme.Field(track.State);
        var entered = scheme.Sides.Where(side => side.Condition is { Kind: BoundaryKind.Outlet, DampsBackflow: false })
            .Select(side => RimFacet.Of(side, flow)).Where(facet => facet.IsInflow).MaxBy(facet => facet.Speed);
        string remedy = !scheme.Problem.HasConvection ? "Try a smoother law, or tighter limits on the viscosity"
            : entered?.Side.Condition.Name is { } outlet
                ? $"Fluid enters through '{outlet}': try backflow = \"damped\" in [boundary.{outlet}], type = \"inlet\" or a longer domain"
                : "Try a finer first mesh, convection = \"skew\" or a larger viscosity";
        return Invariant($"the flow diverged at t = {time:G4} on the mesh of {scheme.Mesh.VertexCount} vertices, ")
            + Invariant($"with a speed of {track.Speed:G3}. {remedy}.");
    }
}
