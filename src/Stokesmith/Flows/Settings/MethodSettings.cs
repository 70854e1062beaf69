namespace Stokesmith.Flows.Settings;

internal enum SchemeKind { TaylorHood, Mini, Stabilized, DualMixed }

internal enum ConvectionForm { Plain, Skew }

internal enum EstimatorKind { Auto, Residual, Enriched, Hierarchical, Recovery, Equilibrated, Theta, ThetaTilde, ThetaHat, None }

internal enum LinearSolverKind { Builtin, Petsc }

internal enum TauVariant { Standard, Printed }

internal enum VertexAverage { Plain, Area }

internal enum QuadratureProfile { Accurate, Printed }

/// <summary>The <c>[method]</c> table.</summary>
internal sealed record MethodSettings
{
    public const int MaxDegree = 8;

    public SchemeKind Scheme { get; init; }

    /// <summary>Of the velocity; null chooses.</summary>
    public int? Degree { get; init; }

    public ConvectionForm Convection { get; init; }

    public EstimatorKind Estimator { get; init; }

    public bool APriori { get; init; }

    public LinearSolverKind LinearSolver { get; init; }

    /// <summary>Sharpens the proven pressure bound with a solve one degree higher.</summary>
    public bool Enrich { get; init; }

    /// <summary>Of the stabilized scheme's pressure; null is the velocity's.</summary>
    public int? PressureDegree { get; init; }

    /// <summary>The stabilized scheme's parameter.</summary>
    public TauVariant Tau { get; init; }

    /// <summary>How the dual-mixed estimators average at vertices.</summary>
    public VertexAverage VertexAverage { get; init; }

    /// <summary>
    /// The dual-mixed scheme's. The paper's needs the exact solution and serves only to match its tables, so it has no key.
    /// </summary>
    public QuadratureProfile Quadrature { get; init; }
}
