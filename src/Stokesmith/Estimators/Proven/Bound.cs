namespace Stokesmith.Estimators.Proven;

/// <summary>Proven upper bounds of |u − u_h|₁ and, where one is known, of ‖p − p_h‖.</summary>
internal sealed record Bound(double Velocity, double? Pressure, IReadOnlyList<string> Assumptions)
{
    /// <summary>The name of <see cref="VelocityLower"/> among the constants of the result file.</summary>
    public const string VelocityLowerName = "velocity_lower";

    /// <summary>A proven lower bound of |u − u_h|₁, if the proof gives one.</summary>
    public double? VelocityLower { get; init; }

    /// <summary>The proven constants that went in, and further proven figures, by their name in the result file.</summary>
    public IReadOnlyDictionary<string, double> Constants { get; init; } = new Dictionary<string, double>();
}

/// <summary>The constants that bound the error of every force f by a multiple of ‖f‖.</summary>
internal sealed record APrioriConstants(double K1, double K2, double K3, double K4, double C1, double C2);
