using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Proven;
using Stokesmith.Flows;
using Stokesmith.Flows.Quantities;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>One mesh's steady solution with all that is known of its errors.</summary>
internal sealed record Level
{
    private readonly List<QuantityResult> quantities;

    /// <param name="assessment">Null if the case wants no estimate.</param>
    /// <param name="previous">The level before, against which estimates are checked.</param>
    public Level(Solution solution, Assessment? assessment, LevelResult? previous, Singularities singularities)
    {
        Solution = solution;
        Assessment = assessment;
        Model = ErrorModel.Of(solution.Scheme);
        quantities = [.. solution.Problem.Quantities.Select(quantity => Evaluate(quantity, previous))];
        if (!double.IsFinite(solution.VelocityNorm) || quantities.Exists(quantity => !double.IsFinite(quantity.Value)))
            throw new SolverException("the flow's numbers overflow; choose units in which the case's values are nearer to 1");
        Verdict = new Verdict(Evidence(previous, singularities));
    }

    public Solution Solution { get; }

    public Assessment? Assessment { get; }

    /// <summary>The assessment, if it is a proof.</summary>
    public BoundedAssessment? Proof => Assessment as BoundedAssessment;

    /// <summary>Why it is not.</summary>
    public NoProof? NoProof { get; init; }

    public ErrorModel Model { get; }

    public Verdict Verdict { get; }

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
            Quantities = quantities,
            FoundPressures = scheme.Problem.Rates
                .Zip(Solution.Field.FoundPressures, (rate, pressure) => (rate.Boundary, rate.IsPeriodic ? -pressure : pressure))
                .ToDictionary(),
            Continuation = Solution.Iterate.Blend,
            ErrorOverTolerance = Verdict.ErrorOverTolerance,
        };
    }

    private QuantityResult Evaluate(Quantity quantity, LevelResult? previous)
    {
        var error = Assessment?.Quantities.GetValueOrDefault(quantity.Name);
        var (value, position) = error is QuantityBound bound ? (bound.Centre, null) : Solution.Evaluate(quantity);
        double factor = Solution.Problem.FactorOf(quantity);
        double? scaledError = Math.Abs(factor) * error?.Error;
        if (scaledError is { } estimated)
            scaledError = Math.Max(estimated, LeastCredibleError(quantity.Name, factor * value, previous));
        return new QuantityResult(quantity.Name, factor * value, scaledError, Proven: error is QuantityBound, position);
    }

    // Under a law both degrees can lock a yield surface on the same mesh line, and then agree far better than either is right.
    private double LeastCredibleError(string name, double value, LevelResult? previous)
    {
        int degree = Solution.Scheme.Degree;
        if (Solution.Problem.Fluid.Law is null || previous is not { Continuation: 1 } || previous.Degree != degree)
            return 0;
        double before = previous.Quantities.FirstOrDefault(earlier => earlier.Name == name)?.Value ?? value;
        return Math.Abs(value - before) / Math.Pow(TrustMargins.ThinLayers.FastestFallPerDegree, degree);
    }

    private Evidence Evidence(LevelResult? previous, Singularities singularities)
    {
        var problem = Solution.Problem;
        List<QuantityEvidence> controlled = [];
        for (int i = 0; i < quantities.Count; i++)
        {
            var quantity = problem.Quantities[i];
            if (quantity.Tolerance is not { } tolerance)
                continue;
            var error = Assessment?.Quantities.GetValueOrDefault(quantity.Name);
            controlled.Add(new QuantityEvidence(quantities[i], tolerance, error?.Shares ?? [])
            {
                Rounding = Math.Abs(problem.FactorOf(quantity)) * error?.Rounding ?? 0,
                Foci = error?.Foci ?? [],
                WhyUndefined = singularities.WhyUndefined(quantity),
            });
        }

        return new Evidence(problem.Adapt, Assessment is null ? null : VelocityEvidence(Assessment), controlled)
        {
            Previous = previous,
            IsResolved = Assessment is { Resolved: true },
            Continuation = Solution.Iterate.Blend,
            Jumps = singularities.Jumps,
            BoundaryFault = problem.BoundaryFault,
            ResidueOf = shares => CornerResidue.Of(Solution.Mesh, Model, shares, singularities),
        };
    }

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
