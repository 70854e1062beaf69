using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;

namespace Stokesmith.Adaptivity.Verdicts;

/// <summary>The plain figures of one level from which a <see cref="Verdict"/> follows.</summary>
/// <param name="Adapt">Has the velocity's tolerances; null without an <c>[adapt]</c> table.</param>
/// <param name="Velocity">Null if the run has no estimator.</param>
/// <param name="Quantities">Those that have a tolerance.</param>
internal sealed record Evidence(AdaptSettings? Adapt, VelocityEvidence? Velocity, IReadOnlyList<QuantityEvidence> Quantities)
{
    /// <summary>The level before, which must confirm an estimate; null on the first mesh.</summary>
    public LevelResult? Previous { get; init; }

    /// <summary>False while the mesh is too coarse for estimates to be believed.</summary>
    public bool IsResolved { get; init; } = true;

    /// <summary>Below 1 if the flow is that of an easier problem.</summary>
    public double Continuation { get; init; } = 1;

    /// <summary>Where the given velocity jumps.</summary>
    public IReadOnlyList<Point> Jumps { get; init; } = [];

    public BoundaryFault? BoundaryFault { get; init; }

    /// <summary>What the smallest cells would leave of an error that has these shares; null if nothing to speak of.</summary>
    public Func<double[], CornerResidue?> ResidueOf { get; init; } = _ => null;

    public bool HasTolerance => (Adapt?.Tolerance ?? Adapt?.AbsoluteTolerance) is not null || Quantities.Count > 0;
}

/// <summary>The velocity and its error, both in the H¹ seminorm.</summary>
/// <param name="Error">The bound if there is one, and else the estimate.</param>
/// <param name="Indicators">One per cell, not squared.</param>
internal sealed record VelocityEvidence(double Norm, double Error, double[] Indicators)
{
    /// <summary>The estimator's own value, to which <c>adapt.absolute_tolerance</c> refers.</summary>
    public double EstimatorValue { get; init; } = Error;

    public bool IsProven { get; init; }

    /// <summary>Set if the error is only an indicator, whose ratio to the true error is unknown.</summary>
    public string? Caveat { get; init; }

    /// <summary>The part of the error that no refinement removes.</summary>
    public double Rounding { get; init; }

    /// <summary>A seminorm up to this cannot be told from rounding.</summary>
    public double NegligibleNorm { get; init; }

    public double TypicalNorm { get; init; }
}

/// <summary>A quantity with its tolerance, all after scaling.</summary>
/// <param name="Shares">Each cell's part of the error, in proportion; empty if no error is known.</param>
internal sealed record QuantityEvidence(QuantityResult Result, double Tolerance, double[] Shares)
{
    /// <summary>The part of the error that no refinement removes.</summary>
    public double Rounding { get; init; }

    /// <summary>The error with what a straightened curve may change, if that is more.</summary>
    public double? ReportedError { get; init; }

    /// <summary>Whether the tolerance is a share of the value.</summary>
    public bool IsRelative { get; init; }

    /// <summary>Of a formula, the quantities that it uses.</summary>
    public IReadOnlyList<QuantityEvidence> Inputs { get; init; } = [];

    /// <summary>The points at which the quantity samples the flow.</summary>
    public IReadOnlyList<Point> Foci { get; init; } = [];

    /// <summary>Why the exact flow gives the quantity no finite value; null if it has one.</summary>
    public string? WhyUndefined { get; init; }

    /// <summary>Why this level's flow gives it none. The shares then say where a finer mesh may change that.</summary>
    public string? WhyNoValue { get; init; }

    /// <summary>Whether it has no error because the given or the enriched flow lacks it, with shares of that meaning.</summary>
    public bool IsOpen { get; init; }
}
