using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Adaptivity;

/// <summary>
/// The default marking: bisects each cell, several times if need be, until the error predicted for its pieces is below a threshold.
/// A bisection divides a smooth cell's share of a goal by 2^k among two children, but that of a cell at a singular point by about √2.
/// </summary>
internal sealed class RefinementPlan
{
    private const int MostBisections = 4, MostPointBisections = 14;
    private const double PointDecay = 0.6;

    // Each bisection towards a point adds about this many cells.
    private const int CellsPerPointBisection = 2;

    private readonly Mesh mesh;
    private readonly Goal[] goals;
    private readonly int rate;
    private readonly double[] logShares;
    private readonly sbyte[] room;
    private readonly Dictionary<int, List<Point>> pointsOfCell;

    /// <param name="shares">The goals' shares combined; zero for a cell that may not be refined.</param>
    /// <param name="room">How often each cell may be bisected.</param>
    /// <param name="points">Where the flow or a dual solution is singular.</param>
    public RefinementPlan(Mesh mesh, Goal[] goals, double[] shares, sbyte[] room, IReadOnlyCollection<Point> points, int rate)
    {
        (this.mesh, this.goals, this.rate, this.room) = (mesh, goals, rate, room);
        logShares = Array.ConvertAll(shares, Math.Log2);
        pointsOfCell = CellsAt(mesh, points);
    }

    /// <summary>The threshold that brings every goal within its tolerance, or else that multiplies the cells by the most allowed.</summary>
    public double Threshold(double leastGrowth, double mostGrowth)
    {
        double high = logShares.Max(), low = high - 80;
        for (int halving = 0; halving < 16; halving++)
        {
            double middle = 0.5 * (low + high);
            var (growth, met) = Predict(middle);
            (low, high) = growth >= mostGrowth || (met && growth >= leastGrowth) ? (middle, high) : (low, middle);
        }

        return Math.Pow(2, low);
    }

    public Refinement Refine(double threshold)
    {
        double log = Math.Log2(threshold);
        var depths = new byte[mesh.CellCount];
        var passes = new Dictionary<Point, int>();
        for (int cell = 0; cell < depths.Length; cell++)
            depths[cell] = (byte)Bisections(cell, log);
        foreach (var (cell, points) in pointsOfCell)
            points.ForEach(point => passes[point] = Math.Max(passes.GetValueOrDefault(point), PointBisections(cell, log) - depths[cell]));

        var refinement = Bisection.Refine(mesh, depths);
        for (int pass = 1; passes.Where(pair => pair.Value >= pass).Select(pair => pair.Key).ToList() is { Count: > 0 } points; pass++)
        {
            var (current, origins) = refinement;
            depths = new byte[current.CellCount];
            foreach (int cell in CellsAt(current, points).Keys)
                depths[cell] = current.Area(cell) > 1.5 * Math.ScaleB(mesh.Area(origins[cell]), -room[origins[cell]]) ? (byte)1 : (byte)0;
            var next = Bisection.Refine(current, depths);
            refinement = new Refinement(next.Mesh, Array.ConvertAll(next.Origins, cell => origins[cell]));
        }

        return refinement;
    }

    private static Dictionary<int, List<Point>> CellsAt(Mesh mesh, IReadOnlyCollection<Point> points)
    {
        var found = new Dictionary<int, List<Point>>();
        if (points.Count == 0)
            return found;
        var (wanted, loose) = (points.ToHashSet(), points.ToHashSet());
        void Add(int cell, Point point) => (found.TryGetValue(cell, out var list) ? list : found[cell] = []).Add(point);
        var isWanted = new bool[mesh.VertexCount];
        for (int vertex = 0; vertex < isWanted.Length; vertex++)
        {
            if (isWanted[vertex] = wanted.Contains(mesh.Vertices[vertex]))
                loose.Remove(mesh.Vertices[vertex]);
        }

        Point[] others = [.. loose];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int vertex in mesh.CellVertices(cell))
            {
                if (isWanted[vertex])
                    Add(cell, mesh.Vertices[vertex]);
            }

            foreach (var point in others)
            {
                var (x, y) = mesh.Jacobian(cell).Inverse * (point - mesh.Corner(cell, 0));
                if (Math.Min(Math.Min(x, y), 1 - x - y) > -0.05)
                    Add(cell, point);
            }
        }

        return found;
    }

    private int Bisections(int cell, double logThreshold) =>
        logShares[cell] < logThreshold ? 0 : Math.Min(1 + (int)((logShares[cell] - logThreshold) / (rate + 1)), Math.Min(MostBisections, (int)room[cell]));

    private int PointBisections(int cell, double logThreshold) =>
        logShares[cell] < logThreshold ? 0 : Math.Min(1 + (int)((logShares[cell] - logThreshold) / PointDecay), Math.Min(MostPointBisections, (int)room[cell]));

    private (double Growth, bool Met) Predict(double logThreshold)
    {
        var remaining = new double[mesh.CellCount];
        double cells = 0;
        for (int cell = 0; cell < remaining.Length; cell++)
        {
            int bisections = Bisections(cell, logThreshold);
            (remaining[cell], cells) = (Math.ScaleB(1, -rate * bisections), cells + (1 << bisections));
        }

        foreach (int cell in pointsOfCell.Keys)
        {
            int bisections = PointBisections(cell, logThreshold);
            (remaining[cell], cells) = (Math.Pow(2, -PointDecay * bisections), cells + CellsPerPointBisection * bisections);
        }

        // The aim lies below the tolerance by what a few more cells give, since one more level costs far more than they do.
        bool Meets(Goal goal) => goal.Excess * Algebra.Vectors.Dot(goal.Shares, remaining) <= (goal.IsNorm ? 0.85 : 0.5) * Math.Pow(0.9, rate) * goal.Shares.Sum();
        return (cells / mesh.CellCount, Array.TrueForAll(goals, Meets));
    }
}
