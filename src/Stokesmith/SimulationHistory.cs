using System.Collections.Immutable;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Geometry;

namespace Stokesmith;

/// <summary>A flow in time on the last mesh: its quantities at the end of every step, and its frames. It is immutable.</summary>
public sealed class SimulationHistory
{
    private readonly TimeHistory history;
    private readonly IReadOnlyList<TimeFrame> frames;

    internal SimulationHistory(TimeHistory history, IReadOnlyList<TimeFrame> frames)
    {
        this.history = history;
        this.frames = frames;
        Times = history.Times.AsReadOnly();
        FrameTimes = frames.Select(frame => frame.Time).ToImmutableArray();
        Values = history.Quantities.ToImmutableSortedDictionary(
            quantity => quantity.Name, IReadOnlyList<double> (quantity) => quantity.Values.AsReadOnly(), StringComparer.Ordinal);
        EstimatedErrors = history.Quantities.Where(quantity => quantity.Errors is not null).ToImmutableSortedDictionary(
            quantity => quantity.Name, IReadOnlyList<double> (quantity) => quantity.Errors!.AsReadOnly(), StringComparer.Ordinal);
    }

    /// <summary>The ends of the steps, ascending. Of a periodic state they cover one period, and count from its start.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>By name, each quantity at the <see cref="Times"/>. A formula of maxima, means and the like has no history.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> Values { get; }

    /// <summary>Estimates of the errors of the <see cref="Values"/>, in space and time together, for those that have any.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> EstimatedErrors { get; }

    /// <summary>Of the periodic state; null if none was asked for or found. It has no error; for one, ask for a frequency.</summary>
    public double? Period => history.Period;

    /// <summary>Whether a periodic state was asked for, and the flow became steady instead.</summary>
    public bool Settles => history.Settles;

    /// <summary>Where the runs of a pass part, as in a chaotic flow, the time up to which the histories hold; else null.</summary>
    public double? HoldsUntil => history.HoldsUntil;

    /// <summary>The times at which the whole flow is kept. The key <c>time.frames</c> says how many there are.</summary>
    public IReadOnlyList<double> FrameTimes { get; }

    /// <summary>The computed flow at a point, in one frame. It comes without an error.</summary>
    /// <param name="frame">The index of its time in <see cref="FrameTimes"/>.</param>
    /// <param name="x">The point's x.</param>
    /// <param name="y">The point's y.</param>
    /// <returns>Null outside the fluid. The boundary counts as inside.</returns>
    /// <exception cref="InvalidOperationException">The domain is a solid.</exception>
    public FlowValues? Sample(int frame, double x, double y) => Sample(frame, new Point(x, y), dimension: 2);

    /// <summary>The computed flow at a point of a solid, in one frame. It comes without an error.</summary>
    /// <param name="frame">The index of its time in <see cref="FrameTimes"/>.</param>
    /// <param name="x">The point's x.</param>
    /// <param name="y">The point's y.</param>
    /// <param name="z">The point's z.</param>
    /// <returns>Null outside the fluid. The boundary counts as inside.</returns>
    /// <exception cref="InvalidOperationException">The domain is no solid.</exception>
    public FlowValues? Sample(int frame, double x, double y, double z) => Sample(frame, new Point(x, y, z), dimension: 3);

    private FlowValues? Sample(int frame, Point point, int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(frame);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(frame, frames.Count);
        return SimulationResult.Sample(frames[frame].Flow, frames[frame].Problem.Fluid, point, dimension);
    }
}
