using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Meshes.Plane.Refining;

/// <summary>Refinement and coarsening in one step, by bisecting the root mesh afresh.</summary>
internal static class Coarsening
{
    /// <summary>
    /// The coarsest conforming bisection of the root mesh in which the place of every cell is bisected at least as often as the cell was,
    /// plus its change. A cell of a red refinement, which is in no bisection tree, counts as the tree's cell of its area around
    /// its centroid.
    /// </summary>
    public static Refinement Rebuild(Mesh mesh, ReadOnlySpan<sbyte> depthChanges)
    {
        var forest = new BisectionForest(mesh.Root, mesh.CellCount);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            var path = new Descent(mesh, cell);
            int node = mesh.RootCell(cell);
            for (int steps = path.Depth + Math.Min(0, (int)depthChanges[cell]); steps > 0; steps--)
                node = forest.Split(node) + path.NextChild();
            forest.Split(node, depthChanges[cell]);
        }

        forest.Close();
        return forest.Build(Origins(mesh, forest));
    }

    private static int[] Origins(Mesh mesh, BisectionForest forest)
    {
        var origins = new int[forest.NodeCount];
        Array.Fill(origins, -1);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            var path = new Descent(mesh, cell);
            int node = mesh.RootCell(cell);
            origins[node] = cell;
            for (int steps = path.Depth; steps > 0 && forest.Children(node) != 0; steps--)
            {
                node = forest.Children(node) + path.NextChild();
                origins[node] = cell;
            }
        }

        return origins;
    }

    // Finds the way down the tree to a cell by following three times the barycentric coordinates of its centroid, which stay exact.
    private struct Descent
    {
        private double a, b, c;

        public Descent(Mesh mesh, int cell)
        {
            var corners = mesh.RootCorners(cell);
            (b, c) = corners[0] + corners[1] + corners[2];
            a = 3 - b - c;
            Depth = -Math.ILogB((corners[1] - corners[0]).Cross(corners[2] - corners[0]));
        }

        public int Depth { get; }

        public int NextChild()
        {
            int child = a >= b ? 0 : 1;
            (a, b, c) = child == 0 ? (c, a - b, 2 * b) : (b - a, c, 2 * a);
            return child;
        }
    }
}
