namespace Stokesmith.Meshes;

/// <summary>
/// The ways that a flow can take through a periodic mesh: closed paths, and paths from one opening to another. A flow along a way
/// changes the rate through each pair by how often the way crosses it. Rates can be given only if such changes can set each one alone.
/// </summary>
internal static class Throughways
{
    /// <summary>The first of these pairs whose flow rate the others or the walls fix already; null if all are free.</summary>
    /// <param name="openings">The facets through which any amount of fluid may enter or leave.</param>
    public static int? TiedPair(Mesh mesh, int[] pairs, IReadOnlySet<int> openings)
    {
        // Gaussian elimination keeps one way for each pair, which crosses none of the pairs before it.
        var pivots = new long[]?[pairs.Length];
        foreach (long[] found in Ways(mesh, pairs, openings))
        {
            long[] way = found;
            for (int i = 0; i < pairs.Length; i++)
            {
                if (way[i] == 0)
                    continue;
                long[] pivot = pivots[i] ??= way;
                long own = way[i], other = pivot[i];
                way = [.. way.Zip(pivot, (a, b) => other * a - own * b)];
            }
        }

        return Array.IndexOf(pivots, null) is >= 0 and var tied ? pairs[tied] : null;
    }

    // Each cell gets the crossings on one path to it. Another path to the same cell, or to another opening, differs from that by a way.
    private static IEnumerable<long[]> Ways(Mesh mesh, int[] pairs, IReadOnlySet<int> openings)
    {
        var crossings = new long[]?[mesh.CellCount];
        for (int seed = 0; seed < mesh.CellCount; seed++)
        {
            if (crossings[seed] is not null)
                continue;
            crossings[seed] = new long[pairs.Length];
            long[]? outside = null;
            for (var pending = new Stack<int>([seed]); pending.TryPop(out int cell);)
            {
                foreach (int facet in mesh.CellFacets(cell).ToArray().Where(facet => mesh.IsInner(facet) || openings.Contains(facet)))
                {
                    long[] reached = crossings[cell]!;
                    if (mesh.Tag(facet)?.Period is { } period)
                        reached = [.. reached.Zip(pairs, (count, pair) => count + (pair == period.Pair ? period.Sign : 0))];
                    int next = mesh.IsInner(facet) ? mesh.Across(cell, facet).Cell : -1;
                    if (next >= 0 && crossings[next] is null)
                        pending.Push(next);
                    long[] known = next >= 0 ? crossings[next] ??= reached : outside ??= reached;
                    if (known != reached)
                        yield return [.. reached.Zip(known, (a, b) => a - b)];
                }
            }
        }
    }
}
