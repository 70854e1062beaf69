using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Layers;

/// <summary>
/// Layers of the exact flow that are far thinner than the cells. One more degree does not see them, so their part of the error
/// comes from what is known of their shape. All errors are those of the enriched flow, and add to the difference between the degrees.
/// </summary>
internal interface ILayers
{
    /// <summary>For each cell, the H¹ seminorm of the velocity that the enriched flow lacks.</summary>
    double[] VelocityErrors { get; }

    /// <summary>For each cell, its signed part of the error of the quantity that has this dual solution.</summary>
    double[] Weigh(PrimalField dual);
}
