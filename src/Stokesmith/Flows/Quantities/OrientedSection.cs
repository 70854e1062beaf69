using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Quantities;

/// <summary>
/// Says which way a <see cref="GroupFluxQuantity"/> counts on each facet. A connected piece has one front and one back however it bends,
/// and the direction only chooses between the two.
/// </summary>
internal static class OrientedSection
{
    // A piece is closed, or lies along the direction, if its area as seen from there is below this share of its whole area.
    private const double EdgeOn = 1e-6;

    /// <summary>By facet of a first mesh: 1 if the flux counts out of its first cell, and −1 if into it.</summary>
    /// <exception cref="InputException">The direction does not decide that.</exception>
    public static Dictionary<int, int> Of(FlowProblem problem, Mesh root, GroupFluxQuantity flux)
    {
        string key = $"quantity.{flux.Name}";
        var pieces = Pieces(root, flux.IsRegion ? Outline(root, flux.Group) : Members(problem, root, flux.Group));
        if (pieces.Count == 0)
            throw new InputException($"the region '{flux.Group}' borders on no other fluid; ask for the flux of a boundary", $"{key}.flux");

        var signs = pieces.ConvertAll(piece => flux.Direction is { } direction ? Facing(root, piece, direction) : Outward(root, piece));
        if (flux.IsRegion)
            signs = OutOfRegion(root, flux, pieces, signs);
        if (flux.IsRegion ? signs.TrueForAll(sign => sign == 0) : signs.Contains(0))
            throw WhyUndecided(root, flux, pieces[signs.IndexOf(0)], key);
        return pieces.Zip(signs).Where(pair => pair.Second != 0)
            .SelectMany(pair => pair.First.Select(facet => KeyValuePair.Create(facet.Key, pair.Second * facet.Value))).ToDictionary();
    }

    private static InputException WhyUndecided(Mesh root, GroupFluxQuantity flux, Dictionary<int, int> piece, string key) =>
        flux.Direction is null
            ? new($"'direction' is missing: '{flux.Group}' lies inside the fluid, so say which way its flux counts, "
                + $"as in direction = [1, 0{(root.Dimension == 3 ? ", 0" : "")}]", key)
            : new(Outward(root, piece) != 0
                ? $"'{flux.Group}' is closed, and its flux counts outwards; remove this"
                : $"this lies along '{flux.Group}', and so gives its flux no sign; give a direction across it", $"{key}.direction");

    // Without a direction all pieces count outwards. With one, those count by which it leaves the region, or else those by which it enters.
    private static List<int> OutOfRegion(Mesh root, GroupFluxQuantity flux, List<Dictionary<int, int>> pieces, List<int> facing)
    {
        var outward = pieces.ConvertAll(piece => piece.First() is var (facet, sign)
            && root.IsInRegion(root.FacetCells(facet).First, flux.Group) ? sign : -sign);
        List<int> leaving = [.. outward.Zip(facing, (own, wanted) => own == wanted ? own : 0)];
        return flux.Direction is null ? outward : leaving.Exists(sign => sign != 0) ? leaving : facing;
    }

    private static List<int> Outline(Mesh root, string region) => [.. Enumerable.Range(0, root.FacetCount).Where(facet =>
        root.FacetCells(facet) is (var first, >= 0 and var second) && root.IsInRegion(first, region) != root.IsInRegion(second, region))];

    // Nothing passes a wall, and the two sides of one inside the fluid would cancel each other's area.
    private static List<int> Members(FlowProblem problem, Mesh root, string group)
    {
        List<int> all = [.. Enumerable.Range(0, root.FacetCount).Where(facet => root.FacetGroups(facet).Any(each => each.Matches(group)))];
        var open = all.FindAll(facet =>
            !root.IsBoundary(facet) || problem.ConditionOn(root, facet).Kind is not (BoundaryKind.Wall or BoundaryKind.Slip));
        return open.Count > 0 ? open : all;
    }

    // Facets join where just two of them share a ridge, which is a vertex in the plane and an edge in a solid. Leaving out vertex i of
    // a facet gives a ridge of the orientation (−1)^i, and two facets face the same way if they give it opposite ones.
    private static List<Dictionary<int, int>> Pieces(Mesh root, List<int> facets)
    {
        (int, int) Ridge(int facet, int without)
        {
            int[] rest = [.. root.FacetVertices(facet).ToArray().Where((_, i) => i != without)];
            return (rest[0], rest[^1]);
        }

        int Parity(int facet, int without) => (without % 2 == 0 ? 1 : -1) * Math.Sign(ByVertices(root, facet).Dot(OutOfFirst(root, facet)));
        var corners = Enumerable.Range(0, root.Dimension);
        var meeting = facets.SelectMany(_ => corners, (facet, without) => (facet, without)).ToLookup(at => Ridge(at.facet, at.without));
        List<Dictionary<int, int>> pieces = [];
        HashSet<int> seen = [];
        foreach (int seed in facets.Where(seen.Add))
        {
            var piece = new Dictionary<int, int> { [seed] = 1 };
            for (var pending = new Stack<int>([seed]); pending.TryPop(out int facet);)
            {
                foreach (int without in corners.Where(without => meeting[Ridge(facet, without)].Count() == 2))
                {
                    var next = meeting[Ridge(facet, without)].First(at => at.facet != facet);
                    if (!seen.Add(next.facet))
                        continue;
                    piece[next.facet] = -piece[facet] * Parity(facet, without) * Parity(next.facet, next.without);
                    pending.Push(next.facet);
                }
            }

            pieces.Add(piece);
        }

        return pieces;
    }

    // The sign with which a piece faces a direction; zero if it does so with neither.
    private static int Facing(Mesh root, Dictionary<int, int> piece, Point direction) =>
        Area(root, piece).Dot(direction) is var seen && Math.Abs(seen) > EdgeOn * piece.Keys.Sum(root.FacetMeasure) ? Math.Sign(seen) : 0;

    // The sign with which a closed piece faces away from what it encloses; zero for one that is not closed.
    private static int Outward(Mesh root, Dictionary<int, int> piece)
    {
        if (Area(root, piece).Length > EdgeOn * piece.Keys.Sum(root.FacetMeasure))
            return 0;
        var origin = root.FacetCentre(piece.Keys.First());
        return Math.Sign(piece.Sum(facet => facet.Value * OutOfFirst(root, facet.Key).Dot(root.FacetCentre(facet.Key) - origin)));
    }

    private static Point Area(Mesh root, Dictionary<int, int> piece) =>
        piece.Aggregate(default(Point), (sum, facet) => sum + facet.Value * OutOfFirst(root, facet.Key));

    // The normal out of the facet's first cell, as long as the straight facet's measure.
    private static Point OutOfFirst(Mesh root, int facet)
    {
        int cell = root.FacetCells(facet).First;
        var normal = root.Jacobian(cell).Cofactors * root.Reference.Normal(root.SideOf(cell, facet));
        return root.FacetMeasure(facet) / normal.Length * normal;
    }

    // The normal that the order of the facet's vertices gives.
    private static Point ByVertices(Mesh root, int facet)
    {
        var corners = root.FacetVertices(facet);
        var origin = root.Vertices[corners[0]];
        return Point.VectorProduct(root.Vertices[corners[1]] - origin,
            root.Dimension == 2 ? Point.Unit(2) : root.Vertices[corners[2]] - origin);
    }
}
