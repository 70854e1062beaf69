using System.Collections.Immutable;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Text;
using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Files;
using Stokesmith.Files.Cases;
using Stokesmith.Files.Results;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Reports.Pages;
using Stokesmith.Runtime;

namespace Stokesmith;

/// <summary>What a run found. It is immutable, and any number of threads may read and sample it.</summary>
public sealed class SimulationResult
{
    private readonly CaseFile source;
    private readonly RunResult run;
    private readonly IReadOnlyList<TimeFrame> frames;
    private readonly int threads;

    internal SimulationResult(CaseFile source, RunResult run, IReadOnlyList<TimeFrame> frames, int threads)
    {
        this.source = source;
        this.run = run with { Checkpoint = null };
        this.frames = frames;
        this.threads = threads;
        History = run.History is { } history ? new SimulationHistory(history, frames) : null;
        Levels = run.Levels.Select(level => new SimulationLevel(level)).ToImmutableArray();
        Final = Levels is [.., { Continuation: 1 } last] ? last : null;
        Warnings = run.Warnings.ToImmutableArray();
        Stability = run.Levels is [.., { Stability: { } found }] ? new FlowStability(run.Problem, found) : null;
    }

    /// <summary>How the run ended. Check it before believing that a tolerance is met.</summary>
    public SimulationStatus Status => run.Status switch
    {
        RunStatus.Converged => SimulationStatus.Converged,
        RunStatus.Budget => SimulationStatus.Budget,
        RunStatus.Failed => SimulationStatus.Failed,
        RunStatus.Interrupted => SimulationStatus.Interrupted,
        _ => throw new UnreachableException(),
    };

    /// <summary>Why the run did not converge, and what to try; null if it did.</summary>
    public string? Message => run.Message;

    /// <summary>What to know before trusting the result.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Every finished mesh in turn.</summary>
    public IReadOnlyList<SimulationLevel> Levels { get; }

    /// <summary>The last mesh; null without <see cref="HasSolution"/>.</summary>
    public SimulationLevel? Final { get; }

    /// <summary>False if the run ended before its first mesh was finished, or before the continuation reached the problem.</summary>
    [MemberNotNullWhen(true, nameof(Final))]
    public bool HasSolution => Final is not null;

    /// <summary>The quantities on the last mesh, by name; empty without <see cref="HasSolution"/>.</summary>
    public IReadOnlyDictionary<string, ComputedQuantity> Quantities =>
        Final?.Quantities ?? ImmutableDictionary<string, ComputedQuantity>.Empty;

    /// <summary>
    /// The Reynolds number as an engineer would take it, with the speed and the length that it is based on. Null without
    /// <see cref="HasSolution"/>, and for a fluid at rest.
    /// </summary>
    public (double Value, double Speed, double Length)? Reynolds =>
        HasSolution && run.Reynolds is { } number ? (number.Value, number.Speed.Value, number.Length.Value) : null;

    /// <summary>Whether small disturbances of the steady flow grow; null if that was not examined.</summary>
    public FlowStability? Stability { get; }

    /// <summary>Of a flow in time on its last mesh; null for a steady flow, and without <see cref="HasSolution"/>.</summary>
    public SimulationHistory? History { get; }

    /// <summary>What is proven of the last mesh's errors; null if nothing is.</summary>
    public ProvenBound? Bound => Final?.Bound;

    /// <summary>Why there is no <see cref="Bound"/>; null if there is one.</summary>
    public string? NoBoundReason => Bound is not null ? null : run.NoBoundReason ?? run.Message ?? "no bound was computed";

    internal FlowField? Field => HasSolution ? run.Flow!.Field : null;

    /// <summary>The computed flow at a point. It comes without an error; for one, ask for the value as a quantity.</summary>
    /// <param name="x">The point's x.</param>
    /// <param name="y">The point's y.</param>
    /// <returns>Null outside the fluid. The boundary counts as inside.</returns>
    /// <exception cref="InvalidOperationException"><see cref="HasSolution"/> is false, or the domain is a solid.</exception>
    public FlowValues? Sample(double x, double y) => Sample(new Point(x, y), dimension: 2);

    /// <summary>The computed flow at a point of a solid. It comes without an error; for one, ask for the value as a quantity.</summary>
    /// <param name="x">The point's x.</param>
    /// <param name="y">The point's y.</param>
    /// <param name="z">The point's z.</param>
    /// <returns>Null outside the fluid. The boundary counts as inside.</returns>
    /// <exception cref="InvalidOperationException"><see cref="HasSolution"/> is false, or the domain is no solid.</exception>
    public FlowValues? Sample(double x, double y, double z) => Sample(new Point(x, y, z), dimension: 3);

    /// <summary>The content of <c>result.json</c>, which also has the figures that no property gives.</summary>
    public string ToJson() => Work(() =>
    {
        using var stream = new MemoryStream();
        ResultJson.Write(stream, run);
        return Encoding.UTF8.GetString(stream.ToArray());
    });

    /// <summary>
    /// Writes the tool's files: <c>result.json</c>, <c>solution.vtu</c>, <c>levels.csv</c>, the lines, <c>report.html</c> and its figures.
    /// A flow in time also gets <c>history.csv</c> and <c>solution.pvd</c> with its frames.
    /// It replaces an earlier run's files, and no others.
    /// </summary>
    /// <param name="folder">Is created if it is missing.</param>
    /// <exception cref="InputException">A file that no run wrote is in the way, or another run is writing there.</exception>
    /// <exception cref="IOException">A file cannot be written.</exception>
    public void Save(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        try
        {
            Work(() =>
            {
                using var target = new CaseRun(source, folder, resume: false, new RunReport(source).Files);
                target.Store(run, frames);
                return folder;
            });
        }
        catch (InputException exception)
        {
            // A caller of the library chooses the folder by an argument, and not by the tool's option.
            throw new InputException([.. exception.Faults.Select(fault => fault with { Option = null })]);
        }
    }

    /// <summary>A summary for people: the status, then a line for each quantity, the velocity's error and each warning.</summary>
    public override string ToString()
    {
        IEnumerable<string?> lines =
        [
            Message is null ? run.Status.Word() : $"{run.Status.Word()}: {Message}",
            .. Quantities.Values.Select(quantity => quantity.ToString()),
            Final?.VelocityErrorText,
            .. Warnings.Select(warning => $"warning: {warning}"),
        ];
        return string.Join(Environment.NewLine, lines.OfType<string>());
    }

    internal static FlowValues? Sample(FlowField field, Fluid fluid, Point point, int dimension)
    {
        if (field.Mesh.Dimension != dimension)
            throw new InvalidOperationException($"A point of this domain has {field.Mesh.Dimension} coordinates, not {dimension}.");
        return double.IsFinite(point.Length) && field.At(point) is { } sample ? new FlowValues(sample, fluid) : null;
    }

    private FlowValues? Sample(Point point, int dimension) => Sample(
        Field ?? throw new InvalidOperationException($"The run has no solution to sample: {Message}"), run.Problem.Fluid, point, dimension);

    private T Work<T>(Func<T> work)
    {
        using var workers = Workers.Use(threads, CancellationToken.None);
        return Invariant.Run(work);
    }
}
