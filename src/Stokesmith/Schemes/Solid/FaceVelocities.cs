using Stokesmith.Elements.Solid;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Schemes.Solid;

/// <summary>
/// Improves the interpolated velocities on the faces of a solid: each face gets the moments of a <see cref="FaceFit"/>, and the flux of
/// the written velocity. That also restores what a plug or a belt loses at its rim, which in the plane is left to tiny cells.
/// </summary>
internal sealed class FaceVelocities
{
    // Faces form a nook if the fluid's angle between them is below 105°, so that their normals have less than this product.
    private const double NookCosine = 0.26;

    private readonly Space nodes;
    private readonly MeshGeometry geometry;
    private readonly Dictionary<int, Point> given;
    private readonly CellPoints?[] maps;

    // These nodes lie between two conditions, so no change of theirs would stay within one.
    private readonly HashSet<int> shared = [];

    // Those of them that lie in a nook.
    private readonly HashSet<int> inNooks = [];

    private FaceVelocities(Space nodes, MeshGeometry geometry, BoundarySide[] sides, Dictionary<int, Point> given)
    {
        this.nodes = nodes;
        this.geometry = geometry;
        this.given = given;
        maps = new CellPoints?[geometry.Mesh.Reference.FacetCount];
        var firstSides = new Dictionary<int, BoundarySide>();
        foreach (var side in sides.Where(side => side.Condition.FixesTangent || side.Condition.Kind == BoundaryKind.Slip))
        {
            foreach (int i in nodes.Element.SideNodes(side.Side))
            {
                int node = nodes.CellUnknowns(side.Cell)[i];
                if (firstSides.TryAdd(node, side) || ReferenceEquals(firstSides[node].Condition, side.Condition))
                    continue;
                shared.Add(node);
                if (FormNook(firstSides[node], side))
                    inNooks.Add(node);
            }
        }
    }

    /// <param name="given">The interpolated velocity at each node that has one.</param>
    public static void Fit(Space nodes, MeshGeometry geometry, BoundarySide[] sides, Dictionary<int, Point> given)
    {
        if (!sides.Any(side => side.Condition is { FixesVelocity: true, Velocity.IsZero: false }))
            return;
        var fitter = new FaceVelocities(nodes, geometry, sides, given);
        foreach (var faces in Array.FindAll(sides, fitter.Moves).GroupBy(side => side.Condition.Name))
            fitter.FitBoundary([.. faces]);
    }

    private static bool FormNook(BoundarySide first, BoundarySide second)
    {
        var mesh = first.Mesh;
        Point one = mesh.FaceNormal(first.Facet), other = mesh.FaceNormal(second.Facet);
        bool isConvex = (mesh.FacetCentre(second.Facet) - mesh.FacetCentre(first.Facet)).Dot(one - other) < 0;
        return isConvex && one.Dot(other) < NookCosine;
    }

    // A face of a wall at rest moves too if a neighbour has won their common nodes. In a nook that is a leaky lid, which is meant.
    private bool Moves(BoundarySide side) => side.Condition.FixesVelocity && (!side.Condition.Velocity.IsZero
        || nodes.Element.SideNodes(side.Side).Select(i => nodes.CellUnknowns(side.Cell)[i])
            .Any(node => given[node] != default && !inNooks.Contains(node)));

    private void FitBoundary(BoundarySide[] faces)
    {
        // The geometry's element has the velocity's nodes on a face, also where that has a bubble in the cell.
        var element = geometry.Element;
        var follow = faces[0].Condition.Velocity.Features.OnSides(geometry.Mesh, FaceFit.QuadratureDegree(element));
        var carriers = new Dictionary<int, Carrier>();
        double unplaced = 0;
        foreach (var side in faces)
        {
            var rule = follow(side)?.Rule;
            var fit = rule is null ? FaceFit.Of(element, side.Side) : new FaceFit(element, side.Side, rule);
            var map = rule is null ? maps[side.Side] ??= new CellPoints(geometry, fit.Rule) : new CellPoints(geometry, rule);
            map.MoveTo(side.Cell);
            unplaced += Share(FitFace(side, fit, map), side, fit, map, carriers);
        }

        double area = carriers.Values.Sum(carrier => carrier.Normal.Length);
        foreach (var (node, (flux, normal)) in carriers.Where(pair => pair.Value.Normal.Length > 0))
            given[node] += (flux / normal.Length + unplaced / area) / normal.Length * normal;
    }

    // Returns the flux that the face still lacks.
    private double FitFace(BoundarySide side, FaceFit fit, CellPoints map)
    {
        var mesh = geometry.Mesh;
        var data = side.Condition.Velocity;
        var placed = nodes.BoundaryNodes(side.Facet);
        Point[] own = Array.ConvertAll(placed, node => side.VelocityAt(node.Position));
        Point[] held = Array.ConvertAll(placed, node => given[node.Unknown]);
        Point[] written = Array.ConvertAll(fit.Rule.Points, point => data.At(mesh.Position(side.Cell, point)));

        // A jump at the rim is made up for, since its effect falls only like the faces' size, and hardly with the degree. But in a nook
        // the part along the face is felt less the nearer it lies to the rim, so there it is not moved into the face.
        var left = new Point[placed.Length];
        for (int j = 0; j < placed.Length; j++)
            left[j] = inNooks.Contains(placed[j].Unknown) ? own[j] - held[j] : default;
        var wanted = new Point[written.Length];
        for (int q = 0; q < wanted.Length; q++)
        {
            var jump = fit.Value(q, left);
            wanted[q] = written[q] - jump + jump.Dot(map.Normal(q)) * map.Normal(q);
        }

        fit.Fit(held, wanted);
        fit.Fit(own, written);
        for (int j = 0; j < placed.Length; j++)
            given[placed[j].Unknown] = held[j];

        // A linear velocity is exact on the cells as they are shaped, so there its fit has the right flux.
        bool isLinear = data.PolynomialDegree <= 1;
        double lacking = 0;
        for (int q = 0; q < written.Length; q++)
            lacking += map.Weights[q] * map.Normal(q).Dot((isLinear ? fit.Value(q, own) : written[q]) - fit.Value(q, held));
        return lacking;
    }

    // Shares a flux among the face's innermost nodes. Returns it instead if none of them may change.
    private double Share(double flux, BoundarySide side, FaceFit fit, CellPoints map, Dictionary<int, Carrier> carriers)
    {
        var element = geometry.Element;
        int innermost = element.Home(fit.Nodes[^1]).Dimension;
        List<(int Node, Point Normal)> free = [];
        for (int j = 0; j < fit.Nodes.Length; j++)
        {
            int node = nodes.CellUnknowns(side.Cell)[fit.Nodes[j]];
            if (element.Home(fit.Nodes[j]).Dimension < innermost || shared.Contains(node))
                continue;
            Point normal = default;
            for (int q = 0; q < map.Count; q++)
                normal += map.Weights[q] * fit.Shape(q, j) * map.Normal(q);
            free.Add((node, normal));
        }

        double area = free.Sum(node => node.Normal.Length);
        foreach (var (node, normal) in free)
        {
            var earlier = carriers.GetValueOrDefault(node);
            carriers[node] = new Carrier(earlier.Flux + flux * normal.Length / area, earlier.Normal + normal);
        }

        return free.Count == 0 ? flux : 0;
    }

    /// <summary>A node that is to add a flux.</summary>
    /// <param name="Normal">∫φn dS, with the node's shape function φ.</param>
    private readonly record struct Carrier(double Flux, Point Normal);
}
