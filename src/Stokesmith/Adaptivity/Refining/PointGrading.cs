using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Refining;
using Stokesmith.Schemes;
using static Stokesmith.Adaptivity.CostTuning.Grading;

namespace Stokesmith.Adaptivity.Refining;

/// <summary>
/// A bisection divides the share of a cell at a singular point by only about √2, so one bisection a level would hold back the whole mesh.
/// These cells are bisected towards their point until the share predicted for the last of them is below the threshold.
/// </summary>
/// <param name="shares">Each cell's share of the error: a quantity's, or the square of an indicator.</param>
/// <param name="room">How often each cell may be bisected.</param>
/// <param name="corners">Where the flow is singular, with its exponents.</param>
/// <param name="foci">Where a quantity samples the flow, so that its dual solution is singular.</param>
internal sealed class PointGrading(
    Mesh mesh, ErrorModel model, double[] shares, sbyte[] room, IReadOnlyDictionary<Point, double> corners, IEnumerable<Point> foci)
{
    private readonly Dictionary<int, List<Point>> pointsOfCell = CellsAt(mesh, [.. corners.Keys, .. foci]);

    public IEnumerable<int> Cells => pointsOfCell.Keys;

    /// <summary>A bisection divides the share of one of <see cref="Cells"/> by two to this power.</summary>
    /// <remarks>A slit, whose order is ½, has the usual decay. A sharper corner has less, in proportion to its order.</remarks>
    public double Decay(int cell)
    {
        double decay = UsualDecay;
        foreach (var point in pointsOfCell[cell])
            decay = Math.Min(decay, 2 * UsualDecay * model.OrderAtPoint(corners.GetValueOrDefault(point, 1)));
        return decay;
    }

    public int Bisections(int cell, double threshold)
    {
        int most = Math.Min(mesh.Dimension > 2 ? CostTuning.Tetrahedra.MostPointBisections : MostBisections, (int)room[cell]);
        return shares[cell] < threshold ? 0 : (int)Math.Min(1 + Math.Log2(shares[cell] / threshold) / Decay(cell), most);
    }

    /// <summary>Bisects each cell to its depth, and then on towards the points.</summary>
    public Refinement Refine(IRefiner bisector, byte[] depths, double threshold)
    {
        var passes = new Dictionary<Point, int>();
        foreach (var (cell, own) in pointsOfCell)
            own.ForEach(point => passes[point] = Math.Max(passes.GetValueOrDefault(point), Bisections(cell, threshold) - depths[cell]));

        var refinement = bisector.Refine(mesh, depths);
        for (int pass = 1, last = passes.Values.DefaultIfEmpty().Max(); pass <= last; pass++)
        {
            var open = passes.Keys.Where(point => passes[point] >= pass).ToList();
            var (current, origins) = refinement;
            depths = new byte[current.CellCount];
            foreach (int cell in CellsAt(current, open).Keys)
            {
                double leastMeasure = Math.ScaleB(mesh.Measure(origins[cell]), -room[origins[cell]]);
                depths[cell] = current.Measure(cell) > 1.5 * leastMeasure ? (byte)1 : (byte)0;
            }
            var next = bisector.Refine(current, depths);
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
                if (IsNear(mesh, cell, point))
                    Add(cell, point);
            }
        }

        return found;
    }

    private static bool IsNear(Mesh mesh, int cell, Point point)
    {
        var reference = mesh.Jacobian(cell).Inverse * (point - mesh.Corner(cell, 0));
        for (int side = 0; side < mesh.Reference.FacetCount; side++)
        {
            if (!(mesh.Reference.Clearance(side, reference) > Overlap))
                return false;
        }

        return true;
    }
}
