using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;

namespace Stokesmith.Estimators;

/// <summary>An estimator's value, in the case's units. It proves nothing.</summary>
internal sealed record Estimate(EstimatorKind Kind, double Value, IReadOnlyDictionary<string, double> Parts)
{
    public string Name => Kind.Word();

    /// <summary>Whether the value estimates the error itself, and not a multiple of it with an unknown factor.</summary>
    public bool IsOfError => Kind == EstimatorKind.Enriched;
}

/// <summary>A quantity's absolute error before scaling.</summary>
/// <param name="Shares">How much of it each cell causes, in proportion; they add, and are not squared.</param>
internal record QuantityError(double Error, double[] Shares)
{
    /// <summary>The part of the error that is rounding, which no refinement removes.</summary>
    public double Rounding { get; init; }

    /// <summary>Whether one of the flows that were compared lacks the quantity, so that only the shares mean anything.</summary>
    public bool IsOpen { get; init; }

    /// <summary>The points at which the quantity samples the flow; the error there falls more slowly than elsewhere.</summary>
    public IReadOnlyList<Point> Foci { get; init; } = [];

    /// <summary>With a further error, which the cells cause in these proportions.</summary>
    public QuantityError Plus(double error, double[] shares)
    {
        double own = Shares.Sum() is > 0 and var a ? Error / a : 0, other = shares.Sum() is > 0 and var b ? error / b : 0;
        return this with { Error = Error + error, Shares = [.. Shares.Zip(shares, (x, y) => own * x + other * y)] };
    }
}

/// <summary>What an estimator says of one solution.</summary>
/// <param name="Indicators">One per cell, not squared; they drive the refinement.</param>
internal record Assessment(Estimate Estimate, double[] Indicators)
{
    /// <summary>What stands for |u − u_h|₁ when it is compared with <c>adapt.tolerance</c>.</summary>
    public double VelocityError { get; init; } = Estimate.Value;

    /// <summary>The indicators as their paper defines them, where <see cref="Indicators"/> may have been brought to one unit.</summary>
    public double[]? PublishedIndicators { get; init; }

    /// <summary>The indicators for the solution file and for the stopping rules.</summary>
    public double[] ReportedIndicators => PublishedIndicators ?? Indicators;

    /// <summary>The warning to give if this estimate alone declares a tolerance met.</summary>
    public string? Caveat { get; init; }

    /// <summary>False while the mesh is too coarse for the estimates to be believed.</summary>
    public bool Resolved { get; init; } = true;

    /// <summary>By the quantity's name.</summary>
    public IReadOnlyDictionary<string, QuantityError> Quantities { get; init; } = new Dictionary<string, QuantityError>();

    /// <summary>A more accurate flow on the same mesh, if one was computed; the next mesh starts from it.</summary>
    public FlowField? BetterFlow { get; init; }

    /// <summary>Further values per cell for the solution file, by name.</summary>
    public IReadOnlyDictionary<string, double[]> CellData { get; init; } = new Dictionary<string, double[]>();
}
