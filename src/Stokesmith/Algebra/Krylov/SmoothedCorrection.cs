namespace Stokesmith.Algebra.Krylov;

/// <summary>
/// One level of a V-cycle in single precision: it smooths, corrects from a coarser level, and smooths again. Smoothing is a few steps of
/// GMRES, which needs no damping factor and cannot raise the residual.
/// </summary>
internal sealed class SmoothedCorrection(KrylovSpace<float> vectors, int steps)
{
    private readonly FlexibleGmres<float> gmres = new(vectors, steps, passes: 1);
    private readonly float[] correction = new float[vectors.Size], product = new float[vectors.Size];

    /// <param name="coarse">Finds a correction from a residual, on the coarser levels.</param>
    /// <param name="residual">It is overwritten.</param>
    public void Solve(VectorMap<float> matrix, VectorMap<float> smoother, VectorMap<float> coarse, float[] residual, float[] x)
    {
        vectors.Combine(x, 0, [], []);
        gmres.Cycle(matrix, smoother, residual, x);
        gmres.Update(residual);
        coarse(residual, correction);
        matrix(correction, product);
        vectors.Combine(x, 1, [correction], [1]);
        vectors.Combine(residual, 1, [product], [-1]);
        gmres.Cycle(matrix, smoother, residual, x);
    }
}
