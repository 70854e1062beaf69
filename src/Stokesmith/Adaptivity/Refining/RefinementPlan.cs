using Stokesmith.Algebra.Kernels;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Adaptivity.Refining;

/// <summary>
/// The default marking: bisects each cell, several times if need be, until the error predicted for its pieces is below a threshold.
/// Where the error falls as h^rate, a bisection divides a cell's share of a goal by 2^rate, and that among two children.
/// </summary>
/// <param name="shares">The goals' shares combined; zero for a cell that may not be refined.</param>
/// <param name="room">How often each cell may be bisected.</param>
internal sealed class RefinementPlan(Goal[] goals, double[] shares, sbyte[] room, PointGrading grading, int rate)
{
    private const int MostBisections = 4, ManyCells = 10_000;

    // Each bisection towards a point adds about this many cells.
    private const int CellsPerPointBisection = 2;

    private readonly double[] logShares = Array.ConvertAll(shares, Math.Log2);

    /// <summary>The threshold that brings every goal within its tolerance, or else that multiplies the cells by the most allowed.</summary>
    public double Threshold(double leastGrowth, double mostGrowth)
    {
        double high = logShares.Max(), low = high - 80;
        for (int halving = 0; halving < 14; halving++)
        {
            double middle = 0.5 * (low + high);
            var (growth, met) = Predict(middle);
            (low, high) = growth >= mostGrowth || (met && growth >= leastGrowth) ? (middle, high) : (low, middle);
        }

        return Math.Pow(2, low);
    }

    public Refinement Refine(double threshold)
    {
        double log = Math.Log2(threshold);
        var depths = new byte[shares.Length];
        for (int cell = 0; cell < depths.Length; cell++)
            depths[cell] = (byte)Bisections(cell, log);
        return grading.Refine(depths, threshold);
    }

    private int Bisections(int cell, double logThreshold) => logShares[cell] < logThreshold
        ? 0
        : Math.Min(1 + (int)((logShares[cell] - logThreshold) / (rate + 1)), Math.Min(MostBisections, (int)room[cell]));

    private (double Growth, bool Met) Predict(double logThreshold)
    {
        var remaining = new double[shares.Length];
        double cells = 0;
        for (int cell = 0; cell < remaining.Length; cell++)
        {
            int bisections = Bisections(cell, logThreshold);
            remaining[cell] = 1.0 / (1L << (rate * bisections));
            cells += 1 << bisections;
        }

        foreach (int cell in grading.Cells)
        {
            int bisections = grading.Bisections(cell, Math.Pow(2, logThreshold));
            remaining[cell] = Math.Pow(2, -grading.Decay(cell) * bisections);
            cells += CellsPerPointBisection * bisections;
        }

        // The aim lies below the tolerance by what a few more cells give, since one more level costs far more than they do.
        // A norm's prediction is the better the more cells there are.
        double margin = Math.Pow(0.9, rate), normAim = shares.Length < ManyCells ? 0.85 * margin : 0.96 * Math.Pow(0.9, rate - 1);
        bool Meets(Goal goal) =>
            goal.Excess * Vectors.Dot(goal.Shares, remaining) <= (goal.IsNorm ? normAim : 0.5 * margin) * goal.Shares.Sum();
        return (cells / shares.Length, Array.TrueForAll(goals, Meets));
    }
}
