using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane.Refining;
using Stokesmith.Meshes.Refining;
using Stokesmith.Runtime;

namespace Stokesmith.Adaptivity.Refining;

/// <summary>Makes the next mesh from a level's goals, within a budget of vertices.</summary>
internal sealed class MeshAdapter(FlowProblem problem, Singularities singularities)
{
    /// <summary>At a jump the indicator never falls, so cells stop shrinking at this fraction of the domain's size.</summary>
    private const double JumpFloor = 2e-4 / 1.4142135623730951;

    // Within this fraction of the domain's size from a jump, an error matters the less the nearer it is.
    private const double JumpReach = 0.1;

    // Coordinates must keep a few digits to tell a cell's corners apart.
    private const double SmallestRelativeSize = 1e-12;

    private const double LeastGrowth = 1.08, FittedBudget = 0.95;

    private readonly AdaptSettings settings = problem.Adapt ?? new();
    private readonly double diameter = problem.Mesh.Diameter();

    /// <summary>The size below which the velocity's indicator refines no cell, if the data call for one.</summary>
    public double? Floor => singularities.Jumps.Count > 0 && settings.MinSize is null ? JumpFloor * diameter : null;

    private bool IsUniform => settings.Marking == MarkingKind.Uniform || problem.Mesh.Corners == 4;

    /// <summary>Null if no cell may be refined, or if the budget has no room for a mesh that is worth solving on.</summary>
    /// <param name="rate">The order in h of the error on the next mesh.</param>
    /// <param name="mostGrowth">The largest factor by which the default marking multiplies the cells.</param>
    /// <param name="mustAdvance">Whether to move vertices, once the budget is full, even if coarsening was not asked for.</param>
    public Refinement? Next(Mesh mesh, IReadOnlyList<Goal> wanted, int rate, int maxVertices, double mostGrowth, bool mustAdvance)
    {
        using var phase = PhaseClock.Time("refinement");
        double smallest = settings.MinSize ?? (wanted.All(goal => goal.IsNorm) ? Floor : null) ?? 0;
        var room = new sbyte[mesh.CellCount];
        for (int cell = 0; cell < room.Length; cell++)
            room[cell] = Room(mesh, cell, smallest);
        if (IsUniform)
        {
            bool fits = mesh.VertexCount + mesh.EdgeCount + (mesh.Corners == 4 ? mesh.CellCount : 0) <= maxVertices;
            return fits && room.Any(count => count > 0) ? UniformRefinement.Refine(mesh) : null;
        }

        if (Confirming(mesh, wanted, room) is { } everywhere && everywhere.Mesh.VertexCount <= maxVertices)
            return everywhere;

        Goal[] goals = [.. wanted.Select(goal => DiscountJumps(mesh, goal))];
        double[] shares = Combine(goals, mesh.CellCount), indicators = Array.ConvertAll(shares, Math.Sqrt);
        bool full = mesh.VertexCount > Budget.Full * maxVertices;
        if (settings.Coarsen || (full && mustAdvance))
            return Redistribute(mesh, indicators, room, rate, maxVertices);
        for (int cell = 0; cell < room.Length; cell++)
        {
            if (room[cell] == 0)
                shares[cell] = indicators[cell] = 0;
        }
        if (!(shares.Max() > 0) || full)
            return null;

        var grading = new PointGrading(mesh, shares, room, singularities.Corners, goals.SelectMany(goal => goal.Foci));
        if (settings is { Marking: MarkingKind.Bulk, Theta: null, Refinement: RefinementKind.Bisection })
        {
            var plan = new RefinementPlan(goals, shares, room, grading, rate);
            double growth = Pace.Within((double)maxVertices / mesh.VertexCount, mostGrowth, Pace.Needed(goals, rate));
            return Fit(mesh, plan.Refine, plan.Threshold(LeastGrowth, growth), shares.Max(), maxVertices);
        }

        double threshold = Marking.Threshold(settings.Marking, settings.Theta, indicators);
        byte depth = settings.Marking == MarkingKind.Maximum ? (byte)2 : (byte)1;
        Refinement Refine(double from) => settings.Refinement == RefinementKind.RedGreenBlue
            ? RedGreenBlue.Refine(mesh, Array.ConvertAll(indicators, x => x >= from && x > 0))
            : grading.Refine(Array.ConvertAll(indicators, x => x >= from && x > 0 ? depth : (byte)0), from * from);

        // A named marking is followed as it stands, so a mesh that would pass the budget is not made.
        var refinement = Refine(threshold);
        if (refinement.Mesh.VertexCount <= maxVertices)
            return refinement;
        return settings.Marking == MarkingKind.Bulk ? Fit(mesh, Refine, threshold, indicators.Max(), maxVertices) : null;
    }

    /// <summary>The size down to which a cell's descendants keep their corners apart.</summary>
    public static double SmallestSize(Mesh mesh, int cell) =>
        SmallestRelativeSize * Math.Max(mesh.Corner(cell, 0).Length, mesh.Root.Size(mesh.RootCell(cell)));

    // What an estimate overlooks may be anywhere, so the mesh that is to confirm it differs in every cell.
    private Refinement? Confirming(Mesh mesh, IReadOnlyList<Goal> goals, sbyte[] room)
    {
        if (!goals.Any(goal => goal.AwaitsConfirmation) || !goals.All(goal => goal.Excess <= 1) || !room.Any(count => count > 0))
            return null;
        return settings.Refinement == RefinementKind.RedGreenBlue
            ? RedGreenBlue.Refine(mesh, Array.ConvertAll(room, count => count > 0))
            : Bisection.Refine(mesh, Array.ConvertAll(room, count => count > 0 ? (byte)1 : (byte)0));
    }

    // Each goal counts by how far it is from its tolerance.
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

    // Raises the threshold until the mesh fills the budget without passing it.
    private static Refinement? Fit(Mesh mesh, Func<double, Refinement> refine, double low, double high, int maxVertices)
    {
        var best = refine(low);
        if (best.Mesh.VertexCount > maxVertices)
        {
            best = null;
            for (int trial = 0; trial < 12 && !(best?.Mesh.VertexCount > FittedBudget * maxVertices); trial++)
            {
                double middle = Math.Sqrt(low) * Math.Sqrt(high);
                var candidate = refine(middle);
                if (candidate.Mesh.VertexCount > maxVertices)
                    low = middle;
                else
                {
                    high = middle;
                    best = candidate;
                }
            }
        }

        return best?.Mesh.VertexCount == mesh.VertexCount ? null : best;
    }

    // How often the cell may be bisected; each time divides its size by √2.
    private static sbyte Room(Mesh mesh, int cell, double smallest)
    {
        double limit = Math.Max(smallest, SmallestSize(mesh, cell));
        return (sbyte)Math.Clamp(Math.Ceiling(2 * Math.Log2(mesh.Size(cell) / limit) - 1e-9), 0, 100);
    }

    private Goal DiscountJumps(Mesh mesh, Goal goal)
    {
        double Weighted(double share, int cell) => share * Math.Pow(singularities.Remoteness(mesh, cell, JumpReach * diameter), 2);
        bool weighs = goal.IsNorm && singularities.Jumps.Count > 0 && settings.Marking == MarkingKind.Bulk;
        return weighs ? goal with { Shares = [.. goal.Shares.Select(Weighted)], Excess = null } : goal;
    }

    // Changes each cell's depth by ⌈log₂(η_K/τ)/c⌉, at most 2 either way, where a bisection divides η_K by 2^c.
    private static Refinement? Redistribute(Mesh mesh, double[] indicators, sbyte[] room, int rate, int maxVertices)
    {
        Refinement Rebuild(double threshold)
        {
            var changes = new sbyte[indicators.Length];
            for (int cell = 0; cell < changes.Length; cell++)
            {
                double wanted = Math.Ceiling(Math.Log2(indicators[cell] / threshold) / (0.5 * (rate + 1)));
                changes[cell] = (sbyte)Math.Clamp(wanted, -2, Math.Min(2, (int)room[cell]));
            }
            return Coarsening.Rebuild(mesh, changes);
        }
        double mean = indicators.Average();
        return mean > 0 && mesh.Root.VertexCount < maxVertices ? Fit(mesh, Rebuild, mean, 16 * indicators.Max(), maxVertices) : null;
    }
}
