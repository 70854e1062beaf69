using Stokesmith.Meshes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Enriched;

/// <summary>
/// Around a rod or a slender tip of radius a, an axisymmetric flow goes like ln(r/a). Cells of size h and degree k act as if the radius
/// were about h/k², so each degree gains only 2·ln((k + 1)/k) of the range ln(h/k²a) that is missing.
/// </summary>
internal static class ThinRods
{
    /// <summary>Raises the factors of <see cref="Saturation"/> to the number of such gains, on all cells that touch a rod.</summary>
    public static void Raise(double[] factors, PrimalScheme enriched)
    {
        var frame = enriched.Problem.Frame;
        var mesh = enriched.Mesh;
        if (!frame.IsRound)
            return;
        var radii = new Dictionary<int, double>();
        foreach (var side in enriched.Sides.Where(side => side.Condition.FixesVelocity))
        {
            double radius = mesh.FacetCentre(side.Facet)[frame.RadialIndex];
            foreach (int vertex in mesh.FacetVertices(side.Facet))
                radii[vertex] = Math.Min(radius, radii.GetValueOrDefault(vertex, radius));
        }

        int k = enriched.Degree - 1;
        double gain = 2 * Math.Log((k + 1.0) / k);
        for (int cell = 0; cell < factors.Length; cell++)
        {
            foreach (int vertex in mesh.CellVertices(cell))
            {
                if (radii.TryGetValue(vertex, out double radius) && radius > 0)
                    factors[cell] = Math.Max(factors[cell], 1 + Math.Log(mesh.Size(cell) / (k * k * radius)) / gain);
            }
        }
    }
}
