using Stokesmith.Algebra;

namespace Stokesmith.Tests.Algebra;

/// <summary>
/// The Taylor-Hood P2/P1 Jacobian of a vortex in an enclosed flow, built without the rest of the library.
/// The benchmark of the solver uses it too.
/// </summary>
internal sealed class OseenSystem
{
    private readonly List<(double X, double Y)> points;
    private readonly int[] starts, cellNodes;
    private readonly bool[] onWall;
    private readonly int vertices;

    private OseenSystem(List<(double X, double Y)> corners, List<int> triangles)
    {
        (points, vertices, cellNodes) = (corners, corners.Count, new int[2 * triangles.Count]);
        var edges = new Dictionary<(int, int), int>();
        for (int i = 0; i < triangles.Count; i++)
        {
            int first = i - i % 3, a = triangles[first + (i + 1) % 3], b = triangles[first + (i + 2) % 3];
            if (edges.TryAdd((Math.Min(a, b), Math.Max(a, b)), points.Count))
                points.Add(((points[a].X + points[b].X) / 2, (points[a].Y + points[b].Y) / 2));
            (cellNodes[first + i], cellNodes[first + i + 3]) = (triangles[i], edges[(Math.Min(a, b), Math.Max(a, b))]);
        }
        var uses = new int[points.Count];
        foreach (int node in cellNodes)
            uses[node]++;
        onWall = new bool[points.Count];
        foreach (var ((a, b), edge) in edges.Where(pair => uses[pair.Value] == 1))
            onWall[a] = onWall[b] = onWall[edge] = true;
        starts = [.. Enumerable.Range(0, points.Count + 1).Select(node => 2 * node + Math.Min(node, vertices))];
    }

    /// <summary>The unit square in n × n squares, each cut in two.</summary>
    public static OseenSystem Square(int n) => Grid(n, n, (i, j) => ((double)i / n, (double)j / n));

    /// <summary>A half ring whose cells keep their shape while they shrink towards the inner radius; the outer one is 1.</summary>
    public static OseenSystem Graded(int around, double innerRadius)
    {
        int rings = (int)(-Math.Log(innerRadius) * around / Math.PI);
        return Grid(around, rings, (i, j) =>
        {
            double radius = Math.Pow(innerRadius, (double)j / rings), angle = Math.PI * i / around;
            return (radius * Math.Cos(angle), radius * Math.Sin(angle));
        });
    }

    public SparsePattern CreatePattern(bool withCoordinates = true) => new(
        starts, [.. Enumerable.Range(0, cellNodes.Length / 6 + 1).Select(cell => 6 * cell)], cellNodes,
        withCoordinates ? [.. points.SelectMany(point => new[] { point.X, point.Y })] : null);

    /// <param name="speed">Of the vortex; zero gives the symmetric Stokes matrix.</param>
    /// <param name="pinned">Whether one pressure is fixed; if not, the matrix is singular.</param>
    /// <param name="penalty">The factor of a pressure mass matrix.</param>
    public SparseMatrix Assemble(SparseMatrix matrix, double viscosity, double speed, bool pinned = true, double penalty = 0)
    {
        matrix.Clear();
        matrix.Pattern.ForEachCell(() => new double[15 * 15], (local, cell) =>
        {
            var nodes = cellNodes.AsSpan(6 * cell, 6);
            Integrate(nodes, local, viscosity, speed, penalty);
            for (int a = 0; a < 6; a++)
            {
                for (int k = 0; k < 2 && onWall[nodes[a]]; k++)
                    Fix(local, Local(a) + k);
                if (pinned && nodes[a] == 0)
                    Fix(local, Local(a) + 2);
            }
            matrix.AddCell(cell, local);
        });
        return matrix;
    }

    private static OseenSystem Grid(int columns, int rows, Func<int, int, (double, double)> place)
    {
        var (corners, triangles) = (new List<(double, double)>(), new List<int>());
        for (int j = 0; j <= rows; j++)
        {
            for (int i = 0; i <= columns; i++)
            {
                int v = corners.Count, above = v + columns + 1;
                corners.Add(place(i, j));
                if (i < columns && j < rows)
                    triangles.AddRange([v, v + 1, above + 1, v, above + 1, above]);
            }
        }
        return new OseenSystem(corners, triangles);
    }

    private static int Local(int node) => 2 * node + Math.Min(node, 3);

    private static void Fix(double[] local, int unknown)
    {
        for (int k = 0; k < 15; k++)
            local[15 * unknown + k] = local[15 * k + unknown] = k == unknown ? 1 : 0;
    }

    /// <summary>ν(∇u, ∇v) + (w·∇u + u·∇w, v) − (p, div v) − (q, div u) − ε(p, q), by a three-point rule.</summary>
    private void Integrate(ReadOnlySpan<int> nodes, double[] local, double viscosity, double speed, double penalty)
    {
        Array.Clear(local);
        var (p0, p1, p2) = (points[nodes[0]], points[nodes[1]], points[nodes[2]]);
        double det = (p1.X - p0.X) * (p2.Y - p0.Y) - (p2.X - p0.X) * (p1.Y - p0.Y), weight = Math.Abs(det) / 6;
        ReadOnlySpan<double> lx = [(p1.Y - p2.Y) / det, (p2.Y - p0.Y) / det, (p0.Y - p1.Y) / det];
        ReadOnlySpan<double> ly = [(p2.X - p1.X) / det, (p0.X - p2.X) / det, (p1.X - p0.X) / det];
        Span<double> l = stackalloc double[3], phi = stackalloc double[6], dx = stackalloc double[6], dy = stackalloc double[6];
        for (int q = 0; q < 3; q++)
        {
            l.Fill(1.0 / 6);
            l[q] = 2.0 / 3;
            for (int a = 0, b = 1, c = 2; a < 3; (a, b, c) = (a + 1, c, a))
            {
                (phi[a], dx[a], dy[a]) = (l[a] * (2 * l[a] - 1), (4 * l[a] - 1) * lx[a], (4 * l[a] - 1) * ly[a]);
                (phi[a + 3], dx[a + 3], dy[a + 3]) = (4 * l[b] * l[c], 4 * (l[b] * lx[c] + l[c] * lx[b]), 4 * (l[b] * ly[c] + l[c] * ly[b]));
            }
            var (sx, cx) = double.SinCosPi(l[0] * p0.X + l[1] * p1.X + l[2] * p2.X);
            var (sy, cy) = double.SinCosPi(l[0] * p0.Y + l[1] * p1.Y + l[2] * p2.Y);
            double wx = speed * sx * cy, wy = -speed * cx * sy, stretch = speed * Math.PI * cx * cy, shear = speed * Math.PI * sx * sy;
            for (int a = 0; a < 6; a++)
            {
                for (int b = 0; b < 6; b++)
                {
                    int at = 15 * Local(a) + Local(b), mirror = 15 * Local(b) + Local(a);
                    double mass = weight * phi[a] * phi[b];
                    double transport = weight * (viscosity * (dx[a] * dx[b] + dy[a] * dy[b]) + phi[a] * (wx * dx[b] + wy * dy[b]));
                    local[at] += transport + stretch * mass;
                    local[at + 1] -= shear * mass;
                    local[at + 15] += shear * mass;
                    local[at + 16] += transport - stretch * mass;
                    if (b >= 3)
                        continue;
                    local[mirror + 30] = local[at + 2] -= weight * l[b] * dx[a];
                    local[mirror + 31] = local[at + 17] -= weight * l[b] * dy[a];
                    if (a < 3)
                        local[at + 32] -= penalty * weight * l[a] * l[b];
                }
            }
        }
    }
}
