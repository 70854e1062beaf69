using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>A quantity at each time of a <see cref="TimeHistory"/>, after its scale and before its <c>over_time</c>.</summary>
/// <param name="Errors">Estimated, for space and time together; null if the run has no estimator or the quantity no exact value.</param>
internal sealed record QuantityHistory(string Name, double[] Values, double[]? Errors)
{
    /// <summary>As the case writes it; null if it names none, or if it is that of a frequency.</summary>
    public string? Unit { get; init; }
}

/// <summary>What one pass found in time.</summary>
/// <param name="Times">The ends of its steps, ascending. Of a periodic state they cover the last period, and count from its start.</param>
/// <param name="Quantities">In the problem's order. A formula of maxima, means and the like has no history, and is left out.</param>
internal sealed record TimeHistory(double[] Times, IReadOnlyList<QuantityHistory> Quantities)
{
    /// <summary>The time of the run's final flow, as the data count it.</summary>
    public double FinalTime { get; init; }

    /// <summary>Taken when the flow was about fastest.</summary>
    public ReynoldsNumber? Reynolds { get; init; }

    /// <summary>Of the periodic state; null if none was asked for or found.</summary>
    public double? Period { get; init; }

    /// <summary>Whether a periodic state was asked for, and the flow became steady instead.</summary>
    public bool Settles { get; init; }

    /// <summary>Where the runs of a pass part, as in a chaotic flow, the time up to which the histories hold; else null.</summary>
    public double? HoldsUntil { get; init; }

    /// <summary>The frames of this pass. It is their receiver that fills this in.</summary>
    public Reel Reel { get; init; } = Reel.Empty;
}

/// <summary>The flow at one of the times that <c>time.frames</c> asks for. The receiver may keep it.</summary>
/// <param name="Level">From 1. The frames of a later pass replace those of an earlier one. A resumed pass goes on with its index.</param>
/// <param name="Index">From 0 to <paramref name="Count"/> − 1.</param>
/// <param name="Problem">The steady problem with the data of this instant, which is what code for steady flows expects.</param>
internal sealed record TimeFrame(int Level, int Index, int Count, double Time, FlowProblem Problem, FlowField Flow);

/// <summary>A step of time has ended.</summary>
/// <param name="Level">From 1.</param>
/// <param name="End">Null while a periodic state is sought.</param>
/// <param name="SecondsLeft">Of this pass; null while nothing says.</param>
internal readonly record struct TimeProgress(int Level, int Unknowns, int Steps, double Time, double? End, double? SecondsLeft);

/// <summary>All that a time-dependent study needs to go on with the same digits.</summary>
/// <param name="IsUnderway">Whether it is of a pass that follows the checkpoint's levels, and not of the last of them.</param>
/// <param name="Data">Only the study reads it.</param>
internal sealed record MarchState(bool IsUnderway, byte[] Data)
{
    /// <summary>The data are bare numbers. A release that changes their list must raise this, and still read the earlier ones.</summary>
    public const int LatestLayout = 1;

    public int Layout { get; init; } = LatestLayout;
}
