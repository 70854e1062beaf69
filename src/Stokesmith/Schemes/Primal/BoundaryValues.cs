using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Primal.Boundaries;
using Stokesmith.Schemes.Solid;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// The velocity's conditions at the boundary nodes: given values, no flow through slip walls or along pressure inlets, and symmetry on
/// an axis.
/// </summary>
internal sealed class BoundaryValues
{
    // Where a slip wall bends by more than about 40°, no direction is along both sides and the fluid rests.
    private const double SlipCornerCosine = 0.77;

    // Two sides that turn by less than this from folding back on each other are the faces of a slit.
    private const double SlitTurn = 1e-9;

    private readonly Dictionary<int, Point> given = [];
    private readonly Dictionary<int, SlipFace>? slipFaces;
    private readonly FlowSpace space;

    /// <param name="fitsData">False serves a caller that needs only the <see cref="Constraints"/>.</param>
    public BoundaryValues(FlowSpace space, MeshGeometry geometry, BoundarySide[] sides, bool fitsData = true)
    {
        this.space = space;
        Constraints = new Constraints(space.Size);
        CollectGiven(sides);
        if (space.Frame.Dimension > 2)
        {
            if (fitsData)
                FaceVelocities.Fit(space.VelocityNodes, geometry, sides, given);
            slipFaces = SlipSurfaces.Hold(space, sides, given, Constraints, SlipCornerCosine);
        }
        else
        {
            CollectSlip(geometry, sides);
            HoldOnAxis(sides);
        }

        if (fitsData)
            PlugRates.Restore(space.VelocityNodes, geometry, sides, given);

        foreach (int node in given.Keys)
        {
            foreach (int unknown in UnknownsOf(node))
                Constraints.Fixed[unknown] = true;
        }
    }

    public Constraints Constraints { get; }

    /// <summary>Null unless the facet is a face of a solid's slip wall.</summary>
    public SlipFace? SlipFaceOf(int facet) => slipFaces is not null && slipFaces.TryGetValue(facet, out var face) ? face : null;

    /// <summary>The unknowns whose values are given, ascending.</summary>
    public int[] GivenUnknowns() => [.. given.Keys.SelectMany(UnknownsOf).Order()];

    public void Impose(double[] state)
    {
        Clear(state);
        foreach (var (node, value) in given)
            space.SetVelocity(state, node, value);
    }

    /// <summary>Zeroes all that the boundary prescribes, which makes a test function of the vector.</summary>
    public void Clear(double[] vector)
    {
        foreach (int node in given.Keys)
            space.SetVelocity(vector, node, default);
        Constraints.ClearHeldDirections(vector);
    }

    private int[] UnknownsOf(int node)
    {
        var unknowns = new int[space.Frame.Components];
        for (int a = 0; a < unknowns.Length; a++)
            unknowns[a] = space.VelocityUnknown(node, a);
        return unknowns;
    }

    // At a shared node a wall wins over a given velocity, unless that owns its corners; equals are averaged.
    private void CollectGiven(BoundarySide[] sides)
    {
        var claims = new Dictionary<int, (int Rank, Point Sum, int Count)>();
        foreach (var side in sides.Where(side => side.Condition.FixesVelocity))
        {
            var condition = side.Condition;
            int rank = condition.OwnsCorners ? 2 : condition.Velocity.IsZero ? 1 : 0;
            foreach (var (node, position) in space.VelocityNodes.BoundaryNodes(side.Facet))
            {
                var value = side.VelocityAt(position);
                if (!claims.TryGetValue(node, out var claim) || rank > claim.Rank)
                    claims[node] = (rank, value, 1);
                else if (rank == claim.Rank)
                    claims[node] = (rank, claim.Sum + value, claim.Count + 1);
            }
        }

        foreach (var (node, claim) in claims)
            given[node] = claim.Sum / claim.Count;
    }

    private void CollectSlip(MeshGeometry geometry, BoundarySide[] sides)
    {
        var corners = new HashSet<int>();
        var walls = Normals(geometry, sides, BoundaryKind.Slip, corners);
        foreach (var (node, inlet) in Normals(geometry, sides, BoundaryKind.PressureInlet, corners))
        {
            // Where an inlet meets a slip wall the fluid follows the wall, so that none is lost through it.
            bool meetsWall = walls.Remove(node, out var wall);
            var direction = meetsWall ? Point.VectorProduct(wall.Normal, Point.Unit(2)) : inlet.Normal;
            double cosine = Math.Abs(direction.Dot(inlet.Normal)) / (direction.Length * inlet.Normal.Length);
            if (corners.Contains(node) || !(cosine > SlipCornerCosine))
                given.TryAdd(node, default);
            else if (!given.ContainsKey(node))
                Constraints.Hold(UnknownsOf(node), direction / direction.Length, mask: ~1);
        }

        foreach (var (node, wall) in walls)
        {
            // In a round flow a corner is a circle, along which the fluid may swirl.
            if (corners.Contains(node) && !space.Frame.HasSwirl)
                given.TryAdd(node, default);
            else if (corners.Contains(node) && !given.ContainsKey(node))
                Constraints.Hold(UnknownsOf(node), Point.Unit(0), mask: 0b11);
            else if (!given.ContainsKey(node) && wall.Normal.Length > 0)
                Constraints.Hold(UnknownsOf(node), wall.Normal / wall.Normal.Length, mask: 1);
        }
    }

    // The normal of node i is ∫φ_i·n ds, so that the discrete flux through a wall is exactly zero.
    private Dictionary<int, WallAtNode> Normals(MeshGeometry geometry, BoundarySide[] sides, BoundaryKind kind, HashSet<int> corners)
    {
        var element = space.VelocityNodes.Element;
        var walls = new Dictionary<int, WallAtNode>();
        int degree = (space.Frame.IsRound ? 3 : 2) * element.Degree;
        foreach (var side in sides.Where(side => side.Condition.Kind == kind))
        {
            var points = new CellPoints(geometry, Quadrature.OnSide(element.Reference, side.Side, degree));
            points.MoveTo(side.Cell);
            double[] shapes = element.Tabulate(points.Rule).Values;
            foreach (int i in element.SideNodes(side.Side))
            {
                int node = space.VelocityNodes.CellUnknowns(side.Cell)[i];

                // Where a slip wall meets the axis, no direction is along both, and the fluid rests. An inlet leaves the axis its node.
                if (space.Frame.IsRound && geometry.Curvature(side.Cell, geometry.Map(side.Cell, element.Nodes[i]).Position) == 0)
                {
                    if (kind == BoundaryKind.Slip)
                        given.TryAdd(node, default);
                    continue;
                }

                var wall = WallAtNode.Of(points, shapes, element, i);
                if (walls.TryGetValue(node, out var other) && wall.StopsFluidWith(other))
                    corners.Add(node);
                walls[node] = wall with { Normal = other.Normal + wall.Normal };
            }
        }

        return walls;
    }

    // Only the axial component is free on the axis. What a given velocity has of the others there is the rounding of its formula.
    private void HoldOnAxis(BoundarySide[] sides)
    {
        var axial = space.Frame.Axial;
        foreach (var side in sides.Where(side => side.Condition.Kind == BoundaryKind.Axis))
        {
            foreach (var (node, _) in space.VelocityNodes.BoundaryNodes(side.Facet))
            {
                if (given.TryGetValue(node, out var value))
                    given[node] = value.Dot(axial) * axial;
                else
                    Constraints.Hold(UnknownsOf(node), axial, mask: ~1);
            }
        }
    }

    /// <summary>One side of a slip wall as a node of it sees it.</summary>
    /// <param name="Normal">∫φn ds, with the node's shape function φ.</param>
    /// <param name="Inward">The unit vector from the node to the nearest quadrature point of the side.</param>
    private readonly record struct WallAtNode(Point Normal, Point Inward)
    {
        public static WallAtNode Of(CellPoints points, double[] shapes, Element element, int node)
        {
            Point normal = default;
            int nearest = 0;
            for (int q = 0; q < points.Count; q++)
            {
                normal += points.Weights[q] * shapes[q * element.Count + node] * points.Normal(q);
                if (shapes[q * element.Count + node] > shapes[nearest * element.Count + node])
                    nearest = q;
            }

            // A difference of positions would be all rounding on a tiny cell, so the step is mapped from the reference cell.
            var step = points.Inverses[nearest].Inverse * (points.Rule.Points[nearest] - element.Nodes[node]);
            return new WallAtNode(normal, step.Length > 0 ? step / step.Length : default);
        }

        /// <summary>
        /// Whether two sides form a sharp convex corner, at which each lies behind the other's normal. Round a re-entrant corner the
        /// fluid does not rest, and stopping it there would spoil the limit.
        /// </summary>
        public bool StopsFluidWith(WallAtNode other)
        {
            Point own = Normal / Normal.Length, others = other.Normal / other.Normal.Length;
            return own.Dot(others) < SlipCornerCosine && (own - others).Dot(Inward - other.Inward) > SlitTurn;
        }
    }
}
