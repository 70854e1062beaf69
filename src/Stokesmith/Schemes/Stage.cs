using Stokesmith.Flows.Fields;

namespace Stokesmith.Schemes;

/// <summary>
/// The instant at which the equations are taken. An implicit time step writes ∂u/∂t as su − h, so its equations are the steady ones
/// with ρ(su − h) added. Euler's step of length τ from u₀, for one, has s = 1/τ and h = u₀/τ.
/// </summary>
/// <param name="Blend">How far a continuation has come from linear equations (0) to the problem (1).</param>
/// <param name="Shift">The factor s, which is zero in a steady flow.</param>
/// <param name="History">A state of the scheme whose velocity is h; null stands for zero.</param>
internal readonly record struct Stage(double Blend, double Time, double Shift, double[]? History)
{
    /// <summary>The pressures of the problem's given flow rates; null stands for zeros. A scheme takes them from its state.</summary>
    public double[]? FoundPressures { get; init; }

    /// <summary>
    /// The loads of a force that varies in time, laid out as a <c>BodyForce</c> has them; null stands for the scheme's own.
    /// </summary>
    public double[]? Loads { get; init; }

    public bool IsSteady => Shift == 0 && History is null;

    public static Stage Steady(double blend = 1) => new(blend, Time: 0, Shift: 0, History: null);

    /// <summary>The steady stage with the pressures that were found for this flow.</summary>
    public static Stage Of(FlowField flow, double blend = 1) => Steady(blend) with { FoundPressures = flow.FoundPressures };
}
