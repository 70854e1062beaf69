namespace Stokesmith.Flows.Settings;

/// <summary>The <c>[stability]</c> table. As it stands it is the examination that a case gets without one.</summary>
internal sealed record StabilitySettings
{
    public const int UsualModes = 3, MostModes = 20;

    /// <summary>How many modes to find on the run's last mesh; null examines the flow on a small mesh instead.</summary>
    public int? Modes { get; init; }

    /// <summary>On the complex rate of the fastest-growing mode.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The user's guess of that mode's frequency, in cycles per time.</summary>
    public double? Frequency { get; init; }

    public CriticalSettings? Critical { get; init; }
}

/// <summary>Asks for the value of a parameter at which the flow loses its stability.</summary>
/// <param name="ProblemAt">The case with another value, on a first mesh for refinement. It throws if that case has a fault.</param>
internal sealed record CriticalSettings(string Parameter, double From, double To, double Tolerance, Func<double, FlowProblem> ProblemAt)
{
    public const string Key = "stability.critical";

    public double Width => Math.Abs(To - From);

    public double Clamp(double value) => Math.Clamp(value, Math.Min(From, To), Math.Max(From, To));
}
