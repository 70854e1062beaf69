using System.Collections.Concurrent;
using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Outputs.Fields;

/// <summary>Equally spaced points on the reference cell or on one of its sides, among which a flow's peaks and zeros show.</summary>
internal sealed class SampleGrid
{
    /// <summary>
    /// A condition is read this fraction inside a part. On a wall the velocity is rounding, and just beside it has the sign of the flow.
    /// </summary>
    public const double Inset = 1e-10;

    private static readonly ConcurrentDictionary<int, SampleGrid> Cache = new();

    // Each holds the indices of three neighbouring points on a line.
    private readonly List<int[]> triples = [];

    private SampleGrid(ReferenceCell cell, int side, int steps, double inset)
    {
        int[][] corners = side >= 0 ? [cell.Facet(side)] : cell.IsSimplex ? cell.Entities(cell.Dimension) : [[0, 1, 2], [0, 2, 3]];
        Steps = steps;
        SimplexMeasure = corners[0].Length switch { 2 => 1, 3 => 1.0 / 2, _ => 1.0 / 6 };
        Simplices = Array.ConvertAll(corners, indices =>
        {
            var vertices = Array.ConvertAll(indices, index => cell.Vertices[index]);
            var centre = vertices.Aggregate((sum, vertex) => sum + vertex) / vertices.Length;
            return Array.ConvertAll(vertices, vertex => vertex + inset * (centre - vertex));
        });
        List<Point> points = [];
        foreach (var simplex in Simplices)
            AddPoints(simplex, points);
        Rule = new Quadrature([.. points], points.ConvertAll(_ => 1.0).ToArray(), side >= 0 ? cell.Normal(side) : null);
    }

    /// <summary>The cell or the side, as one simplex or two.</summary>
    public Point[][] Simplices { get; }

    /// <summary>What the weights of a rule on one of the simplices add up to.</summary>
    public double SimplexMeasure { get; }

    /// <summary>The points, with unit weights.</summary>
    public Quadrature Rule { get; }

    /// <summary>Into how many steps they divide an edge.</summary>
    public int Steps { get; }

    /// <summary>The grid that is fine enough for a flow's polynomials on a part.</summary>
    public static SampleGrid For(FlowField field, FluidPart part, bool isInset)
    {
        var cell = field.Mesh.Reference;
        int steps = cell.Dimension == 3 && !part.IsSide ? field.HighestDegree + 2 : 2 * field.HighestDegree + 1;
        int key = cell.Key(16 * steps + 2 * (part.Side + 1) + (isInset ? 1 : 0));
        return Cache.TryGetValue(key, out var grid) ? grid
            : Cache.GetOrAdd(key, new SampleGrid(cell, part.Side, steps, isInset ? Inset : 0));
    }

    /// <summary>
    /// By how much a function may rise between the points above its values at them. Along a line a parabola rises by an eighth of its
    /// second difference, and a kink by half.
    /// </summary>
    public double Rise(ReadOnlySpan<double> values, int sign = 1)
    {
        double largest = 0;
        foreach (int[] line in triples)
        {
            if (sign * (2 * values[line[1]] - values[line[0]] - values[line[2]]) is var bend && bend > largest && double.IsFinite(bend))
                largest = bend;
        }

        return 0.5 * largest;
    }

    private void AddPoints(Point[] simplex, List<Point> points)
    {
        var lattice = SimplexLattice.Inner(simplex.Length, Steps + simplex.Length);
        int Stride(int vertex) => 1 << 7 * vertex;
        var indices = new Dictionary<int, int>();
        foreach (int[] weights in lattice)
        {
            indices[weights.Select((weight, vertex) => weight * Stride(vertex)).Sum()] = points.Count;
            points.Add(weights.Select((weight, vertex) => (weight - 1.0) / Steps * simplex[vertex]).Aggregate((sum, term) => sum + term));
        }

        foreach (var (code, middle) in indices)
        {
            for (int a = 0; a < simplex.Length; a++)
            {
                for (int b = 0; b < a; b++)
                {
                    int step = Stride(a) - Stride(b);
                    if (indices.TryGetValue(code - step, out int before) && indices.TryGetValue(code + step, out int after))
                        triples.Add([before, middle, after]);
                }
            }
        }
    }
}
