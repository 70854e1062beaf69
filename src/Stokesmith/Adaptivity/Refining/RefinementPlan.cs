using Stokesmith.Adaptivity.Solid;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Schemes;
using static Stokesmith.Adaptivity.CostTuning.Aim;

namespace Stokesmith.Adaptivity.Refining;

/// <summary>
/// The default marking: bisects each cell, several times if need be, until the share of the error that the model predicts for each of
/// its pieces is below a threshold.
/// </summary>
/// <param name="shares">The goals' shares combined; zero for a cell that may not be refined.</param>
/// <param name="room">How often each cell may be bisected.</param>
internal sealed class RefinementPlan(Goal[] goals, double[] shares, sbyte[] room, PointGrading grading, ErrorModel model)
{
    // The threshold's binary logarithm is sought by halving this range below the largest share, which fixes it to 0.3 %.
    private const int SearchedOctaves = 80, Halvings = 14;

    // The closure raises the threshold by at most so many octaves, among which this many meshes are tried.
    private const int TriedOctaves = 4, Trials = 5;

    private readonly double[] logShares = Array.ConvertAll(shares, Math.Log2);
    private readonly double orderPerCell = model.OrderPerCell;

    /// <summary>A solid's cells along singular edges; null in the plane.</summary>
    public EdgeGrading? Edges { get; init; }

    /// <summary>
    /// Into how many pieces each cell is really cut if these depths are asked for. Keeping tetrahedra conforming can double the cells,
    /// and lessens the error too, so their plan is tried out. It is null in the plane.
    /// </summary>
    public Func<byte[], int[]>? Pieces { get; init; }

    /// <summary>The threshold that brings every goal within its tolerance, or else that multiplies the cells by the most allowed.</summary>
    public double Threshold(double leastGrowth, double mostGrowth)
    {
        double Search(double low, double high, int halvings, bool isTried)
        {
            for (int halving = 0; halving < halvings; halving++)
            {
                double middle = 0.5 * (low + high);
                var (growth, met) = Predict(middle, isTried);
                if (growth >= mostGrowth || (met && growth >= leastGrowth))
                    low = middle;
                else
                    high = middle;
            }

            return low;
        }

        double highest = logShares.Max(), found = Search(highest - SearchedOctaves, highest, Halvings, isTried: false);
        return Math.Pow(2, Pieces is null ? found : Search(found, Math.Min(highest, found + TriedOctaves), Trials, isTried: true));
    }

    /// <summary>Whether the cells at this threshold are predicted to bring every goal within its tolerance.</summary>
    public bool Meets(double threshold) => Predict(Math.Log2(threshold), isTried: Pieces is not null).Met;

    /// <summary>How often each cell is bisected, apart from the grading towards points.</summary>
    public byte[] Depths(double threshold)
    {
        double log = Math.Log2(threshold);
        var depths = new byte[shares.Length];
        for (int cell = 0; cell < depths.Length; cell++)
            depths[cell] = (byte)Bisections(cell, log);
        return depths;
    }

    private int Bisections(int cell, double logThreshold) => logShares[cell] < logThreshold
        ? 0
        : Math.Min(1 + (int)((logShares[cell] - logThreshold) / orderPerCell), Math.Min(MostBisections, (int)room[cell]));

    // The factor in the cells at this threshold, and whether every goal would then be within its aim.
    private (double Growth, bool Met) Predict(double logThreshold, bool isTried)
    {
        var remainingAfter = new double[MostBisections + 1];
        for (int bisections = 0; bisections <= MostBisections; bisections++)
            remainingAfter[bisections] = Math.Pow(2, -model.Order * bisections);

        var remaining = new double[shares.Length];
        int[]? pieces = isTried ? Pieces!(Depths(Math.Pow(2, logThreshold))) : null;
        double cells = 0;
        for (int cell = 0; cell < remaining.Length; cell++)
        {
            int bisections = Bisections(cell, logThreshold);
            remaining[cell] = pieces is null ? remainingAfter[bisections] : Math.Pow(pieces[cell], -model.Order);
            cells += pieces?[cell] ?? 1 << bisections;
        }

        foreach (int cell in grading.Cells)
        {
            int bisections = grading.Bisections(cell, Math.Pow(2, logThreshold));
            remaining[cell] = Math.Pow(2, -grading.Decay(cell) * bisections);
            cells += (model.Dimension > 2 ? CostTuning.Tetrahedra.CellsPerBisection : CostTuning.Grading.CellsPerBisection) * bisections;
        }

        foreach (int cell in Edges?.Cells ?? [])
        {
            double done = pieces is null ? Bisections(cell, logThreshold) : Math.Log2(pieces[cell]);
            double bisections = Math.Max(done, Edges!.Bisections(cell, Math.Pow(2, logThreshold)));
            remaining[cell] = Edges.Remaining(cell, bisections);
            cells += CostTuning.Edges.CellsPerPiece * (Math.Pow(2, bisections / 3) - Math.Pow(2, done / 3)) * Math.Min(bisections, 3);
        }

        bool IsMet(Goal goal) => goal.Excess * Vectors.Dot(goal.Shares, remaining) <= AimOf(goal) * goal.Shares.Sum();
        return (cells / shares.Length, Array.TrueForAll(goals, IsMet));
    }

    // The share of its tolerance to which a goal is to be brought.
    private double AimOf(Goal goal) =>
        !goal.IsNorm ? CostTuning.Aim.Quantity * Math.Pow(ShareOfCells, model.Order)
        : shares.Length < ManyCells ? CoarseNorm * Math.Pow(ShareOfCells, model.Order)
        : FineNorm * Math.Pow(ShareOfCells, model.Order - 1);
}
