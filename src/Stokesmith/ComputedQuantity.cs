using Stokesmith.Adaptivity;
using Stokesmith.Files.Results;

namespace Stokesmith;

/// <summary>A quantity's value and its absolute error, which is proven, estimated or, where both of these are null, unknown.</summary>
public sealed class ComputedQuantity
{
    private readonly QuantityResult quantity;

    internal ComputedQuantity(QuantityResult quantity) => this.quantity = quantity;

    /// <summary>The name that it was asked for under.</summary>
    public string Name => quantity.Name;

    /// <summary>The computed value.</summary>
    public double Value => quantity.Value;

    /// <summary>
    /// The exact value is provably no further than this from <see cref="Value"/>, under the level's
    /// <see cref="ProvenBound.Assumptions"/>. Null if nothing is proven.
    /// </summary>
    public double? ProvenError => quantity.ErrorKind == ErrorKind.Bound ? quantity.Error : null;

    /// <summary>An estimate of the distance to the exact value, which can be larger. Null if the error is proven or unknown.</summary>
    public double? EstimatedError => quantity.ErrorKind == ErrorKind.Estimate ? quantity.Error : null;

    /// <summary>The unit of the value and its error, as it was asked for; null if none was.</summary>
    public string? Unit => quantity.Unit;

    /// <summary>Where an extremum, or a point of separation or reattachment, lies; null for other quantities.</summary>
    public FlowVector? Position => quantity.Position is { } point && double.IsFinite(point.Length) ? new FlowVector(point) : null;

    /// <summary>When a maximum or a minimum over time is reached; null for other quantities. It has no error.</summary>
    public double? Time => quantity.Time;

    /// <summary>As in <c>drag = 5.57954 ± 2.1e-4 (estimated)</c>. The error is rounded up, and includes the value's rounding.</summary>
    public override string ToString() => $"{Name} = {quantity.WithError()} "
        + (ProvenError is not null ? "(proven)" : EstimatedError is not null ? "(estimated)" : "(error unknown)");
}
