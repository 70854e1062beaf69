using Stokesmith.Flows;
using Stokesmith.Meshes;
using Stokesmith.Schemes;

namespace Stokesmith.Estimators;

/// <summary>
/// Near a jump of the given velocity, and in a thin reactive layer, one more degree changes the gradient much on any affordable mesh,
/// however good the flow elsewhere is. Such cells say little about whether the mesh resolves the flow.
/// </summary>
internal static class LastingChange
{
    // Within this fraction of the domain's size from a jump, each ring of cells changes as much as the next.
    private const double JumpReach = 0.03;

    // A cell this many times wider than the layer √(μ/σ) follows Darcy's law, which controls the velocity and not its gradient.
    private const double LayersPerCell = 10;

    /// <summary>For each cell, the factor in (0, 1] with which its change counts.</summary>
    public static double[] Weights(Solution solution, Singularities singularities)
    {
        var (mesh, problem, diameter) = (solution.Mesh, solution.Problem, solution.Mesh.Diameter());
        var weights = new double[mesh.CellCount];
        for (int cell = 0; cell < weights.Length; cell++)
        {
            var (size, position) = (mesh.Size(cell), mesh.Position(cell, Mesh.ReferenceCentroid));
            double reaction = problem.Reaction.In(mesh, cell).At(position);
            double layer = reaction > 0 ? Math.Sqrt(problem.Fluid.Viscosity / reaction) : double.PositiveInfinity;
            double darcy = Math.Max(LayersPerCell * layer / size, size / diameter);
            weights[cell] = Math.Min(darcy, singularities.Remoteness(mesh, cell, JumpReach * diameter));
        }

        return weights;
    }
}
