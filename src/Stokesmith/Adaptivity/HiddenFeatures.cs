using Stokesmith.Elements;
using Stokesmith.Flows;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Adaptivity;

/// <summary>
/// A narrow peak of a force, reaction or boundary value can lie between all quadrature points, where no estimator sees it.
/// Interval arithmetic says where a formula might leave the range of its samples, and a search there finds out whether it does.
/// </summary>
internal static class HiddenFeatures
{
    private const int MostPasses = 24, MostBoxes = 48, SampleDegree = 6;

    /// <summary>Refines the mesh until its cells hide nothing, or is cut short where that would take over half the budget.</summary>
    public static (Mesh Mesh, bool IsCutShort) Resolve(FlowProblem problem, Mesh mesh, int maxVertices)
    {
        using var phase = PhaseClock.Time("refinement");
        bool[]? suspects = null;
        for (int pass = 0; pass < MostPasses; pass++)
        {
            bool[] hiding = HidingCells(problem, mesh, suspects);
            if (!hiding.Contains(true))
                break;
            var refinement = mesh.Corners == 3
                ? Bisection.Refine(mesh, Array.ConvertAll(hiding, hides => hides ? (byte)2 : (byte)0))
                : UniformRefinement.Refine(mesh);
            if (refinement.Mesh.VertexCount > maxVertices / 2)
                return (mesh, true);
            (mesh, suspects) = (refinement.Mesh, Array.ConvertAll(refinement.Origins, origin => hiding[origin]));
        }
        return (mesh, false);
    }

    /// <summary>A place near which the mesh hides something, or null.</summary>
    public static Point? Find(FlowProblem problem, Mesh mesh)
    {
        int cell = Array.IndexOf(HidingCells(problem, mesh, null), true);
        return cell < 0 ? null : mesh.Position(cell, Mesh.ReferenceCentroid);
    }

    // Without suspects, all cells are searched.
    private static bool[] HidingCells(FlowProblem problem, Mesh mesh, bool[]? suspects)
    {
        double minSize = problem.Adapt?.MinSize ?? 0;
        var hiding = new bool[mesh.CellCount];
        Workers.For(hiding.Length, cell =>
        {
            if ((suspects is null || suspects[cell]) && mesh.Size(cell) > minSize)
                hiding[cell] = Hides(problem, mesh, cell);
        }, 16);
        return hiding;
    }

    private static bool Hides(FlowProblem problem, Mesh mesh, int cell)
    {
        var corners = Mesh.ReferenceCorners(mesh.Corners).ToArray();
        bool Inside(Field field) => Hides(field, mesh, cell, corners, Quadrature.OnCell(mesh.Corners, SampleDegree));
        if (Inside(problem.Force.X) || Inside(problem.Force.Y) || Inside(problem.Reaction.In(mesh, cell)))
            return true;
        for (int side = 0; side < mesh.Corners; side++)
        {
            if (mesh.Neighbour(cell, side) >= 0)
                continue;
            var (condition, rule) = (problem.ConditionOn(mesh, mesh.CellEdges(cell)[side]), Quadrature.OnSide(mesh.Corners, side, 4));
            Point[] ends = [corners[side], corners[(side + 1) % corners.Length]];
            bool Along(Field field) => Hides(field, mesh, cell, ends, rule);
            if (Along(condition.Velocity.X) || Along(condition.Velocity.Y) || Along(condition.Pressure))
                return true;
        }

        return false;
    }

    // Whether the field leaves the range of its samples, by more than that range's width, on the cell or side with these corners.
    private static bool Hides(Field field, Mesh mesh, int cell, Point[] corners, Quadrature samples)
    {
        if (field.Formula is not { PolynomialDegree: null or > 12 } formula)
            return false;
        double At(Point reference)
        {
            var (x, y) = mesh.Position(cell, reference);
            return formula.Evaluate(x, y);
        }
        double[] values = [.. samples.Points.Concat(corners).Select(At).Where(double.IsFinite)];
        if (values.Length == 0)
            return false;
        double low = values.Min(), high = values.Max(), margin = high - low + 1e-9 * Math.Max(Math.Abs(low), Math.Abs(high)) + 1e-14;
        var pieces = new PriorityQueue<Point[], (double, int)>();
        void Consider(Point[] piece, int order)
        {
            var box = Box.Around(Array.ConvertAll(piece, reference => mesh.Position(cell, reference)));
            var range = formula.Enclose(new Interval(box.Lower.X, box.Upper.X), new Interval(box.Lower.Y, box.Upper.Y));
            double excess = Math.Max(range.Hi - high, low - range.Lo);
            if (excess > margin)
                pieces.Enqueue(piece, (-excess, -order));
        }

        Consider(corners, 0);
        for (int count = 1; count <= MostBoxes && pieces.TryDequeue(out var piece, out _); count++)
        {
            var centre = piece.Aggregate((a, b) => a + b) / piece.Length;
            double value = At(centre);
            if (double.IsFinite(value) && Math.Max(value - high, low - value) > margin)
                return true;
            foreach (var corner in piece)
                Consider(Array.ConvertAll(piece, other => Point.Midpoint(corner, other)), count);
            if (piece.Length == 3)
                Consider(Array.ConvertAll(piece, corner => 1.5 * centre - 0.5 * corner), count);
        }

        return false;
    }
}
