using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane.Refining;
using Stokesmith.Meshes.Refining;

namespace Stokesmith.Adaptivity.Refining;

/// <summary>
/// A bisection divides the share of a cell at a singular point by only about √2, so one bisection a level would hold back the whole mesh.
/// These cells are bisected towards their point until the share predicted for the last of them is below the threshold.
/// </summary>
/// <param name="shares">Each cell's share of the error: a quantity's, or the square of an indicator.</param>
/// <param name="room">How often each cell may be bisected.</param>
/// <param name="corners">Where the flow is singular, with its exponents.</param>
/// <param name="foci">Where a dual solution is.</param>
internal sealed class PointGrading(
    Mesh mesh, double[] shares, sbyte[] room, IReadOnlyDictionary<Point, double> corners, IEnumerable<Point> foci)
{
    // At a corner like r^λ a bisection divides the share by 2^λ. This is the power for a slit and for all milder points.
    private const double UsualDecay = 0.6;

    private const int MostBisections = 14;

    private readonly Dictionary<int, List<Point>> pointsOfCell = CellsAt(mesh, [.. corners.Keys, .. foci]);

    public IEnumerable<int> Cells => pointsOfCell.Keys;

    /// <summary>A bisection divides the share of one of <see cref="Cells"/> by two to this power.</summary>
    public double Decay(int cell)
    {
        double decay = UsualDecay;
        foreach (var point in pointsOfCell[cell])
            decay = Math.Min(decay, 2 * UsualDecay * corners.GetValueOrDefault(point, 1));
        return decay;
    }

    public int Bisections(int cell, double threshold)
    {
        int most = Math.Min(MostBisections, (int)room[cell]);
        return shares[cell] < threshold ? 0 : (int)Math.Min(1 + Math.Log2(shares[cell] / threshold) / Decay(cell), most);
    }

    /// <summary>Bisects each cell to its depth, and then on towards the points.</summary>
    public Refinement Refine(byte[] depths, double threshold)
    {
        var passes = new Dictionary<Point, int>();
        foreach (var (cell, own) in pointsOfCell)
            own.ForEach(point => passes[point] = Math.Max(passes.GetValueOrDefault(point), Bisections(cell, threshold) - depths[cell]));

        var refinement = Bisection.Refine(mesh, depths);
        for (int pass = 1, last = passes.Values.DefaultIfEmpty().Max(); pass <= last; pass++)
        {
            var open = passes.Keys.Where(point => passes[point] >= pass).ToList();
            var (current, origins) = refinement;
            depths = new byte[current.CellCount];
            foreach (int cell in CellsAt(current, open).Keys)
            {
                double leastArea = Math.ScaleB(mesh.Area(origins[cell]), -room[origins[cell]]);
                depths[cell] = current.Area(cell) > 1.5 * leastArea ? (byte)1 : (byte)0;
            }
            var next = Bisection.Refine(current, depths);
            refinement = new Refinement(next.Mesh, Array.ConvertAll(next.Origins, cell => origins[cell]));
        }

        return refinement;
    }

    private static Dictionary<int, List<Point>> CellsAt(Mesh mesh, List<Point> points)
    {
        var found = new Dictionary<int, List<Point>>();
        if (points.Count == 0)
            return found;
        var wanted = points.ToHashSet();
        var loose = points.ToHashSet();
        void Add(int cell, Point point) => (found.TryGetValue(cell, out var list) ? list : found[cell] = []).Add(point);
        var isWanted = new bool[mesh.VertexCount];
        for (int vertex = 0; vertex < isWanted.Length; vertex++)
        {
            isWanted[vertex] = wanted.Contains(mesh.Vertices[vertex]);
            if (isWanted[vertex])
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
}
