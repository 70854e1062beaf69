using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid;

/// <summary>The nodes of a file's tetrahedra of higher order.</summary>
/// <param name="OfCell">
/// For each cell, the images of the reference points (i, j, k)/order in the order of <see cref="Lattice"/>; null for a straight cell.
/// The number of nodes gives the cell's order. The reference cell's vertices are the cell's four, in the order in which it lists them.
/// </param>
internal sealed record CellNodes(Point[]?[] OfCell)
{
    public static int Count(int order) => (order + 1) * (order + 2) * (order + 3) / 6;

    public static int OrderOf(int count)
    {
        int order = 1;
        while (Count(order) < count)
            order++;
        return order;
    }

    /// <summary>All (i, j, k) whose sum is at most the order. The index i runs fastest, and k slowest.</summary>
    public static IEnumerable<(int I, int J, int K)> Lattice(int order)
    {
        for (int k = 0; k <= order; k++)
        {
            for (int j = 0; j + k <= order; j++)
            {
                for (int i = 0; i + j + k <= order; i++)
                    yield return (i, j, k);
            }
        }
    }

    /// <summary>The place of (i, j, k) in <see cref="Lattice"/>.</summary>
    public static int Index(int order, int i, int j, int k) => Count(order) - Count(order - k) + j * (2 * (order - k) + 3 - j) / 2 + i;
}
