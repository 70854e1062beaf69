using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Flows.Motions;

/// <summary>
/// Where the fluid could move as a rigid body without any condition noticing, a steady flow exists only if nothing drives that motion.
/// It is then made unique by having no momentum in the motion, as the pressure is by its mean.
/// </summary>
internal sealed class FreeMotions
{
    // A net drive is taken for zero below these shares of the gross one: the rounding of sums, and that of a curved wall's normals.
    private const double Rounding = 1e-12, CurvedRounding = 1e-8;

    // It is also taken for zero within so many times the doubt of its quadrature, but never above the second share.
    private const double Doubts = 10, LargestDoubt = 1e-4;

    // A motion passes a boundary, or turns against an outlet, from this share of its speed on.
    private const double Noticed = 1e-5;

    private readonly FlowProblem problem;
    private readonly int[] cells;
    private readonly BoundarySide[] sides;
    private readonly MotionSearch search;
    private readonly string place;
    private readonly double length;

    private FreeMotions(FlowProblem problem, int[] cells, BoundarySide[] sides, bool isWhole)
    {
        this.problem = problem;
        this.cells = cells;
        this.sides = sides;
        length = problem.Mesh.Diameter();
        place = isWhole ? "" : $" in the part of the domain at {sides[0].Place}";

        // Between outlets and flat walls the viscous term is μ(∇u, ∇v), which only a translation leaves at zero.
        bool isLaplacian = problem.Fluid.IsUniform && sides.All(side => side.Condition.Kind is BoundaryKind.Outlet or BoundaryKind.Axis
            || (side.Condition.Kind != BoundaryKind.Traction && !problem.Frame.IsRound && side.Mesh.Tag(side.Facet)?.IsCurved != true));
        search = new MotionSearch(problem, sides, outletsHold: isLaplacian);
    }

    /// <summary>The problem with the motions that are to be removed. One that cannot be is a fault.</summary>
    public static FlowProblem Find(FlowProblem problem, List<Fault> faults, List<string> warnings)
    {
        var mesh = problem.Mesh;
        var parts = new Connectivity(mesh);
        foreach (var sides in BoundarySide.All(problem, mesh).GroupBy(side => parts.PartOfCell(side.Cell)))
        {
            if (sides.Any(side => side.Condition.FixesVelocity || side.Condition.SlipLength is not null))
                continue;
            int[] cells = [.. Enumerable.Range(0, mesh.CellCount).Where(cell => parts.PartOfCell(cell) == sides.Key)];
            bool Holds(RegionalData? drag) => drag is not null && cells.Any(cell => !drag.In(mesh, cell).IsZero);
            if (Holds(problem.Reaction) || Holds(problem.QuadraticDrag?.Coefficient))
                continue;
            var found = new FreeMotions(problem, cells, [.. sides], parts.PartCount == 1).Removable(faults, warnings);
            problem = problem with { FreeMotions = [.. problem.FreeMotions, .. found] };
        }

        return problem;
    }

    private List<RigidMotion> Removable(List<Fault> faults, List<string> warnings)
    {
        if (search.Find(cells) is not { Count: > 0 } motions)
            return [];
        var drives = NetDrive.Of(problem, cells, sides, motions);
        for (int i = 0; i < motions.Count; i++)
        {
            if ((WhyDriven(motions[i], drives[i]) ?? WhyKept(motions[i])) is not { } reason)
                continue;
            string cause =
                $"nothing fixes {Describe(motions[i])}{place}: there is no wall, no given velocity and no reaction, and {reason}";
            faults.Add(new Fault(cause, ProblemBuilder.AllBoundaries));
            return [];
        }

        string them = motions.Count == 1 ? "it" : "them";
        warnings.Add($"nothing fixes or drives {string.Join(" and ", motions.Select(Describe))}{place}, so the flow without momentum in "
            + $"{them} is taken" + (problem.HasConvection
                ? "; with convection, another momentum, which a flow keeps from its start, gives another flow"
                : $"; any amount of {them} could be added"));
        return motions;
    }

    private string Describe(RigidMotion motion) => motion.Describe(problem.Frame, length);

    private string? WhyDriven(RigidMotion motion, NetDrive drive)
    {
        double noise = ((problem.Mesh.HasCurves ? CurvedRounding : Rounding) + search.Crossing(motion)) * drive.Gross;
        if (Math.Abs(drive.Net) <= Math.Max(noise, Math.Min(Doubts * drive.Doubt, LargestDoubt * drive.Gross)))
            return null;
        return Invariant($"a net {(motion.IsRotation ? "torque" : "force")} of {drive.Net / motion.Rate(problem.Frame):G4} drives it, ")
            + "so no flow is steady; balance that, or let a wall, a slip_length or a reaction hold the fluid";
    }

    // The balance of momentum in the motion must hold for every flow, or removing it would take a force that the case does not have.
    private string? WhyKept(RigidMotion motion)
    {
        foreach (var side in sides.Where(side => side.Condition.IsOpen || side.Condition.FlowRate is not null))
        {
            var condition = side.Condition;
            var samples = MotionSearch.Samples(side).ToList();
            if (condition.FlowRate is not null && samples.Exists(at => Math.Abs(motion.At(at.Position).Dot(at.Normal)) > Noticed))
                return $"the flow rate of '{condition.Name}' drives it; let a wall, a slip_length or a reaction hold the fluid";
            bool isFelt = condition.Kind == BoundaryKind.Outlet
                && (!problem.Fluid.IsUniform || samples.Exists(at => length * (motion.Slope * at.Normal).Length > Noticed));
            if (isFelt || (condition.IsOpen && problem.HasConvection))
                return $"momentum passes the opening '{condition.Name}', so it cannot be chosen freely; give the velocity of the inflow";
        }

        return null;
    }
}
