namespace Stokesmith.Estimators;

/// <summary>An estimator's value, in the case's units. It proves nothing.</summary>
internal sealed record Estimate(string Name, double Value, IReadOnlyDictionary<string, double> Parts);

/// <summary>What an estimator says of one solution.</summary>
/// <param name="Indicators">One per cell, not squared; they drive the refinement.</param>
internal record Assessment(Estimate Estimate, double[] Indicators)
{
    /// <summary>What stands for |u − u_h|₁ when it is compared with <c>adapt.tolerance</c>.</summary>
    public double VelocityError { get; init; } = Estimate.Value;

    /// <summary>The warning to give if this estimate alone declares a tolerance met.</summary>
    public string? Caveat { get; init; }

    /// <summary>Further values per cell for the solution file, by name.</summary>
    public IReadOnlyDictionary<string, double[]> CellData { get; init; } = new Dictionary<string, double[]>();
}
