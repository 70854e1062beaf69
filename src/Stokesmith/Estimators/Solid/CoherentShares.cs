using Stokesmith.Algebra.Kernels;
using Stokesmith.Meshes;

namespace Stokesmith.Estimators.Solid;

/// <summary>
/// Says where a solid should be refined for a quantity's sake. Among tetrahedra most parts η_K cancel against their neighbours', and
/// refining those gains little. So a part counts in full only as far as the parts around it have its sign, and else by what it adds to
/// the root of their squares. This steers the marking alone, and changes no error.
/// </summary>
internal static class CoherentShares
{
    private const int Smoothings = 2;

    /// <param name="parts">With their signs.</param>
    public static double[] Of(Mesh mesh, double[] parts)
    {
        double[] signed = parts, sizes = Array.ConvertAll(parts, Math.Abs);
        for (int pass = 0; pass < Smoothings; pass++)
        {
            signed = Smooth(mesh, signed);
            sizes = Smooth(mesh, sizes);
        }

        double root = Vectors.Norm(parts);
        var shares = new double[parts.Length];
        for (int cell = 0; cell < shares.Length; cell++)
            shares[cell] = parts[cell] == 0
                ? 0
                : Math.Abs(parts[cell]) * (Math.Abs(signed[cell]) / sizes[cell] + Math.Abs(parts[cell]) / root);
        return shares;
    }

    // Each cell gets the sum over its vertices of the mean in the cells around them.
    private static double[] Smooth(Mesh mesh, double[] values)
    {
        double[] sums = new double[mesh.GluedCount(0)], counts = new double[sums.Length], smoothed = new double[values.Length];
        for (int cell = 0; cell < values.Length; cell++)
        {
            foreach (int vertex in mesh.CellVertices(cell))
            {
                sums[mesh.GluedNumber(0, vertex)] += values[cell];
                counts[mesh.GluedNumber(0, vertex)]++;
            }
        }

        for (int cell = 0; cell < values.Length; cell++)
        {
            foreach (int vertex in mesh.CellVertices(cell))
                smoothed[cell] += sums[mesh.GluedNumber(0, vertex)] / counts[mesh.GluedNumber(0, vertex)];
        }

        return smoothed;
    }
}
