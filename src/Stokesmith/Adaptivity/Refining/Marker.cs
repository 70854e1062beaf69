using Stokesmith.Adaptivity.Solid;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Adaptivity.Refining;

/// <summary>Chooses the cells to refine from a level's goals, by the marking that the case asks for.</summary>
internal sealed class Marker(FlowProblem problem, Singularities singularities)
{
    // A redistribution changes a cell's depth by at most this, up or down.
    private const int MostDepthChange = 2;

    private readonly AdaptSettings settings = problem.Adapt ?? new();
    private readonly IRefiner refiner = Refiners.For(problem.Mesh.Reference, problem.Adapt ?? new());
    private readonly double diameter = problem.Mesh.Diameter();

    /// <summary>The size below which the velocity's indicator refines no cell, if the data call for one.</summary>
    public double? Floor => singularities.Jumps.Count == 0 || settings.MinSize is not null ? null
        : (IsSolid ? CostTuning.Tetrahedra.JumpFloor : CostTuning.Grading.JumpFloor) * diameter;

    private bool IsSolid => problem.Mesh.Dimension > 2;

    /// <summary>The choices, the best first. There is none if no cell may be refined, or if the budget is full.</summary>
    public IEnumerable<Marks> Mark(Demand demand, int maxVertices)
    {
        var mesh = demand.Mesh;
        double smallest = settings.MinSize ?? (demand.Goals.All(goal => goal.IsNorm) ? Floor : null) ?? 0;
        sbyte[] room = CellRoom.Of(mesh, demand.NextModel, smallest);
        bool hasRoom = Array.Exists(room, count => count > 0);
        if (!refiner.IsLocal)
        {
            if (hasRoom && mesh.VertexCountWhenHalved() <= maxVertices)
                yield return Everywhere(mesh, room);
            yield break;
        }

        // What an estimate overlooks may be anywhere, so the mesh that is to confirm it differs in every cell.
        if (hasRoom && demand.Goals.Any(goal => goal.AwaitsConfirmation) && demand.Goals.All(goal => goal.Excess <= 1))
            yield return Everywhere(mesh, room);
        if (ByError(demand, room, maxVertices) is { } marks)
            yield return marks;
    }

    // Each goal counts by how far it is from its tolerance, and one without a tolerance as much as the farthest.
    private static double[] Combine(Goal[] goals, int cells)
    {
        var shares = new double[cells];
        double open = goals.Max(goal => goal.Excess) is > 0 and var largest ? largest : 1;
        foreach (var goal in goals)
        {
            if (goal.Shares.Sum() is > 0 and var total)
                Vectors.AddScaled(shares, (goal.Excess ?? open) / total, goal.Shares);
        }

        return shares;
    }

    // Changes each cell's depth by ⌈log₂(η_K/τ)/c⌉ for the threshold τ, where a bisection divides η_K by 2^c.
    private static Marks? Redistribution(ICoarsener coarsener, Demand demand, double[] indicators, sbyte[] room, int maxVertices)
    {
        var mesh = demand.Mesh;
        Refinement Rebuild(double threshold)
        {
            var changes = new sbyte[indicators.Length];
            for (int cell = 0; cell < changes.Length; cell++)
            {
                double wanted = Math.Ceiling(Math.Log2(indicators[cell] / threshold) / (0.5 * demand.NextModel.OrderPerCell));
                changes[cell] = (sbyte)Math.Clamp(wanted, -MostDepthChange, Math.Min(MostDepthChange, (int)room[cell]));
            }

            return coarsener.Rebuild(mesh, changes);
        }

        double mean = indicators.Average();
        return mean > 0 && mesh.Root.VertexCount < maxVertices ? new Marks(Rebuild, mean, 16 * indicators.Max()) : null;
    }

    private Marks Everywhere(Mesh mesh, sbyte[] room) =>
        new(_ => refiner.Refine(mesh, Array.ConvertAll(room, count => count > 0 ? (byte)1 : (byte)0)));

    private Marks? ByError(Demand demand, sbyte[] room, int maxVertices)
    {
        var mesh = demand.Mesh;
        Goal[] goals = [.. demand.Goals.Select(goal => DiscountJumps(mesh, goal))];
        double[] shares = Combine(goals, mesh.CellCount), indicators = Array.ConvertAll(shares, Math.Sqrt);
        bool isFull = mesh.VertexCount > Budget.Full * maxVertices;
        if (refiner is ICoarsener coarsener && (settings.Coarsen || (isFull && demand.IsContinuing)))
            return Redistribution(coarsener, demand, indicators, room, maxVertices);
        for (int cell = 0; cell < room.Length; cell++)
        {
            if (room[cell] == 0)
                shares[cell] = indicators[cell] = 0;
        }

        if (!(shares.Max() > 0) || isFull)
            return null;
        // A solid's corners are only the ends of its singular edges.
        var corners = IsSolid ? new Dictionary<Point, double>() : singularities.Corners;
        var grading = new PointGrading(mesh, demand.NextModel, shares, room, corners, goals.SelectMany(goal => goal.Foci));
        if (settings is not { Marking: MarkingKind.Bulk, Theta: null } || !refiner.Bisects)
            return Classical(mesh, indicators, grading);
        if (IsSolid)
            return InSolid(demand, goals, shares, room, grading, maxVertices);

        var plan = new RefinementPlan(goals, shares, room, grading, demand.NextModel);
        double growth = Pace.Within((double)maxVertices / mesh.VertexCount, Pace.Most(demand), Pace.Needed(goals, demand.NextModel));
        double threshold = plan.Threshold(CostTuning.Growth.Least, growth);
        return new Marks(from => grading.Refine(refiner, plan.Depths(from), from), threshold, shares.Max());
    }

    private Marks InSolid(Demand demand, Goal[] goals, double[] shares, sbyte[] room, PointGrading grading, int maxVertices)
    {
        var mesh = demand.Mesh;
        int[] Pieces(byte[] depths)
        {
            var pieces = new int[mesh.CellCount];
            foreach (int origin in refiner.Refine(mesh, depths).Origins)
                pieces[origin]++;
            return pieces;
        }

        double gain = demand.RaisesDegree ? CostTuning.Degree.Gain : 1, left = (double)maxVertices / mesh.VertexCount;
        goals = Array.ConvertAll(goals, goal => goal with { Excess = goal.Excess / gain });
        var edges = new EdgeGrading(mesh, singularities, shares, room);
        var plan = new RefinementPlan(goals, shares, room, grading, demand.NextModel) { Edges = edges, Pieces = Pieces };
        double growth = Pace.Within(left, Pace.Most(demand), Pace.Needed(goals, demand.NextModel));
        double threshold = plan.Threshold(CostTuning.Growth.Least, growth);
        double finishing = Math.Min(left, CostTuning.Tetrahedra.FinishingGrowth);
        if (demand is { RaisesDegree: false, IsContinuing: false } && finishing > growth && !plan.Meets(threshold)
            && plan.Threshold(growth, finishing) is var lower && plan.Meets(lower))
            threshold = lower;
        return new Marks(from => edges.Refine(refiner, grading.Refine(refiner, plan.Depths(from), from), from), threshold, shares.Max());
    }

    // The mean and the maximum marking are followed as they stand, so a mesh that would pass the budget is not made.
    private Marks Classical(Mesh mesh, double[] indicators, PointGrading grading)
    {
        byte depth = settings.Marking == MarkingKind.Maximum ? (byte)2 : (byte)1;
        byte[] Depths(double from) => Array.ConvertAll(indicators, x => x >= from && x > 0 ? depth : (byte)0);
        Refinement Refine(double from) =>
            refiner.Bisects ? grading.Refine(refiner, Depths(from), from * from) : refiner.Refine(mesh, Depths(from));
        double threshold = Marking.Threshold(settings.Marking, settings.Theta, indicators);
        return new Marks(Refine, threshold, settings.Marking == MarkingKind.Bulk ? indicators.Max() : null);
    }

    // Every ring of cells around a jump has the same error in the H¹ seminorm, and would otherwise draw in all refinement.
    private Goal DiscountJumps(Mesh mesh, Goal goal)
    {
        double reach = CostTuning.Grading.JumpDiscountReach * diameter;
        double Weighted(double share, int cell) => share * Math.Pow(singularities.Remoteness(mesh, cell, reach), 2);
        bool isDiscounted = goal.IsNorm && singularities.Jumps.Count > 0 && settings.Marking == MarkingKind.Bulk;
        return isDiscounted ? goal with { Shares = [.. goal.Shares.Select(Weighted)], Excess = null } : goal;
    }
}
