using Stokesmith.Flows.Data;

namespace Stokesmith.Flows.Unsteady;

/// <summary>The flow at t = 0. <see cref="Auto"/> is rest, except that the search for a periodic state may start nearer to it.</summary>
internal enum InitialKind { Auto, Rest, Steady, Given }

/// <summary>The <c>[time]</c> table. Time starts at 0.</summary>
/// <param name="End">Null goes on until the flow is periodic.</param>
internal sealed record TimeSettings(double? End)
{
    public const int UsualFrames = 40, MostFrames = 100_000;

    public bool IsPeriodic => End is null;

    public InitialKind Initial { get; init; }

    /// <summary>Of <see cref="InitialKind.Given"/>; it is taken at t = 0.</summary>
    public VectorData InitialVelocity { get; init; } = VectorData.Zero;

    /// <summary>
    /// How many flows to hand out. They lie at equal distances over the run, or over one period, and the last at its end.
    /// </summary>
    public int Frames { get; init; } = UsualFrames;

    /// <summary>That of the data, where their formulas do not show it.</summary>
    public double? Period { get; init; }

    public double? MaxStep { get; init; }

    /// <summary>A budget for each pass.</summary>
    public int? MaxSteps { get; init; }
}
