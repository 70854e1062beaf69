using Stokesmith.Estimators.Goals;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Schemes.Outputs;
using Stokesmith.Schemes.Plane;
using static Stokesmith.Estimators.TrustMargins.PointValues;

namespace Stokesmith.Estimators.Plane;

/// <summary>
/// Weighs a point of separation or reattachment, which moves by the wall shear's error over its slope. Wherever that error leaves the
/// shear's sign open there may be another such point, so the error also reaches to every such place that is as near.
/// </summary>
internal sealed class SeparationWeighing
{
    private const int MostFoci = 4;

    private readonly FlowPair flows;
    private readonly SeparationQuantity quantity;
    private readonly List<WallProfile> walls;

    // These are the vertices at which the quantity's walls meet another wall or a periodic side.
    private readonly HashSet<int> joints = [];

    public SeparationWeighing(FlowPair flows, SeparationQuantity quantity)
    {
        this.flows = flows;
        this.quantity = quantity;
        var problem = flows.Given.Problem;
        var better = flows.Enrichment.Solution.Field;
        walls = WallZero.Walls(quantity, problem, better, 2 * better.Degree);
        foreach (var (wall, given) in walls.Zip(WallZero.Walls(quantity, problem, flows.Given.Field, 2 * better.Degree)))
            RaiseNoise(wall, given);
        foreach (var side in BoundarySide.All(problem, better.Mesh))
        {
            if (side.Condition.Kind == BoundaryKind.Periodic || (side.Condition.FixesVelocity && !side.IsIn(quantity.Boundary)))
                joints.UnionWith(side.Vertices);
        }
    }

    public Weighing Weigh()
    {
        var zeros = WallZero.On(walls, quantity);
        var found = WallZero.Find(quantity, flows.Given.Problem, flows.Given.Field);
        var rivals = zeros.Select(zero => new Rival(zero.Position, zero.Side.Cell, Shift(zero))).Concat(walls.SelectMany(OpenPlaces))
            .OrderBy(rival => (rival.Position - quantity.Near).Length).ToList();
        var doubts = new double[flows.Given.Mesh.CellCount];
        if (zeros is not [var nearest, ..] || found is not { } position)
        {
            rivals.ForEach(rival => doubts[rival.Cell] = 1);
            return Weighing.Missing(doubts, [.. rivals.Take(MostFoci).Select(rival => rival.Position)]);
        }

        // A shift along the wall changes the coordinate by its share of the direction, which varies along a curve.
        var (wall, crossing, side, fraction) = nearest;
        var tangent = wall.Tangent(side, fraction);
        double Along(Point vector) => vector.Dot(quantity.Direction) / vector.Length;
        double share = Math.Max(Math.Abs(Along(wall.Tangent(side, 0))), Math.Abs(Along(wall.Tangent(side, 1))));
        doubts[side.Cell] = share * Shift(nearest);

        double moved = (nearest.Position - position).Length, radius = (nearest.Position - quantity.Near).Length + Shift(nearest) + moved;
        List<Point> foci = [nearest.Position];
        foreach (var (place, cell, reach) in rivals)
        {
            if (place == nearest.Position || (place - quantity.Near).Length - reach - moved > radius)
                continue;
            doubts[cell] = Math.Max(doubts[cell], Math.Abs((place - nearest.Position).Dot(quantity.Direction)) + reach);
            foci.Add(place);
        }

        double factor = -Along(tangent) / Slope(wall, crossing), better = nearest.Position.Dot(quantity.Direction);
        double[] dual = flows.DualOf([new PointTerm(side.Cell, side.Reference(fraction), flow => factor * wall.ShearOf(flow, tangent))]);
        double value = position.Dot(quantity.Direction);
        var changes = flows.Shares.OfExtremum(dual, [(side.Cell, 1)], better - value);
        return new Weighing(value, better, changes, [.. foci.Take(MostFoci)], dual)
        {
            Doubt = new QuantityError(doubts.Max(), doubts),
            IsBlind = foci.Count > 1,
        };
    }

    private static double Spacing(WallProfile wall, int index) => wall.Tangent(wall.SideAt(index), 0.5).Length / wall.Steps;

    private static double Slope(WallProfile wall, ShearCrossing crossing)
    {
        double length = wall.PointAt(crossing.To).Distance - wall.PointAt(crossing.From).Distance;
        return (wall.Shear(crossing.To) - wall.Shear(crossing.From)) / (length > 0 ? length : length + wall.Points[^1].Distance);
    }

    // How far the enriched flow's own error may move a zero.
    private static double Shift(WallZero zero)
    {
        var (wall, crossing, _, _) = zero;
        return wall.Noise[crossing.At % wall.Points.Count] / Math.Abs(Slope(wall, crossing));
    }

    // The two flows can agree at one point by luck, so the error of the shear comes from their largest difference on an edge.
    private void RaiseNoise(WallProfile wall, WallProfile given)
    {
        for (int edge = 0; edge < wall.Sides.Count; edge++)
        {
            int[] points = [.. Enumerable.Range(edge * wall.Steps, wall.Steps + 1)];
            double error = flows.PointMargin(wall.Sides[edge].Cell) * points.Max(i => Math.Abs(wall.Shear(i) - given.Shear(i)));
            foreach (int i in points)
                wall.Noise[i] = Math.Max(wall.Noise[i], error);
        }
    }

    // The points at which the sign is open, apart from those through which the shear passes steadily from one sign to the other.
    private IEnumerable<Rival> OpenPlaces(WallProfile wall)
    {
        int count = wall.Points.Count;
        bool[] isOpen = [.. Enumerable.Range(0, count).Select(i => Math.Abs(wall.Shear(i)) <= wall.Noise[i])];
        foreach (var (from, _, to, isSeparation) in wall.Crossings())
        {
            bool isSteady = Enumerable.Range(from, to - from)
                .All(i => i == count - 1 || wall.Shear(i + 1) < wall.Shear(i) == isSeparation);
            for (int i = from; i < to && isSteady; i++)
                isOpen[i % count] = false;
        }

        double usual = wall.Sides.Select((_, edge) => edge * wall.Steps).Sum(i => Math.Abs(wall.Shear(i + 1)) * Spacing(wall, i))
            * wall.Steps / wall.Points[^1].Distance;
        for (int first = 0, last; first < count; first = last + 1)
        {
            for (last = first; isOpen[first] && last + 1 < count && isOpen[last + 1];)
                last++;
            if (!isOpen[first] || IsStagnationPoint(wall, first, last) || IsSingular(wall, first, last, usual))
                continue;
            for (int i = first; i <= last; i++)
                yield return new Rival(wall.Points[i].Flow.Position, wall.SideAt(i).Cell, Spacing(wall, i));
        }
    }

    // The shear vanishes where a wall ends on the axis or on a line of symmetry. Between two walls a corner holds eddies without end.
    private bool IsStagnationPoint(WallProfile wall, int first, int last) => first == last && !wall.IsClosed
        && ((first == 0 && !joints.Contains(wall.Sides[0].FirstVertex))
            || (last == wall.Points.Count - 1 && !joints.Contains(wall.Sides[^1].LastVertex)));

    // Where the shear is unbounded, the last cells leave its sign open on every mesh.
    private bool IsSingular(WallProfile wall, int first, int last, double usual) =>
        wall.Points[last].Distance - wall.Points[first].Distance < SingularStretch * flows.Given.Problem.Mesh.Diameter()
        && Enumerable.Range(first, last - first + 1).Max(i => wall.Noise[i]) > usual;

    /// <summary>A place within whose reach there may be a point of the kind that is asked for.</summary>
    private sealed record Rival(Point Position, int Cell, double Reach);
}
