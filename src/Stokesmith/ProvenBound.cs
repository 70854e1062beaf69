using System.Collections.Immutable;
using Stokesmith.Estimators.Proven;
using Stokesmith.Files.Results;

namespace Stokesmith;

/// <summary>Proven upper bounds of a flow's absolute errors over the whole domain. An estimate never has this type.</summary>
public sealed class ProvenBound
{
    internal ProvenBound(Bound bound)
    {
        Velocity = bound.Velocity;
        Pressure = bound.Pressure;
        Assumptions = bound.Assumptions.ToImmutableArray();
    }

    /// <summary>The velocity's error in the H¹ seminorm is at most this.</summary>
    public double Velocity { get; }

    /// <summary>The pressure's error in the L² norm is at most this; null if that is not proven.</summary>
    public double? Pressure { get; }

    /// <summary>What the proof assumes, in words.</summary>
    public IReadOnlyList<string> Assumptions { get; }

    /// <summary>As in <c>velocity error ≤ 0.018, pressure error ≤ 0.085 (proven)</c>, rounded up.</summary>
    public override string ToString() => $"velocity error ≤ {ErrorText.Up(Velocity)}"
        + (Pressure is { } pressure ? $", pressure error ≤ {ErrorText.Up(pressure)}" : "") + " (proven)";
}
