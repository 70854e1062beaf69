namespace Stokesmith.Flows.Settings;

internal enum IterationKind { Auto, Newton, Picard, Averaged, Anderson }

internal enum StopKind { Auto, Increment, Balanced, BalancedLocal }

internal enum StartKind { Previous, Stokes }

/// <summary>The <c>[nonlinear]</c> table.</summary>
internal sealed record NonlinearSettings
{
    public IterationKind Iteration { get; init; }

    public StopKind Stop { get; init; }

    /// <summary>The absolute limit on η_L under <see cref="StopKind.Increment"/>.</summary>
    public double Tolerance { get; init; } = 1e-5;

    /// <summary>The limit on η_L/η_D under the balanced rules.</summary>
    public double Gamma { get; init; } = 0.01;

    /// <summary>The most nonlinear steps on one mesh.</summary>
    public int MaxSteps { get; init; } = 400;

    public StartKind Start { get; init; }
}

internal static class IterationKinds
{
    /// <summary>Whether it is Newton's method with continuation; the others take Oseen steps.</summary>
    public static bool IsNewton(this IterationKind kind) => kind is IterationKind.Auto or IterationKind.Newton;
}
