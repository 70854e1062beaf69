using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Motions;

/// <summary>
/// Finds the rigid motions of one part of the fluid that pass its slip walls, its pressure inlets and its periodic pairs.
/// </summary>
internal sealed class MotionSearch
{
    // A motion counts as free if it crosses the walls by less than the root of this share of its size, in the mean.
    private const double Free = 1e-10;

    private readonly FlowProblem problem;

    // Each gives what a condition would have to hold of a motion at one point.
    private readonly List<Func<RigidMotion, Point>> holds = [];

    /// <param name="outletsHold">Whether outlets stop the rotations for which ∂u/∂n is not zero.</param>
    public MotionSearch(FlowProblem problem, BoundarySide[] sides, bool outletsHold)
    {
        this.problem = problem;
        double length = problem.Mesh.Diameter();
        foreach (var side in sides)
        {
            if (side.Mesh.Tag(side.Facet)?.Period is { } period)
                holds.Add(motion => length / period.Shift.Length * (motion.Slope * period.Shift));
            foreach (var (position, normal) in Samples(side))
            {
                if (side.Condition.Kind is BoundaryKind.Slip or BoundaryKind.PressureInlet)
                    holds.Add(motion => motion.At(position) - side.Condition.FreePart(motion.At(position), normal));
                else if (side.Condition.Kind == BoundaryKind.Outlet && outletsHold)
                    holds.Add(motion => length * (motion.Slope * normal));
            }
        }
    }

    /// <summary>A few points of a side, with their unit normals.</summary>
    public static IEnumerable<(Point Position, Point Normal)> Samples(BoundarySide side)
    {
        (double, double)[] weights = side.Mesh.Dimension == 2 ? [(0.25, 0), (0.75, 0)] : [(0.2, 0.2), (0.6, 0.2), (0.2, 0.6)];
        foreach (var (second, third) in weights)
        {
            var normal = side.NormalAt(second, third);
            yield return (side.PositionAt(second, third), normal / normal.Length);
        }
    }

    /// <summary>The root of the mean square by which a motion crosses the walls.</summary>
    public double Crossing(RigidMotion motion) => Math.Sqrt(Product(motion, motion));

    /// <summary>
    /// A basis of the free motions, the translations first, each of a mean speed near 1. The motion that is held most is taken out of all
    /// others, until none of those that are left is held.
    /// </summary>
    /// <param name="cells">Those of the part.</param>
    public List<RigidMotion> Find(int[] cells)
    {
        var left = Candidates(cells);
        List<RigidMotion> free = [];
        while (left.Count > 0)
        {
            var pivot = left.Where(motion => motion.IsRotation == left[0].IsRotation).MaxBy(Crossing)!;
            double square = Product(pivot, pivot);
            if (square > Free)
            {
                left.Remove(pivot);
                left = left.ConvertAll(motion => motion.Plus(-Product(motion, pivot) / square, pivot));
                continue;
            }

            free.Add(left[0]);
            left.RemoveAt(0);
        }

        return free;
    }

    private double Product(RigidMotion first, RigidMotion second) =>
        holds.Count == 0 ? 0 : holds.Average(held => held(first).Dot(held(second)));

    private List<RigidMotion> Candidates(int[] cells)
    {
        var mesh = problem.Mesh;
        var frame = problem.Frame;
        Point Centre(int cell) => mesh.Position(cell, mesh.Reference.Centroid);
        double measure = cells.Sum(mesh.Measure);
        var origin =
            frame.IsRound ? default : cells.Aggregate(default(Point), (sum, cell) => sum + mesh.Measure(cell) / measure * Centre(cell));
        var rest = new RigidMotion(Centre(cells.MaxBy(mesh.Measure)), origin, default, default);

        Tensor About(int axis) => Tensor.FromColumns(Turn(axis, 0), Turn(axis, 1), Turn(axis, 2));
        static Point Turn(int axis, int other) => Point.VectorProduct(Point.Unit(axis), Point.Unit(other));
        Point[] slidings = frame.IsRound ? [frame.Axial] : [.. Enumerable.Range(0, mesh.Dimension).Select(Point.Unit)];
        Tensor[] slopes = frame.HasSwirl ? [Tensor.Outer(Point.Unit(2), Point.Unit(frame.RadialIndex))]
            : frame.IsRound ? []
            : mesh.Dimension == 2 ? [About(2)]
            : [About(0), About(1), About(2)];

        RigidMotion Rotation(Tensor slope)
        {
            var motion = rest with { Slope = slope };
            double Square(int cell) =>
                mesh.CellVertices(cell).ToArray().Average(vertex => Math.Pow(motion.At(mesh.Vertices[vertex]).Length, 2));
            return motion.Times(1 / Math.Sqrt(cells.Sum(cell => mesh.Measure(cell) / measure * Square(cell))));
        }

        return [.. slidings.Select(sliding => rest with { Sliding = sliding }), .. slopes.Select(Rotation)];
    }
}
