using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Primal.Coefficients;

/// <summary>The matrices (σφ_j, φ_i) of the cells in which the reaction σ has a feature, by rules that follow it.</summary>
internal sealed class RoughDrag
{
    private readonly double[]?[] matrices = [];

    public RoughDrag(Reaction reaction, MeshGeometry geometry, Element element)
    {
        if (!reaction.VariesInCells)
            return;
        using var phase = PhaseClock.Time("assembly");
        var mesh = geometry.Mesh;
        Rules = reaction.Follow(geometry, element);
        matrices = new double[]?[mesh.CellCount];
        Workers.For(mesh.CellCount, cell =>
        {
            if (Rules[cell] is { } following)
                matrices[cell] = Integrate(reaction.In(mesh, cell), new RulePoints(geometry, cell, following.Rule), element);
        }, 16);
    }

    /// <summary>
    /// The rule of each cell in which the reaction has a feature. The array is empty if the reaction is constant in each cell.
    /// </summary>
    public FollowingRule?[] Rules { get; } = [];

    /// <summary>The cell's matrix, or null where the form's own rule integrates the reaction well enough.</summary>
    public double[]? Matrix(int cell) => matrices.Length == 0 ? null : matrices[cell];

    private static double[] Integrate(ScalarData reaction, RulePoints points, Element element)
    {
        var weights = new double[points.Count];
        for (int q = 0; q < weights.Length; q++)
            weights[q] = points.Weights[q] * reaction.At(points.Positions[q]);
        return RulePoints.Mass(points.Shapes(element), weights);
    }
}
