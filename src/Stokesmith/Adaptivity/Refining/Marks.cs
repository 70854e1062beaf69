using Stokesmith.Meshes;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Adaptivity.Refining;

/// <summary>A choice of cells to refine: those whose error reaches a threshold.</summary>
/// <param name="RefineFrom">Makes the mesh for a threshold. A higher one gives fewer vertices.</param>
/// <param name="HighestThreshold">How far the threshold may be raised to fit a budget; null if the marks hold only as they are.</param>
internal sealed record Marks(Func<double, Refinement> RefineFrom, double Threshold = 0, double? HighestThreshold = null)
{
    // The search for a threshold ends at a mesh with this share of the vertices allowed, or after so many meshes.
    private const double FilledShare = 0.95;
    private const int MostTrials = 12;

    /// <summary>The mesh of the first choice that changes the mesh and stays within the budget; null if none does.</summary>
    public static Refinement? RefineFirstThatFits(IEnumerable<Marks> choices, Mesh mesh, int maxVertices)
    {
        foreach (var marks in choices)
        {
            if (marks.Refine(maxVertices) is { } refinement && refinement.Mesh.VertexCount != mesh.VertexCount)
                return refinement;
        }

        return null;
    }

    // Raises the threshold, by halving its logarithm's range, until the mesh fills the budget without passing it.
    private Refinement? Refine(int maxVertices)
    {
        var best = RefineFrom(Threshold);
        if (best.Mesh.VertexCount <= maxVertices)
            return best;
        if (HighestThreshold is not { } high)
            return null;

        best = null;
        double low = Threshold;
        for (int trial = 0; trial < MostTrials && !(best?.Mesh.VertexCount > FilledShare * maxVertices); trial++)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            var candidate = RefineFrom(middle);
            if (candidate.Mesh.VertexCount > maxVertices)
            {
                low = middle;
            }
            else
            {
                high = middle;
                best = candidate;
            }
        }

        return best;
    }
}
