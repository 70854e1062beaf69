using Stokesmith.Flows.Checks;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Boundaries;

/// <summary>The periodic pairs that a case writes: finds and checks them on a mesh, and gives both sides their condition.</summary>
internal sealed class PeriodicPairs(FlowDescription description)
{
    // Two drops that should cancel may leave this share of their sizes.
    private const double Rounding = 1e-12;

    /// <summary>Vertices that move by less than this share of the domain's diameter only lose the noise of a mesher.</summary>
    public const double MesherNoise = 1e-10;

    private readonly BoundaryCondition[] written =
        [.. description.Boundaries.Where(condition => condition.Partner is not null).OrderBy(each => each.Name, StringComparer.Ordinal)];

    public bool Exist => written.Length > 0;

    public static InputException Refusal(BoundaryCondition pair, string cause, string key = "periodic") =>
        new(cause, $"boundary.{pair.Name}.{key}");

    private static bool IsDriven(BoundaryCondition pair) => pair.FlowRate is not null || !pair.Pressure.IsZero;

    // Drops that vary in time are compared at a time at which nothing special is likely to happen.
    private double JumpOf(BoundaryCondition pair) => pair.Pressure.Unchecked(default, 0.618 * (description.Time?.End ?? 1));

    /// <summary>One condition for each pair, with the mesh's spelling of its names. Two sides may name each other if they agree.</summary>
    public List<BoundaryCondition> On(Mesh mesh)
    {
        var names = GroupNames.OfFacets(mesh);
        var pairs = new List<BoundaryCondition>();
        foreach (var condition in written)
        {
            string Known(string name) => names.Find(name) is not { } known ? throw Refusal(condition, names.WhyUnknown(name))
                : mesh.FacetsOf(known).Any() ? known
                : throw Refusal(condition, $"'{known}' lies inside the fluid, so it is no boundary");
            var pair = condition with { Name = Known(condition.Name), Partner = Known(condition.Partner!) };
            if (description.Boundaries.Except(written).Any(other => names.Find(other.Name) == pair.Partner))
                throw Refusal(condition, $"'{pair.Partner}' has a condition of its own, and so cannot be periodic; remove one of the two");

            int mirror = pairs.FindIndex(other => other.Name == pair.Partner && other.Partner == pair.Name);
            if (mirror < 0)
                pairs.Add(pair);
            else if (!IsDriven(pairs[mirror]) && IsDriven(pair))
                pairs[mirror] = pair;
            else if (IsDriven(pair) && (JumpOf(pair) != -JumpOf(pairs[mirror]) || pair.FlowRate != -pairs[mirror].FlowRate
                || pair.Waveform is not null))
                throw Refusal(condition, $"'{pair.Partner}' drives the same pair otherwise; give the drop or the rate on one side only");
        }

        return pairs;
    }

    /// <exception cref="InputException">A facet belongs to two pairs.</exception>
    public static void CheckOverlap(List<BoundaryCondition> pairs, Mesh mesh)
    {
        var (facets, one) = mesh.Dimension == 2 ? ("edges", "an edge") : ("faces", "a face");
        var owners = new Dictionary<int, string>();
        foreach (var pair in pairs)
        {
            var both = mesh.FacetsOf(pair.Name).Concat(mesh.FacetsOf(pair.Partner!));
            foreach (int facet in both.Where(each => !owners.TryAdd(each, pair.Name)))
                throw Refusal(pair, $"it shares {facets} with the periodic pair of '{owners[facet]}'; {one} can have only one partner");
        }
    }

    /// <summary>The periodic mesh, and the description with a condition on both sides of each pair.</summary>
    /// <param name="fine">The glued mesh, refined if a cell reached across a whole period.</param>
    /// <param name="moved">The farthest that gluing has moved a vertex.</param>
    /// <exception cref="InputException">The drops or the rates contradict each other.</exception>
    public (Mesh Mesh, FlowDescription Description) Complete(List<BoundaryCondition> pairs, Mesh glued, Mesh fine, double moved)
    {
        CheckDrops(pairs, glued);
        CheckRates(pairs, glued);
        List<string> warnings = [.. description.Warnings];
        if (moved > MesherNoise * glued.Diameter())
        {
            warnings.Add(FormattableString.Invariant($"vertices have moved by up to {moved:0.#e0} ")
                + "to make the periodic sides exact translates; values and errors are those of this domain");
        }

        if (fine != glued)
            warnings.Add($"a cell reached across a whole period, so the mesh was refined from {glued.CellCount} to {fine.CellCount} cells");
        BoundaryCondition[] conditions =
        [
            .. description.Boundaries.Except(written), .. pairs,
            .. pairs.Select(pair => new BoundaryCondition(pair.Partner!, BoundaryKind.Periodic)),
        ];
        return (fine, description with { Boundaries = conditions, Warnings = warnings });
    }

    private void CheckRates(List<BoundaryCondition> pairs, Mesh mesh)
    {
        int[] rated = [.. Enumerable.Range(0, pairs.Count).Where(number => pairs[number].FlowRate is not null)];
        var names = GroupNames.OfFacets(mesh);
        var outlets = description.Boundaries.Where(each => each.HasGivenPressure).Select(each => names.Find(each.Name)).OfType<string>();
        if (rated.Length == 0 || Throughways.TiedPair(mesh, rated, outlets.SelectMany(mesh.FacetsOf).ToHashSet()) is not { } tied)
            return;
        throw Refusal(pairs[tied], $"walls close every way from '{pairs[tied].Partner}' to '{pairs[tied].Name}' on which the flow is free, "
            + "so the balance of mass fixes this rate already; give a pressure_drop instead", "flow_rate");
    }

    // Where three pairs meet at a vertex, as in a hexagon, the pressure must come back to its value after a turn around that vertex.
    private void CheckDrops(List<BoundaryCondition> pairs, Mesh mesh)
    {
        var crossings = mesh.Periodicity!.Crossings();
        foreach (var (vertex, image, period, _) in mesh.Periodicity.Links())
        {
            int Turn(int pair) => crossings[image][pair] - crossings[vertex][pair] - (pair == period.Pair ? period.Sign : 0);
            int[] met = [.. Enumerable.Range(0, pairs.Count).Where(pair => Turn(pair) != 0)];
            string meeting = $"the pairs of {string.Join(", ", met.Select(i => $"'{pairs[i].Name}'"))} meet at "
                + mesh.Vertices[vertex].ToString(mesh.Dimension);
            if (met.Select(i => pairs[i]).FirstOrDefault(pair => pair.FlowRate is not null) is { } rated)
                throw Refusal(rated, $"{meeting}, which ties their pressure drops together; give each a pressure_drop", "flow_rate");
            double left = Math.Abs(met.Sum(i => Turn(i) * JumpOf(pairs[i])));
            if (left > Rounding * met.Sum(i => Math.Abs(JumpOf(pairs[i]))))
            {
                string cause = FormattableString.Invariant($"{meeting}, and their pressure drops leave {left:G6} around that point; ");
                throw Refusal(pairs[met[0]], cause + "take all of them from one pressure gradient");
            }
        }
    }
}
