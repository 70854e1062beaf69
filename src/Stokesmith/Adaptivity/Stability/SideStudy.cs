using Stokesmith.Adaptivity.Verdicts;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Methods;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity.Stability;

/// <summary>
/// A study that follows a run, on meshes of its own, for one answer about the stability. The loop drives it as it does any other, but
/// the answer stays with the study.
/// </summary>
/// <param name="known">The run's flow.</param>
internal abstract class SideStudy(FlowProblem problem, FlowField known, int firstDegree) : IStudy
{
    // Modes are smooth waves, for which a degree gains far more than cells do. So it rises while an error is this many times too large.
    private const double ExcessWorthDegree = 2;

    public FlowProblem Problem => problem;

    public Singularities Singularities { get; } = Singularities.Of(problem);

    public Verdict Verdict { get; private set; } = new(new Finding());

    public string? WhyNeverProven => null;

    protected FlowField Known => known;

    protected Mesh Mesh { get; set; } = problem.Mesh;

    protected int Degree { get; private set; } = firstDegree;

    protected virtual int HighestDegree => Method.Of(problem).HighestAutomaticDegree;

    /// <summary>Roughly, of the enriched flow on a mesh.</summary>
    public static double EnrichedUnknowns(Mesh mesh, int degree) =>
        mesh.CellCount * (mesh.Dimension * Math.Pow(degree + 1, mesh.Dimension) + Math.Pow(degree, mesh.Dimension))
        * mesh.Reference.Measure * (mesh.Dimension > 2 ? 1.25 : 1.05);

    public void Solve(IReadOnlyList<LevelResult> earlier)
    {
    }

    public void Estimate() => Verdict = new Verdict(Study());

    public virtual Demand? Demand()
    {
        if (!Verdict.WantsRefinement)
            return null;
        var model = new ErrorModel(Mesh.Dimension, Degree, Degree);
        bool rises = Degree < HighestDegree && Verdict.Goals.Any(goal => goal.Excess is null or > ExcessWorthDegree);
        return new Demand(Mesh, Verdict.Goals, model, rises ? model.AtDegree(Degree + 1) : model);
    }

    public bool Reconsider(bool atLimit) => false;

    public LevelReport Report(bool isLast) => new(
        new LevelResult(Mesh.VertexCount, Mesh.CellCount, (int)EnrichedUnknowns(Mesh, Degree), Degree, 0, 0, 0),
        new FinalFlow(known, [], new Dictionary<string, double[]>()), Iterate.At([]), null, []);

    public void MoveTo(NextLevel next)
    {
        Mesh = next.Mesh;
        Degree = next.Demand.NextModel.Degree;
    }

    public IEnumerable<string> ClosingWarnings() => [];

    public void Dispose()
    {
    }

    /// <summary>Does all the work on the present mesh.</summary>
    protected abstract Finding Study();
}
