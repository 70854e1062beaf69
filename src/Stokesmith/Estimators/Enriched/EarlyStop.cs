using Stokesmith.Algebra.Kernels;
using Stokesmith.Iterations;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Enriched;

/// <summary>
/// What an iteration that stopped early has left of the enriched equations. The given solution's own algebraic error needs no such term:
/// the enriched solve starts from it, and so finds it as a part of the difference.
/// </summary>
internal sealed class EarlyStop(PrimalScheme scheme, Iterate last)
{
    private double[]? residual;

    /// <summary>Adds the H¹ seminorm of the last step on each cell, which stands for the error that is left.</summary>
    public void AddTo(double[] differences) => Vectors.AddScaled(differences, 1, scheme.CellNorms(last.Step()));

    /// <summary>|z·R|, by which the residual R of the free unknowns moves the quantity that has the dual solution z.</summary>
    public double Effect(double[] dual)
    {
        if (residual is null)
        {
            residual = scheme.Residual(last.State, Stage.Steady());
            scheme.Boundary.Clear(residual);
        }

        return Math.Abs(LongVectors.Dot(dual, residual));
    }
}
