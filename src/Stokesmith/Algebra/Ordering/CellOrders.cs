using Stokesmith.Algebra.Sparse;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Ordering;

/// <summary>The cells sorted by their centres along each axis and each diagonal between two axes.</summary>
internal static class CellOrders
{
    /// <summary>Without coordinates, the one order is the given numbering.</summary>
    public static int[][] Create(SparsePattern pattern, double[]? coordinates)
    {
        int dimension = coordinates is null || pattern.NodeCount == 0 ? 0 : coordinates.Length / pattern.NodeCount;
        var orders = new int[Math.Max(1, dimension * dimension)][];
        Workers.Share(orders.Length, pattern.CellCount > 2048 ? Workers.Count : 1, k =>
        {
            var order = orders[k] = new int[pattern.CellCount];
            for (int cell = 0; cell < order.Length; cell++)
                order[cell] = cell;
            if (dimension > 0)
                Array.Sort(Project(pattern, coordinates!, dimension, k / dimension, k % dimension), order);
        });
        return orders;
    }

    /// <summary>xᵢ if i = j, xᵢ + xⱼ if i &lt; j, and xᵢ − xⱼ otherwise.</summary>
    private static double[] Project(SparsePattern pattern, double[] coordinates, int dimension, int i, int j)
    {
        var keys = new double[pattern.CellCount];
        double sign = Math.Sign(j - i);
        for (int cell = 0; cell < keys.Length; cell++)
        {
            var nodes = pattern.NodesOf(cell);
            double sum = 0;
            foreach (int node in nodes)
                sum += coordinates[node * dimension + i] + sign * coordinates[node * dimension + j];
            keys[cell] = sum / Math.Max(1, nodes.Length);
        }
        return keys;
    }
}
