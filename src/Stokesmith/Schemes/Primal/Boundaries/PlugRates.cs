using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Primal.Boundaries;

/// <summary>
/// Gives each uniform inlet exactly its rate on every mesh. What a plug loses at a node that it shares with a wall goes to the nodes
/// next to that one, so that the rest of it stays as it is. A common factor then takes up the error of curved cells.
/// </summary>
internal static class PlugRates
{
    /// <param name="given">The velocity at each node that has one.</param>
    public static void Restore(Space nodes, MeshGeometry geometry, BoundarySide[] sides, Dictionary<int, Point> given)
    {
        foreach (var plug in sides.Where(side => side.Condition.Inflow is { IsUniform: true }).GroupBy(side => side.Condition))
        {
            HashSet<int> shared = [.. sides.Where(side => side.Condition.FixesVelocity && !ReferenceEquals(side.Condition, plug.Key))
                .SelectMany(side => NodesOf(nodes, side))];
            var normals = Normals(nodes, geometry, plug);

            // The faces of a solid have already been given their fluxes.
            if (nodes.Mesh.Dimension == 2)
                MakeUpAtEnds(nodes, plug, shared, normals, given);

            // A plug that was changed to balance the flux has another rate than the written one.
            if (plug.Key.IsCorrected)
                continue;
            double Flux(IEnumerable<int> some) => some.Sum(node => normals[node].Dot(given[node]));
            int[] own = [.. normals.Keys.Except(shared)];
            double factor = (-plug.Key.Inflow!.Rate - Flux(normals.Keys.Intersect(shared))) / Flux(own);
            foreach (int node in double.IsFinite(factor) ? own : [])
                given[node] = factor * given[node];
        }
    }

    private static int[] NodesOf(Space nodes, BoundarySide side) =>
        Array.ConvertAll(nodes.Element.SideNodes(side.Side), i => nodes.CellUnknowns(side.Cell)[i]);

    // ∫φn over the inlet, for the shape function φ of each of its nodes.
    private static Dictionary<int, Point> Normals(Space nodes, MeshGeometry geometry, IEnumerable<BoundarySide> plug)
    {
        var element = nodes.Element;
        var normals = new Dictionary<int, Point>();
        var maps = new CellPoints?[element.Reference.FacetCount];
        foreach (var side in plug)
        {
            var map = maps[side.Side] ??= new CellPoints(geometry, Quadrature.OnSide(element.Reference, side.Side, 3 * element.Degree));
            map.MoveTo(side.Cell);
            double[] shapes = element.Tabulate(map.Rule).Values;
            foreach (int i in element.SideNodes(side.Side))
            {
                int node = nodes.CellUnknowns(side.Cell)[i];
                for (int q = 0; q < map.Count; q++)
                    normals[node] = normals.GetValueOrDefault(node) + map.Weights[q] * shapes[q * element.Count + i] * map.Normal(q);
            }
        }

        return normals;
    }

    private static void MakeUpAtEnds(
        Space nodes, IEnumerable<BoundarySide> plug, HashSet<int> shared, Dictionary<int, Point> normals, Dictionary<int, Point> given)
    {
        foreach (var side in plug)
        {
            double lost = nodes.BoundaryNodes(side.Facet).Where(node => shared.Contains(node.Unknown))
                .Sum(node => normals[node.Unknown].Dot(side.VelocityAt(node.Position) - given[node.Unknown]));
            int[] carriers = [.. NodesOf(nodes, side).Where(node => !shared.Contains(node) && normals[node].Length > 0)];
            double measure = carriers.Sum(node => normals[node].Length);
            foreach (int node in carriers)
                given[node] += lost / (measure * normals[node].Length) * normals[node];
        }
    }
}
