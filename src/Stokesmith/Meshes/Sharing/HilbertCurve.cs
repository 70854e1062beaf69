using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Meshes.Sharing;

/// <summary>Orders a mesh's cells along Hilbert's space-filling curve, so that every stretch of the order is a compact region.</summary>
internal static class HilbertCurve
{
    public static int[] Order(Mesh mesh)
    {
        int dimension = mesh.Dimension, bits = 62 / dimension;
        Span<double> lows = stackalloc double[dimension];
        double width = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            double low = double.PositiveInfinity, high = double.NegativeInfinity;
            foreach (var vertex in mesh.Vertices)
            {
                low = Math.Min(low, vertex[axis]);
                high = Math.Max(high, vertex[axis]);
            }

            lows[axis] = low;
            width = Math.Max(width, high - low);
        }

        var origin = new Point(lows[0], lows[1], dimension > 2 ? lows[2] : 0);
        double scale = ((1L << bits) - 1) / width;
        var keys = new long[mesh.CellCount];
        var cells = new int[mesh.CellCount];
        Workers.For(cells.Length, () => new uint[dimension], (grid, cell) =>
        {
            Point sum = default;
            foreach (int vertex in mesh.CellVertices(cell))
                sum += mesh.Vertices[vertex] - origin;
            for (int axis = 0; axis < dimension; axis++)
                grid[axis] = (uint)(sum[axis] / mesh.Reference.VertexCount * scale);
            keys[cell] = Distance(grid, bits);
            cells[cell] = cell;
        }, 4096);
        Array.Sort(keys, cells);
        return cells;
    }

    /// <summary>
    /// How far along the curve a point of the grid lies. From the coarsest level down, the finer bits are reflected and exchanged into the
    /// frame of the point's sub-cube. The interleaved bits are then the Gray code of the distance.
    /// </summary>
    private static long Distance(Span<uint> grid, int bits)
    {
        long gray = 0;
        for (int level = bits - 1; level >= 0; level--)
        {
            uint finer = (1u << level) - 1;
            for (int axis = 0; axis < grid.Length; axis++)
            {
                uint bit = grid[axis] >> level & 1, exchanged = bit == 1 ? 0 : (grid[0] ^ grid[axis]) & finer;
                gray = gray << 1 | bit;
                grid[0] ^= bit == 1 ? finer : exchanged;
                grid[axis] ^= exchanged;
            }
        }

        for (int shift = 1; shift < 64; shift *= 2)
            gray ^= gray >> shift;
        return gray;
    }
}
