using Stokesmith.Bounds;
using Stokesmith.Estimators;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Adaptivity.Studies;

/// <summary>One mesh's solution with all that is known of its errors.</summary>
internal sealed class Level
{
    private readonly List<QuantityResult> quantities;

    public Level(Solution solution, Assessment? assessment, LevelResult? previous, Singularities singularities)
    {
        Solution = solution;
        Assessment = assessment;
        quantities = [.. solution.Problem.Quantities.Select(Evaluate)];
        if (!double.IsFinite(solution.VelocityNorm) || quantities.Exists(quantity => !double.IsFinite(quantity.Value)))
            throw new SolverException("the flow's numbers overflow; choose units in which the case's values are nearer to 1");
        Verdict = new Verdict(solution, assessment, quantities, previous, singularities);
    }

    public Solution Solution { get; }

    public Assessment? Assessment { get; }

    public Verdict Verdict { get; }

    public FinalFlow Flow()
    {
        var cellData = new Dictionary<string, double[]>(Assessment?.CellData ?? new Dictionary<string, double[]>());
        cellData.TryAdd("indicator", Assessment?.Indicators ?? new double[Solution.Mesh.CellCount]);
        return new FinalFlow(Solution.Field, cellData);
    }

    public LevelResult Figures(int iterations, Func<double> seconds)
    {
        var scheme = Solution.Scheme;
        var mesh = Solution.Mesh;
        var error = Solution.Problem.Exact is { } exact ? scheme.MeasureError(exact, Solution) : null;
        return new LevelResult(
            mesh.VertexCount, mesh.CellCount, scheme.Unknowns, scheme.Degree, iterations, seconds(), Solution.VelocityNorm)
        {
            Estimate = Assessment?.Estimate,
            Bound = (Assessment as BoundedAssessment)?.Bound,
            Error = error,
            Quantities = quantities,
            Continuation = Solution.Iterate.Blend,
            ErrorOverTolerance = Verdict.ErrorOverTolerance,
        };
    }

    private QuantityResult Evaluate(Quantity quantity)
    {
        var error = Assessment?.Quantities.GetValueOrDefault(quantity.Name);
        var (value, position) = error is QuantityBound bound ? (bound.Centre, null) : Solution.Evaluate(quantity);
        double? scaledError = Math.Abs(quantity.Scale) * error?.Error;
        return new QuantityResult(quantity.Name, quantity.Scale * value, scaledError, Proven: error is QuantityBound, position);
    }
}
