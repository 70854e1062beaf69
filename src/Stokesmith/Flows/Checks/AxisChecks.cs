using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Flows.Checks;

/// <summary>Whether the conditions and the quantities of a round flow agree with its symmetry.</summary>
internal sealed class AxisChecks(FlowProblem problem, List<Fault> faults, List<string> warnings)
{
    // A velocity across the axis below this share of its condition's largest speed is the rounding of its formula.
    private const double Rounding = 1e-9;

    // A wall nearer to the axis than this share of the domain's largest radius was probably meant to be the axis.
    private const double ThinRod = 1e-4;

    private readonly Frame frame = problem.Frame;
    private readonly Mesh mesh = problem.Mesh;
    private readonly double widest = problem.Mesh.BoundingBox().Upper[problem.Frame.RadialIndex];

    public void Check()
    {
        foreach (var condition in problem.Boundaries)
            CheckCondition(condition);
        foreach (var quantity in problem.Quantities)
            CheckQuantity(quantity);

        var sides = BoundarySide.All(problem, mesh);
        if (frame.HasSwirl && problem.HasConvection && Array.Find(sides, side => side.Condition.Kind == BoundaryKind.Outlet) is { } outlet)
        {
            warnings.Add($"where swirl reaches the outlet '{outlet.Condition.Name}', its condition works against the centrifugal "
                + "pressure and disturbs about the last diameter, which no reported error includes; keep it far from what you measure");
        }

        bool IsRod(BoundarySide side) => ReferenceEquals(side.Condition, BoundaryCondition.DefaultWall)
            && side.InnerLattice(3).All(point => point[frame.RadialIndex] < ThinRod * widest)
            && mesh.FacetCentre(side.Facet)[frame.RadialIndex] < 0.01 * mesh.FacetMeasure(side.Facet);
        if (Array.Find(sides, IsRod) is { } rod)
        {
            warnings.Add($"the boundary at {mesh.FacetCentre(rod.Facet)} is near the axis but not on it, so it is the wall of a thin rod; "
                + "to make it the axis, give it the radius 0");
        }
    }

    private bool IsOnAxis(Point point) => point[frame.RadialIndex] <= 1e-12 * widest;

    private bool IsAllAxis(string boundary) =>
        mesh.FacetsOf(boundary).Any() && mesh.FacetsOf(boundary).All(facet => frame.IsOnAxis(mesh, facet));

    private void CheckCondition(BoundaryCondition condition)
    {
        string key = $"boundary.{condition.Name}";
        if (!condition.Velocity.IsZero && AcrossAxis(condition) is { } cause)
            faults.Add(new Fault(cause, $"{key}.velocity"));
        else if (condition.Kind == BoundaryKind.Slip || !IsAllAxis(condition.Name))
            return;
        else if (condition is { FixesVelocity: true, Inflow: null })
            warnings.Add($"{key}: this is the axis, which needs no condition; a line holds no fluid back, so the flow along it is free");
        else
            faults.Add(new Fault("this is the axis, which has no area to pass through and needs no condition; remove it", key));
    }

    private string? AcrossAxis(BoundaryCondition condition)
    {
        List<(Point Position, Point Velocity)> samples = [];
        foreach (int facet in mesh.FacetsOf(condition.Name))
        {
            var side = BoundarySide.Of(problem, mesh, facet);
            var (x, y, z) = (condition.Velocity.X, condition.Velocity.Y, condition.Velocity.Z);
            foreach (var point in side.InnerLattice(8).Concat(side.Vertices.Select(vertex => mesh.Vertices[vertex])))
                samples.Add((point, new Point(x.Unchecked(point), y.Unchecked(point), z.Unchecked(point))));
        }

        double noise = Rounding * samples.Select(sample => sample.Velocity.Length).Where(double.IsFinite).DefaultIfEmpty().Max();
        foreach (var (position, velocity) in samples.Where(sample => IsOnAxis(sample.Position)))
        {
            bool isSwirl = Math.Abs(velocity.Z) > noise;
            if (isSwirl || Math.Abs(velocity[frame.RadialIndex]) > noise)
            {
                return Invariant($"the {(isSwirl ? "swirl" : "radial velocity")} must vanish on the axis, ")
                    + Invariant($"but is {velocity[isSwirl ? 2 : frame.RadialIndex]:G6} at {position}; ")
                    + $"let it grow with the radius, as in \"{(isSwirl ? "omega" : "c")}*{"xy"[frame.RadialIndex]}\"";
            }
        }

        return null;
    }

    private void CheckQuantity(Quantity quantity)
    {
        // A swirl that is written as zero still counts, so that a sweep of the rotation may pass through rest.
        bool maySwirl = problem.Frame.HasSwirl || problem.Drives.Any(data => data.Entries.Length > 2);
        const string NoSwirl = "no given velocity or force has swirl, its third entry";
        var (key, cause) = quantity switch
        {
            BoundaryQuantity on when IsAllAxis(on.Boundary) => (NameChecks.KeyOf(on), $"'{on.Boundary}' is the axis, which has no area"),
            ForceQuantity force when Math.Abs(force.Direction.Dot(frame.Axial)) < 1 - 1e-15 =>
                ("direction", "the force on a body of revolution is along its axis, and its other components vanish by symmetry; "
                    + Invariant($"write direction = [{frame.Axial.X}, {frame.Axial.Y}], or ask for the torque")),
            AxialTorqueQuantity when !maySwirl => ("torque", $"this torque vanishes by symmetry: {NoSwirl}"),
            VelocityQuantity { Direction: { X: 0, Y: 0 } } when !maySwirl => ("direction", $"the swirl vanishes by symmetry: {NoSwirl}"),
            VelocityQuantity velocity when IsOnAxis(velocity.At) && velocity.Direction.Dot(frame.Axial) == 0 =>
                ("direction", "on the axis the radial velocity and the swirl vanish by symmetry; ask for the axial velocity"),
            _ => default((string?, string?)),
        };
        if (cause is not null)
            faults.Add(new Fault(cause, $"quantity.{quantity.Name}.{key}"));
    }
}
