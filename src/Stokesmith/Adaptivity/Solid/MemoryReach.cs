using Stokesmith.Algebra.Memory;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using static System.FormattableString;
using static Stokesmith.Adaptivity.CostTuning.Forecast;

namespace Stokesmith.Adaptivity.Solid;

/// <summary>
/// How large a solid's mesh may become, and whether a tolerance can be met with it. The last digit of an answer costs tens to hundreds of
/// times the unknowns, so a run that cannot get there ends as soon as that is plain, and says what can be had.
/// </summary>
internal static class MemoryReach
{
    private const double Gigabyte = 1 << 30;

    /// <summary>The most vertices of a mesh on which the flow and its enriched one can be found.</summary>
    public static int Vertices(FlowProblem problem, ErrorModel model)
    {
        double low = 1, high = int.MaxValue / (2 * CellsPerVertex);
        double usable = UsableMemory * MemoryBudget.Total;
        while (high > 1.02 * low)
        {
            double middle = Math.Sqrt(low * high);
            if (BytesOnRank(problem, middle, model) <= usable)
                low = middle;
            else
                high = middle;
        }

        return (int)low;
    }

    /// <summary>Why the tolerances cannot be met with so many vertices; null if they may be, or if it is too early to tell.</summary>
    public static string? WhyOutOfReach(FlowProblem problem, Singularities singularities, Demand demand, int maxVertices)
    {
        var mesh = demand.Mesh;
        double cells = CellsPerVertex * maxVertices;
        if (demand.RaisesDegree || demand.IsContinuing || cells < LeastRoom * mesh.CellCount)
            return null;

        List<string> reasons = [];
        foreach (var goal in demand.Goals)
        {
            if (goal is not { Excess: { } excess, Tolerance: var (key, tolerance, isShare) })
                continue;
            double Ratio(double share)
            {
                double left = excess * Math.Min(1, Remaining(mesh, singularities, goal.Shares, demand.Model, share * cells));
                return goal.IsNorm ? Math.Sqrt(left) : left;
            }

            string Text(double value) => isShare ? Invariant($"\"{100 * value:0.#e0}%\"") : Invariant($"{value:0.#e0}");
            if (Ratio(1) > Doubt)
                reasons.Add($"{key} = {Text(tolerance)} is out of reach, "
                    + $"and about {Text(RoundUp(Ratio(WellPlaced) * tolerance))} can be met");
        }

        if (reasons.Count == 0)
            return null;
        string unknowns = Invariant($"{(double)maxVertices * demand.Model.UnknownsPerVertex:0e0} unknowns");
        string where = Team.Current.IsShared ? Invariant($" on each of {Team.Current.Size} ranks") : "";
        string limit = maxVertices >= Vertices(problem, demand.Model)
            ? Invariant($"the memory of {MemoryBudget.Total / Gigabyte:0.#} GB{where} holds about {unknowns}")
            : $"the default of adapt.max_vertices allows about {unknowns}";
        string edges = demand.Goals.Any(goal => EdgeGrading.PartAtEdges(mesh, singularities, goal.Shares) > CostTuning.Edges.Dominant)
            ? ", and the error falls slowly because the flow is singular along sharp edges"
            : "";
        return $"{string.Join("; ", reasons)}: {limit}{edges}; ask for that, or give adapt.max_vertices to go on";
    }

    // Under PETSc the multigrid ends in factors of degree 1, with four unknowns at a vertex. Ranks share all but the mesh and some vectors.
    private static double BytesOnRank(FlowProblem problem, double vertices, ErrorModel model)
    {
        double bytes = Bytes(problem, vertices, model);
        if (problem.Method.LinearSolver == LinearSolverKind.Petsc)
            bytes += MumpsBytes * Math.Pow(4 * vertices, 4.0 / 3);
        return Team.Current is { IsShared: true } team
            ? WholeBytes * vertices * model.AtDegree(model.Degree + 1).UnknownsPerVertex + SharingLoss * bytes / team.Size
            : bytes;
    }

    // The larger of the two solves, which are never in memory together. Only Taylor–Hood has the multigrid.
    private static double Bytes(FlowProblem problem, double vertices, ErrorModel model)
    {
        double Unknowns(ErrorModel of) => vertices * of.UnknownsPerVertex;
        double Factors(ErrorModel of) => FactorBytes * Math.Pow(Unknowns(of), 4.0 / 3);
        var enriched = model.AtDegree(model.Degree + 1);
        if (!LinearChoice.Of(problem, Unknowns(enriched)).StartsIterative)
            return Factors(enriched);

        // A viscosity law doubles what the multigrid keeps.
        double iterated = (problem.Fluid.Law is null ? 1 : 2) * MultigridBytes * enriched.Degree * Unknowns(enriched);
        return problem.Method.Scheme == SchemeKind.TaylorHood ? iterated : Math.Max(iterated, Factors(model));
    }

    // If a share e falls to e·n^(−r) when n cells take the place of its own, the best use of N cells leaves (Σ e^(1/(1 + r)))^(1 +
    // r)·N^(−r). The smooth cells and those along each kind of edge are all granted the whole N.
    private static double Remaining(Mesh mesh, Singularities singularities, double[] shares, ErrorModel model, double cells)
    {
        var sums = new Dictionary<(double Rate, bool IsEdge), double>();
        double total = shares.Sum();
        for (int cell = 0; cell < shares.Length; cell++)
        {
            double? exponent = EdgeGrading.ExponentOn(mesh, singularities, cell);
            var kind = (Rate: exponent is { } singular ? Math.Ceiling(20 * singular) / 10 : model.Order, IsEdge: exponent is not null);
            sums[kind] = sums.GetValueOrDefault(kind) + Math.Pow(shares[cell] / total, 1 / (1 + kind.Rate));
        }

        return sums.Sum(kind =>
            Math.Pow(kind.Value, 1 + kind.Key.Rate) * Math.Pow(kind.Key.IsEdge ? cells / CellsAroundEdge : cells, -kind.Key.Rate));
    }

    private static double RoundUp(double value)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return Math.Ceiling(value / unit) * unit;
    }
}
