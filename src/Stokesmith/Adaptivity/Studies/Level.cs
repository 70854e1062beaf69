using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>One mesh's steady solution with all that is known of its errors.</summary>
internal sealed record Level
{
    public const string Overflow = "the flow's numbers overflow; choose units in which the case's values are nearer to 1";

    /// <param name="assessment">Null if the case wants no estimate.</param>
    /// <param name="previous">The level before, against which estimates are checked.</param>
    public Level(Solution solution, Assessment? assessment, LevelResult? previous, Singularities singularities)
    {
        Solution = solution;
        Assessment = assessment;
        Model = ErrorModel.Of(solution.Scheme);
        if (!double.IsFinite(solution.VelocityNorm))
            throw new SolverException(Overflow);
        Quantities = new LevelQuantities(solution, assessment, previous, singularities);
        Verdict = new Verdict(Evidence(previous, singularities));
    }

    public Solution Solution { get; }

    public Assessment? Assessment { get; }

    /// <summary>The assessment, if it is a proof.</summary>
    public BoundedAssessment? Proof => Assessment as BoundedAssessment;

    /// <summary>Why it is not.</summary>
    public NoProof? NoProof { get; init; }

    public ErrorModel Model { get; }

    public LevelQuantities Quantities { get; }

    public Verdict Verdict { get; }

    /// <inheritdoc cref="LevelResult.FoundPressures"/>
    public static Dictionary<string, double> FoundPressures(Solution solution) => solution.Problem.Rates
        .Zip(solution.Field.FoundPressures, (rate, pressure) => (rate.Boundary, rate.IsPeriodic ? -pressure : pressure)).ToDictionary();

    public FinalFlow Flow() => Assessment is null
        ? new(Solution.Field, new double[Solution.Mesh.CellCount], new Dictionary<string, double[]>())
        : new(Solution.Field, Assessment.ReportedIndicators, Assessment.CellData);

    public LevelResult Result(int iterations)
    {
        var scheme = Solution.Scheme;
        var mesh = Solution.Mesh;
        return new LevelResult(mesh.VertexCount, mesh.CellCount, scheme.Unknowns, scheme.Degree, iterations, 0, Solution.VelocityNorm)
        {
            Estimate = Assessment?.Estimate,
            Bound = Proof?.Bound,
            Error = Solution.Problem.Exact is { } exact ? scheme.MeasureError(exact, Solution) : null,
            Quantities = Quantities.Reported(),
            FoundPressures = FoundPressures(Solution),
            Continuation = Solution.Iterate.Blend,
            ErrorOverTolerance = Verdict.ErrorOverTolerance,
        };
    }

    private Evidence Evidence(LevelResult? previous, Singularities singularities) =>
        new(Solution.Problem.Adapt, Assessment is null ? null : VelocityEvidence(Assessment), Quantities.Evidence())
        {
            Previous = previous,
            IsResolved = Assessment is { Resolved: true },
            Continuation = Solution.Iterate.Blend,
            Jumps = singularities.Jumps,
            BoundaryFault = Solution.Problem.BoundaryFault,
            ResidueOf = shares => CornerResidue.Of(Solution.Mesh, Model, shares, singularities),
        };

    private VelocityEvidence VelocityEvidence(Assessment assessment) =>
        new(Solution.VelocityNorm, Proof?.Bound.Velocity ?? assessment.VelocityError, assessment.Indicators)
        {
            EstimatorValue = assessment.Estimate.Value,
            IsProven = Proof is not null,
            Caveat = assessment.Caveat,
            Rounding = Proof?.Rounding ?? Solution.VelocityRounding,
            NegligibleNorm = Solution.NegligibleNorm,
            TypicalNorm = Solution.Scheme.TypicalNorm(Solution.Iterate.State),
        };
}
