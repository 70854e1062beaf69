namespace Stokesmith.Flows.Settings;

internal enum SchemeKind { TaylorHood, Mini, Stabilized, DualMixed }

internal enum ConvectionForm { Plain, Skew }

internal enum EstimatorKind { Auto, Residual, Enriched, Hierarchical, Recovery, Equilibrated, Theta, ThetaTilde, ThetaHat, None }

/// <summary><see cref="Builtin"/> is another word for <see cref="Direct"/>.</summary>
internal enum LinearSolverKind { Auto, Direct, Multigrid, Builtin, Petsc }

internal enum TauVariant { Standard, Printed }

internal enum VertexAverage { Plain, Area }

/// <summary>A departure from a scheme's usual rules, which the scheme recognises by its type.</summary>
internal interface ISchemeVariant;

/// <summary>The <c>[method]</c> table.</summary>
internal sealed record MethodSettings
{
    public const int MaxDegree = 8, MaxSolidDegree = 5;

    public SchemeKind Scheme { get; init; }

    /// <summary>The velocity's polynomial degree; null lets the run choose it.</summary>
    public int? Degree { get; init; }

    public ConvectionForm Convection { get; init; }

    public EstimatorKind Estimator { get; init; }

    public bool APriori { get; init; }

    public LinearSolverKind LinearSolver { get; init; }

    /// <summary>Sharpens the proven pressure bound with a solve one degree higher.</summary>
    public bool Enrich { get; init; }

    /// <summary>The degree of the stabilized scheme's pressure; null means the velocity's degree.</summary>
    public int? PressureDegree { get; init; }

    /// <summary>Which formula gives the stabilized scheme's parameter τ.</summary>
    public TauVariant Tau { get; init; }

    /// <summary>How the dual-mixed estimators average at vertices.</summary>
    public VertexAverage VertexAverage { get; init; }

    /// <summary>It serves only to match a paper's tables, so it has no key in a case.</summary>
    public ISchemeVariant? Variant { get; init; }

    /// <summary>Whether the estimator is one of the proofs.</summary>
    public bool NamesProof => Estimator is EstimatorKind.Recovery or EstimatorKind.Equilibrated;

    /// <summary>Whether a proof is wanted whatever it costs.</summary>
    public bool DemandsProof => NamesProof || Enrich;
}

internal static class EstimatorKinds
{
    /// <summary>Whether it is one of the dual-mixed scheme's.</summary>
    public static bool IsTheta(this EstimatorKind kind) =>
        kind is EstimatorKind.Theta or EstimatorKind.ThetaTilde or EstimatorKind.ThetaHat;
}
