using Stokesmith.Flows.Quantities;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Solid;

/// <summary>
/// Where a loaded boundary meets a wall, the load's dual solution jumps along a line. However smooth the flow is there, each degree then
/// gains only a power of k/(k + 1). In the plane the cells at such a place are made tiny instead.
/// </summary>
internal static class LoadRim
{
    // This power decides trust. On the round cylinder of the solid benchmarks it is at least 3 on every mesh.
    private const double Power = 3;

    /// <summary>The factors of the saturation, raised on the cells that touch such a line.</summary>
    public static double[] Raised(double[] factors, Quantity quantity, PrimalScheme enriched)
    {
        var mesh = enriched.Mesh;
        if (mesh.Dimension == 2 || quantity is not LoadQuantity load)
            return factors;

        HashSet<int> rim = [.. mesh.FacetsOf(load.Boundary).SelectMany(facet => mesh.FacetVertices(facet).ToArray())];
        rim.IntersectWith(
            enriched.Sides.Where(side => side.Condition.FixesVelocity && !side.IsIn(load.Boundary)).SelectMany(side => side.Vertices));
        double decay = Math.Pow(1 - 1.0 / enriched.Degree, Power);
        var raised = (double[])factors.Clone();
        for (int cell = 0; cell < raised.Length; cell++)
        {
            foreach (int vertex in mesh.CellVertices(cell))
                raised[cell] = rim.Contains(vertex) ? Math.Max(raised[cell], 1 / (1 - decay)) : raised[cell];
        }

        return raised;
    }
}
