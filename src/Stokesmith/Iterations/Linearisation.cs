namespace Stokesmith.Iterations;

/// <summary>Which matrix a step solves with.</summary>
internal readonly record struct Linearisation
{
    /// <summary>The derivative of the residual.</summary>
    public static Linearisation Newton => default;

    /// <summary>The matrix of the equations with the convecting velocity and the viscosity frozen.</summary>
    public static Linearisation Picard => new() { IsFrozen = true };

    public bool IsFrozen { get; private init; }

    public bool IsPrimalDual { get; private init; }

    /// <summary>The fraction of the last primal-dual step that led to the present state, or 0 if there was no such step.</summary>
    public double StepTaken { get; private init; }

    /// <summary>As <see cref="Newton"/>, but a viscosity law is linearised with the stress that the last such step predicted.</summary>
    public static Linearisation PrimalDual(double stepTaken) => new() { IsPrimalDual = true, StepTaken = stepTaken };
}
