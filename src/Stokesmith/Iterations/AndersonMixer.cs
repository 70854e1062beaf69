using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Iterations;

/// <summary>
/// Anderson acceleration of w → G(w). With r = G(w) − w, the next w is G − Σ α_j·ΔG_j, where α minimises |r − Σ α_j·Δr_j|
/// over the last differences, in the norm of a matrix K.
/// </summary>
internal sealed class AndersonMixer(int depth)
{
    // The differences Δr are kept K-orthonormal, and the ΔG combined alike, so α_j = (K·Δr_j)·r.
    private readonly List<MixedStep> history = [];
    private readonly List<MixedStep> basis = [];

    // The vectors of a dropped basis are kept for reuse, because fresh memory would cost more than the arithmetic.
    private readonly Stack<double[]> spare = [];

    /// <param name="image">G(w).</param>
    /// <param name="residual">G(w) − w, or its negative throughout.</param>
    /// <param name="metric">K times the residual.</param>
    public double[] Next(double[] image, double[] residual, double[] metric)
    {
        history.Add(new MixedStep(image, residual, metric));
        if (history.Count > depth + 1)
        {
            history.RemoveAt(0);
            basis.ForEach(direction => Release(direction.Image, direction.Residual, direction.Metric));
            basis.Clear();
            for (int j = history.Count - 1; j > 0; j--)
                Extend(j);
        }
        else if (history.Count > 1)
        {
            Extend(history.Count - 1);
        }

        var next = LongVectors.Copy(image);
        foreach (var direction in basis)
            LongVectors.AddScaled(next, -LongVectors.Dot(direction.Metric, residual), direction.Image);
        return next;
    }

    private void Extend(int j)
    {
        var newer = history[j];
        var older = history[j - 1];
        double[] image = Difference(newer.Image, older.Image);
        double[] residual = Difference(newer.Residual, older.Residual), metric = Difference(newer.Metric, older.Metric);
        double before = LongVectors.Dot(residual, metric);
        foreach (var direction in basis)
        {
            double overlap = LongVectors.Dot(direction.Metric, residual);
            LongVectors.AddScaled(image, -overlap, direction.Image);
            LongVectors.AddScaled(residual, -overlap, direction.Residual);
            LongVectors.AddScaled(metric, -overlap, direction.Metric);
        }

        double after = LongVectors.Dot(residual, metric);
        if (!(after > 1e-14 * before))
        {
            Release(image, residual, metric);
            return;
        }

        foreach (double[] vector in (ReadOnlySpan<double[]>)[image, residual, metric])
            Vectors.Scale(vector, 1 / Math.Sqrt(after));
        basis.Add(new MixedStep(image, residual, metric));
    }

    private double[] Difference(double[] x, double[] y) => LongVectors.Combine(x, -1, y, spare.TryPop(out var free) ? free : null);

    private void Release(params ReadOnlySpan<double[]> vectors)
    {
        foreach (double[] vector in vectors)
            spare.Push(vector);
    }

    private sealed record MixedStep(double[] Image, double[] Residual, double[] Metric);
}
