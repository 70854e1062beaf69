using Stokesmith.Adaptivity;
using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Refining;
using Stokesmith.Reproduction;
using Stokesmith.Tests.Meshes;

namespace Stokesmith.Tests.Bounds;

/// <summary>The problems on which the velocity bound's sharpness is measured.</summary>
internal static class SharpnessCases
{
    public static Outline LShape => Shapes.Polygon(new(0, 0), new(1, 0), new(1, 1), new(-1, 1), new(-1, -1), new(0, -1));

    /// <summary>Walls all round, and the force (−y, x).</summary>
    public static FlowProblem Stirred(Mesh mesh) =>
        new(mesh, new Fluid(1)) { Equations = Equations.Stokes, Force = Setups.Vector("-y", "x"), Method = new() { Degree = 2 } };

    public static Mesh Moved(Mesh mesh, Func<Point, Point> move) =>
        new([.. mesh.Vertices.ToArray().Select(move)], ReferenceCell.Triangle,
            [.. Enumerable.Range(0, mesh.CellCount).SelectMany(cell => mesh.CellVertices(cell).ToArray())], mesh.EdgeTags());

    /// <summary>A grid of halved squares on [0, size]², less those whose centre is not kept.</summary>
    public static Mesh Cut(int n, double size, Func<Point, bool> keep)
    {
        var grid = StructuredMesh.Rectangle(default, new Point(size, size), n, n, GridCells.Diagonal);
        int[] corners = [.. Enumerable.Range(0, grid.CellCount).Where(cell => keep(grid.Position(cell, new Point(1, 1) / 3)))
            .SelectMany(cell => grid.CellVertices(cell).ToArray())];
        int[] used = [.. corners.Distinct()];
        return new Mesh(Array.ConvertAll(used, vertex => grid.Vertices[vertex]), ReferenceCell.Triangle,
            Array.ConvertAll(corners, vertex => Array.IndexOf(used, vertex)), []);
    }

    public static Mesh HoledSquare(int n) => Cut(n, 3, p => p.X is < 1 or > 2 || p.Y is < 1 or > 2);

    /// <summary>Each with the most that its bound may exceed its error by.</summary>
    public static IEnumerable<(string Name, FlowProblem Problem, double Most)> All()
    {
        var random = new Random(1);
        Mesh Square(int n) => Nakao.Square(n, GridCells.Diagonal);
        Point Jitter(Point p) =>
            p.X * p.Y * (1 - p.X) * (1 - p.Y) == 0 ? p : p + 0.05 * new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        foreach (int n in (int[])[5, 10, 20])
            yield return ($"Example 2, N = {n}", Nakao.Example2(Square(n)), 1.10);
        yield return ("Example 2, jittered", Nakao.Example2(Moved(Square(10), Jitter)), 1.10);
        yield return ("aspect ratio to 100", Nakao.Example2(Moved(Square(10), p => new Point(p.X, p.Y * p.Y * p.Y))), 1.20);
        yield return ("aspect ratio 50 throughout",
            Nakao.Example2(StructuredMesh.Rectangle(default, new Point(1, 1), 4, 200, GridCells.Diagonal)), 1.20);
        foreach (double viscosity in (double[])[1e-3, 0.1, 100])
            yield return (FormattableString.Invariant($"viscosity {viscosity}"), Nakao.Example2(Square(10), viscosity), 1.20);
        for (int degree = 3; degree <= 6; degree++)
            yield return ($"degree {degree}", Nakao.Example2(Square(5)) with { Method = new() { Degree = degree } }, 1.20);
        yield return ("holed square", Stirred(HoledSquare(6)), 1.20);
        foreach (int levels in (int[])[1, 3, 5])
            yield return ($"L-shape, level {levels}",
                Stirred(DomainMesher.Generate(LShape, [], 0.6)) with { Adapt = new() { MaxLevels = levels } }, 1.20);
    }

    /// <summary>|u − u_h|₁ of a run's last level; without an exact solution, against a flow that is proven 200 times as accurate.</summary>
    public static double TrueError(RunResult run)
    {
        if (run.Final.Error is { } error)
            return error.VelocityH1;
        var coarse = run.Flow!.Field;
        var rule = Quadrature.OnCell(ReferenceCell.Triangle, 8);
        var settings = new AdaptSettings { AbsoluteTolerance = run.Final.Bound!.Velocity / 200 };
        var fine = (run.Problem with { Mesh = coarse.Mesh.AsRoot(), Method = new() { Degree = 4 }, Adapt = settings }).Solve().Flow!.Field;
        var probe = fine.Probe(rule);
        var sum = 0.0;
        for (int cell = 0; cell < fine.Mesh.CellCount; cell++)
        {
            probe.MoveTo(cell);
            for (int q = 0; q < rule.Count; q++)
            {
                var sample = coarse.Sample(fine.Mesh.RootCell(cell), fine.Mesh.ToRoot(cell, rule.Points[q]));
                sum += probe.Map.Weights[q] * (probe[q].Gradient - sample.Gradient).NormSquared;
            }
        }

        return Math.Sqrt(sum);
    }
}
