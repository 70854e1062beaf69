using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Schemes.Primal;

/// <summary>The velocity's conditions at the boundary nodes: given values, and no flow through slip walls.</summary>
internal sealed class BoundaryValues
{
    // Where a slip wall bends by more than about 40°, no direction is along both sides and the fluid rests.
    private const double SlipCornerCosine = 0.77;

    private readonly Dictionary<int, Point> given = [];
    private readonly ProductSpace space;

    public BoundaryValues(ProductSpace space, MeshGeometry geometry, BoundarySide[] sides)
    {
        this.space = space;
        Constraints = new Constraints(space.Size);
        CollectGiven(sides);
        CollectSlip(geometry, sides);
        foreach (int node in given.Keys)
            Constraints.Fixed[node] = Constraints.Fixed[space.Offsets[1] + node] = true;
    }

    public Constraints Constraints { get; }

    public void Impose(double[] state)
    {
        Clear(state);
        foreach (var (node, value) in given)
            (state[node], state[space.Offsets[1] + node]) = value;
    }

    /// <summary>Zeroes all that the boundary prescribes, which makes a test function of the vector.</summary>
    public void Clear(double[] vector)
    {
        foreach (int node in given.Keys)
            vector[node] = vector[space.Offsets[1] + node] = 0;
        Constraints.Reflect(vector);
        foreach (int normal in Constraints.Slides.Keys)
            vector[normal] = 0;
        Constraints.Reflect(vector);
    }

    // At a shared node a wall wins over a given velocity, unless that owns its corners; equals are averaged.
    private void CollectGiven(BoundarySide[] sides)
    {
        var claims = new Dictionary<int, (int Rank, Point Sum, int Count)>();
        foreach (var side in sides.Where(side => side.Condition.FixesVelocity))
        {
            var condition = side.Condition;
            int rank = condition.OwnsCorners ? 2 : condition.Velocity.IsZero ? 1 : 0;
            foreach (var (node, position) in space.Components[0].BoundaryNodes(side.Edge))
            {
                var value = condition.Velocity.At(position);
                if (!claims.TryGetValue(node, out var claim) || rank > claim.Rank)
                    claims[node] = (rank, value, 1);
                else if (rank == claim.Rank)
                    claims[node] = (rank, claim.Sum + value, claim.Count + 1);
            }
        }

        foreach (var (node, claim) in claims)
            given[node] = claim.Sum / claim.Count;
    }

    // The normal of node i is ∫φ_i·n ds, so that the discrete flux through the wall is exactly zero.
    private void CollectSlip(MeshGeometry geometry, BoundarySide[] sides)
    {
        var element = space.Components[0].Element;
        var normals = new Dictionary<int, Point>();
        foreach (var side in sides.Where(side => side.Condition.Kind == BoundaryKind.Slip))
        {
            var points = new CellPoints(geometry, Quadrature.OnSide(element.Corners, side.Side, 2 * element.Degree));
            points.MoveTo(side.Cell);
            double[] shapes = element.Tabulate(points.Rule).Values;
            for (int j = 0; j <= element.Degree; j++)
            {
                int i = element.SideNode(side.Side, j), node = space.Components[0].CellUnknowns(side.Cell)[i];
                Point normal = default;
                for (int q = 0; q < points.Count; q++)
                    normal += points.Weights[q] * shapes[q * element.Count + i] * points.Normal(q);

                // At this side's first node, the other side is the one before it.
                if (normals.TryGetValue(node, out var other) && other.Dot(normal) < SlipCornerCosine * other.Length * normal.Length
                    && IsConvexTurn(j == 0 ? other : normal, j == 0 ? normal : other))
                {
                    given.TryAdd(node, default);
                }

                normals[node] = other + normal;
            }
        }

        foreach (var (node, normal) in normals)
        {
            if (!given.ContainsKey(node) && normal.Length > 0)
                Constraints.Slide(node, space.Offsets[1] + node, normal / normal.Length);
        }
    }

    // Round a re-entrant corner the fluid does not rest, and stopping it there would spoil the limit.
    private static bool IsConvexTurn(Point before, Point after) => before.Cross(after) > 0;
}
