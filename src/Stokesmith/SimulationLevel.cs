using System.Collections.Immutable;
using Stokesmith.Adaptivity;
using Stokesmith.Files.Results;
using Stokesmith.Reports.Pages;

namespace Stokesmith;

/// <summary>The figures of one mesh of a run. Errors are absolute, and those of the velocity are in the H¹ seminorm.</summary>
public sealed class SimulationLevel
{
    private readonly LevelResult level;

    internal SimulationLevel(LevelResult level)
    {
        this.level = level = level.Continuation < 1 ? level with { Quantities = [], Bound = null, Estimate = null, Error = null } : level;
        Quantities = level.Quantities.ToImmutableSortedDictionary(
            quantity => quantity.Name, quantity => new ComputedQuantity(quantity), StringComparer.Ordinal);
        FoundPressures = level.FoundPressures.Where(_ => level.Continuation == 1).ToImmutableSortedDictionary(StringComparer.Ordinal);
        Bound = level.Bound is { } bound ? new ProvenBound(bound) : null;
    }

    /// <summary>The mesh's vertices.</summary>
    public long Vertices => level.Vertices;

    /// <summary>The mesh's cells.</summary>
    public long Cells => level.Cells;

    /// <summary>The unknowns, with those on the boundary.</summary>
    public long Unknowns => level.Unknowns;

    /// <summary>The velocity's polynomial degree.</summary>
    public int Degree => level.Degree;

    /// <summary>The nonlinear steps after the first linear solve.</summary>
    public int Iterations => level.Iterations;

    /// <summary>The steps of a flow in time on this mesh; null for a steady flow.</summary>
    public int? TimeSteps => level.TimeSteps;

    /// <summary>The time from the first solve's start until this mesh was finished.</summary>
    public TimeSpan Elapsed => TimeSpan.FromSeconds(level.Seconds);

    /// <summary>
    /// 1, unless this mesh reached only that fraction of the Reynolds number, or of the way from a Newtonian fluid.
    /// Its flow is then another problem's, so it has no quantities and no errors.
    /// </summary>
    public double Continuation => level.Continuation;

    /// <summary>The quantities, by name and in the order of their names.</summary>
    public IReadOnlyDictionary<string, ComputedQuantity> Quantities { get; }

    /// <summary>
    /// By boundary, the pressure that its given flow rate needs. It comes without an error; for one, ask for the mean pressure there.
    /// </summary>
    public IReadOnlyDictionary<string, double> FoundPressures { get; }

    /// <summary>The computed velocity's H¹ seminorm, to which <see cref="Simulation.WithTolerance"/> refers.</summary>
    public double VelocityNorm => level.VelocityNorm;

    /// <summary>What is proven of the errors; null if nothing is.</summary>
    public ProvenBound? Bound { get; }

    /// <summary>
    /// An estimate of the velocity's error; the true error can be larger. Null if the estimator gives a <see cref="Bound"/> instead,
    /// or only an indicator, whose ratio to the error is unknown.
    /// </summary>
    public double? EstimatedVelocityError => Answers.EstimatedError(level);

    /// <summary>The velocity's error against <c>exact.velocity</c>; null without that.</summary>
    public double? TrueVelocityError => level.Error?.VelocityH1;

    /// <summary>The pressure's error in the L² norm against <c>exact.pressure</c>; null without that.</summary>
    public double? TruePressureError => level.Error?.PressureL2;

    internal string? VelocityErrorText =>
        Bound?.ToString() ?? (EstimatedVelocityError is { } error ? $"velocity error ≈ {ErrorText.Up(error)} (estimated)" : null);

    /// <summary>One line for people: the unknowns and the quantities.</summary>
    public override string ToString()
    {
        IEnumerable<string?> parts =
        [
            FormattableString.Invariant($"{Unknowns} unknowns"),
            Continuation < 1 ? $"continuation at {ErrorText.Short(100 * Continuation, 2)} %" : null,
            .. Quantities.Values.Select(quantity => quantity.ToString()),
            VelocityErrorText,
        ];
        return string.Join(", ", parts.OfType<string>());
    }
}
