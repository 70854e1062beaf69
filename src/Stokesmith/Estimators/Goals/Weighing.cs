using Stokesmith.Estimators.Enriched;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Estimators.Goals;

/// <summary>The given and the enriched value, each cell's part of the change, the points that it samples, and the dual solution.</summary>
internal sealed record Weighing(double Value, double Better, CellParts Parts, Point[] Foci, double[] Dual)
{
    /// <summary>A further error that the change of the value does not show, as when a second peak may be the higher.</summary>
    public QuantityError? Doubt { get; init; }

    /// <summary>Whether that error arises at a jump, for which the dual solution may not say where the flow's error comes from.</summary>
    public bool IsBlind { get; init; }

    /// <summary>For a quantity that one of the two flows lacks.</summary>
    /// <param name="suspects">In proportion, the cells in which a finer mesh may change that.</param>
    public static Weighing Missing(double[] suspects, Point[] foci) => new(double.NaN, double.NaN, new CellParts(suspects, 0), foci, []);
}

/// <summary>What the weighing of a quantity has to work with on one mesh.</summary>
/// <param name="Factors">Each cell's factor F_K from <see cref="Saturation"/>.</param>
internal sealed record FlowPair(
    Solution Given, Enrichment Enrichment, IErrorShares Shares, double[] Factors, Singularities Singularities, HiddenErrors Hidden)
{
    /// <summary>The enriched flow's own error at a point of a cell, over the largest difference between the two flows there.</summary>
    public double PointMargin(int cell) => Math.Max(Factors[cell] - 1, TrustMargins.PointValues.LeastMargin);

    /// <summary>The dual solution of a sum of point terms.</summary>
    public double[] DualOf(List<PointTerm> terms) => DualProblem.Solve(Enrichment, new Functional(terms, new Dictionary<int, double>()));
}
