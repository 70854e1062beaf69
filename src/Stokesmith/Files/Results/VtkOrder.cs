using Stokesmith.Geometry;

namespace Stokesmith.Files.Results;

/// <summary>The order in which VTK lists the nodes of a Lagrange cell: corners, edges, faces and then the interior.</summary>
internal static class VtkOrder
{
    // A triangle has the first three of these edges.
    private static readonly int[][] Edges = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
    private static readonly int[][] Faces = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];

    public static Point[] Of(ReferenceCell cell, int order)
    {
        var nodes = new List<Point>();
        if (cell.IsSimplex)
            AddSimplex(nodes, default, cell.Vertices.ToArray(), order);
        else
            AddSquare(nodes, order);
        return nodes.ConvertAll(node => node / order).ToArray();
    }

    // These are the points origin + Σ nᵢ·stepᵢ with whole nᵢ ≥ 0 that add up to n. Those with all nᵢ > 0 form a smaller simplex.
    private static void AddSimplex(List<Point> nodes, Point origin, Point[] steps, int n)
    {
        if (n == 0)
            nodes.Add(origin);
        if (n <= 0)
            return;
        void AddInside(Point[] part) => AddSimplex(nodes, part.Aggregate(origin, (sum, step) => sum + step), part, n - part.Length);
        foreach (var step in steps)
            nodes.Add(origin + n * step);
        foreach (int[] edge in steps.Length == 3 ? Edges[..3] : Edges)
            AddBetween(nodes, origin + n * steps[edge[0]], origin + n * steps[edge[1]], n);
        foreach (int[] face in steps.Length == 3 ? [] : Faces)
            AddInside([steps[face[0]], steps[face[1]], steps[face[2]]]);
        AddInside(steps);
    }

    // VTK runs along a quadrilateral's sides in the direction of the axes.
    private static void AddSquare(List<Point> nodes, int n)
    {
        nodes.AddRange([new(0, 0), new(n, 0), new(n, n), new(0, n)]);
        AddBetween(nodes, nodes[0], nodes[1], n);
        AddBetween(nodes, nodes[1], nodes[2], n);
        AddBetween(nodes, nodes[3], nodes[2], n);
        AddBetween(nodes, nodes[0], nodes[3], n);
        for (int j = 1; j < n; j++)
            AddBetween(nodes, new Point(0, j), new Point(n, j), n);
    }

    private static void AddBetween(List<Point> nodes, Point from, Point to, int steps)
    {
        for (int i = 1; i < steps; i++)
            nodes.Add(from + i * ((to - from) / steps));
    }
}
