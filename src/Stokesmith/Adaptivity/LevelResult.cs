using Stokesmith.Adaptivity.Stability;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Proven;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Adaptivity;

/// <summary>What is known of a quantity's error.</summary>
internal enum ErrorKind { Unknown, Estimate, Bound }

/// <summary>A quantity's value and absolute error, both after scaling.</summary>
/// <param name="Error">Null if none is known.</param>
/// <param name="Proven">Whether the error is a bound and not an estimate.</param>
/// <param name="Position">Where an extremum or a point of separation lies.</param>
internal sealed record QuantityResult(string Name, double Value, double? Error = null, bool Proven = false, Point? Position = null)
{
    /// <summary>Of the value and the error, as the case writes it; null if it names none.</summary>
    public string? Unit { get; init; }

    /// <summary>How many coordinates the position has.</summary>
    public int Dimension { get; init; } = 2;

    /// <summary>When a maximum or a minimum over time occurs. In a periodic state it counts from the start of the history.</summary>
    public double? Time { get; init; }

    public ErrorKind ErrorKind =>
        Error is not { } error || !double.IsFinite(error) ? ErrorKind.Unknown : Proven ? ErrorKind.Bound : ErrorKind.Estimate;
}

/// <summary>The figures of one mesh.</summary>
/// <param name="Iterations">Nonlinear steps after the first linear solve.</param>
/// <param name="Seconds">Since the run began.</param>
/// <param name="VelocityNorm">|u_h|₁, to which <c>adapt.tolerance</c> refers.</param>
internal sealed record LevelResult(int Vertices, int Cells, int Unknowns, int Degree, int Iterations, double Seconds, double VelocityNorm)
{
    /// <summary>The steps of a flow in time; null for a steady flow.</summary>
    public int? TimeSteps { get; init; }

    /// <summary>Of a periodic state in time; null if none was asked for or found.</summary>
    public double? Period { get; init; }

    public Estimate? Estimate { get; init; }

    public Bound? Bound { get; init; }

    public TrueError? Error { get; init; }

    public IReadOnlyList<QuantityResult> Quantities { get; init; } = [];

    /// <summary>By boundary, the pressure or the pressure drop that its given flow rate needs.</summary>
    public IReadOnlyDictionary<string, double> FoundPressures { get; init; } = new Dictionary<string, double>();

    public APrioriConstants? APriori { get; init; }

    /// <summary>Null if the flow was not examined on this level.</summary>
    public StabilityResult? Stability { get; init; }

    /// <summary>Below 1 on a mesh that only reached this fraction of the Reynolds number, or of the way from a Newtonian fluid.</summary>
    public double Continuation { get; init; } = 1;

    /// <summary>The largest ratio of an error to its tolerance; null without a tolerance, or while an error is unknown.</summary>
    public double? ErrorOverTolerance { get; init; }
}
