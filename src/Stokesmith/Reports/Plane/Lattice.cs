using System.Collections.Concurrent;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;

namespace Stokesmith.Reports.Plane;

/// <summary>A reference cell cut into equal small triangles.</summary>
/// <param name="Triangles">Three of the rule's points for each.</param>
internal sealed record Lattice(Quadrature Rule, int[] Triangles)
{
    private static readonly ConcurrentDictionary<int, Lattice> Cache = new();

    /// <param name="steps">Along each side.</param>
    public static Lattice Of(ReferenceCell cell, int steps) => Cache.GetOrAdd(cell.Key(steps), _ =>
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
    });
}
