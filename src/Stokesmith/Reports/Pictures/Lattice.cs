using System.Collections.Concurrent;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;

namespace Stokesmith.Reports.Pictures;

/// <summary>A reference cell cut into equal small triangles or tetrahedra.</summary>
/// <param name="Simplices">Three or four of the rule's points for each.</param>
internal sealed record Lattice(Quadrature Rule, int[] Simplices)
{
    private static readonly ConcurrentDictionary<int, Lattice> Cache = new();

    /// <param name="steps">Along each side.</param>
    public static Lattice Of(ReferenceCell cell, int steps) =>
        Cache.GetOrAdd(cell.Key(steps), _ => cell.Dimension == 2 ? OfTriangles(cell, steps) : OfTetrahedra(steps));

    private static Lattice OfTriangles(ReferenceCell cell, int steps)
    {
        var points = new List<Point>();
        var triangles = new List<int>();
        for (int j = 0; j <= steps; j++)
        {
            int row = cell.IsSimplex ? steps + 1 - j : steps + 1;
            for (int i = 0; i < row; i++)
            {
                int at = points.Count;
                points.Add(new Point(i, j) / steps);
                if (j < steps && i < row - 1)
                    triangles.AddRange([at, at + 1, at + row]);
                if (j < steps && i < row - (cell.IsSimplex ? 2 : 1))
                    triangles.AddRange([at + 1, at + row + 1, at + row]);
            }
        }

        return new Lattice(Quadrature.At([.. points]), [.. triangles]);
    }

    // In the coordinates a = ξ + η + ζ, b = η + ζ and c = ζ, the cell is the part a ≥ b ≥ c of a cube. Each small cube is cut in six
    // along the paths from its lowest corner to its highest.
    private static Lattice OfTetrahedra(int steps)
    {
        var points = new List<Point>();
        var tetrahedra = new List<int>();
        int row = steps + 1, layer = row * row;
        var numbers = new int[row * layer];
        for (int at = 0; at < numbers.Length; at++)
        {
            int a = at / layer, b = at / row % row, c = at % row;
            numbers[at] = a >= b && b >= c ? points.Count : -1;
            if (numbers[at] >= 0)
                points.Add(new Point(a - b, b - c, c) / steps);
        }

        int[] paths = [1, 1 + row, 1, 1 + layer, row, row + 1, row, row + layer, layer, layer + 1, layer, layer + row];
        for (int at = 0; at < steps * layer; at++)
        {
            for (int path = 0; path < paths.Length && numbers[at] >= 0; path += 2)
            {
                int second = numbers[at + paths[path]], third = numbers[at + paths[path + 1]];
                if (second >= 0 && third >= 0)
                    tetrahedra.AddRange([numbers[at], second, third, numbers[at + 1 + row + layer]]);
            }
        }

        return new Lattice(Quadrature.At([.. points]), [.. tetrahedra]);
    }
}
