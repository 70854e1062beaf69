using System.Numerics;
using Stokesmith.Estimators.Stability;
using Stokesmith.Schemes.Stability;

namespace Stokesmith.Adaptivity.Stability;

/// <summary><see cref="Stable"/> says only that a search found no growing mode.</summary>
internal enum StabilityKind { Undecided, Stable, Unstable }

/// <summary>A disturbance that goes like e^(Growth·t)·cos(AngularFrequency·t + phase).</summary>
/// <param name="Error">Estimated; it holds for both figures.</param>
internal sealed record ModeResult(double Growth, double AngularFrequency, double Error)
{
    public Complex Rate => new(Growth, AngularFrequency);

    public bool Oscillates => AngularFrequency > 0;

    /// <summary>A mesh can split two equal real rates into a slowly turning pair, so a tiny frequency goes into the error.</summary>
    public static ModeResult Of(ModeEstimate mode) =>
        mode.Rate.Imaginary <= Math.Min(mode.Error, 0.1 * Math.Abs(mode.Growth) + mode.Rounding)
            ? new(mode.Growth, 0, mode.Error + mode.Rate.Imaginary)
            : new(mode.Growth, mode.Rate.Imaginary, mode.Error);
}

/// <summary>The value of a parameter at which the flow loses its stability.</summary>
/// <param name="Value">Null if none was found.</param>
/// <param name="Error">Estimated.</param>
internal sealed record CriticalResult(string Parameter, double? Value = null, double? Error = null)
{
    /// <summary>Of the mode that begins to grow there, with its error; zero if that does not oscillate.</summary>
    public (double Value, double Error)? AngularFrequency { get; init; }

    /// <summary>Whether the flow is stable below the value, and not above it.</summary>
    public bool IsStableBelow { get; init; }

    /// <summary>Of the mesh on which it was found.</summary>
    public int Unknowns { get; init; }
}

/// <summary>What is known of a steady flow's stability.</summary>
/// <param name="Modes">The fastest-growing first.</param>
internal sealed record StabilityResult(StabilityKind Verdict, IReadOnlyList<ModeResult> Modes)
{
    /// <summary>Why the verdict is undecided, or why a stable one needed no search.</summary>
    public string? Reason { get; init; }

    /// <summary>Of the flow that was searched; null if none was.</summary>
    public int? Unknowns { get; init; }

    /// <summary>Null unless the case asks for it.</summary>
    public CriticalResult? Critical { get; init; }

    /// <summary>The fastest of the modes that grow by more than their error.</summary>
    public ModeResult? Growing =>
        Verdict == StabilityKind.Unstable ? Modes.FirstOrDefault(mode => mode.Growth > mode.Error) ?? Modes[0] : null;

    public static StabilityResult Undecided(string reason) => new(StabilityKind.Undecided, []) { Reason = reason };
}

/// <summary>What the files and the report show beside a <see cref="StabilityResult"/>.</summary>
/// <param name="Shapes">Of its first modes, in their order. They may lie on another mesh than the run's flow.</param>
/// <param name="Rates">All that the search settled on; most have no error.</param>
internal sealed record ModePictures(IReadOnlyList<Eigenmode> Shapes, IReadOnlyList<Complex> Rates)
{
    public static ModePictures None { get; } = new([], []);
}

/// <summary>A result with its pictures.</summary>
internal sealed record Examined(StabilityResult Result, ModePictures Pictures)
{
    public static Examined Undecided(string reason) => new(StabilityResult.Undecided(reason), ModePictures.None);
}
