using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>Moves vertices and bows edges away from the curved faces that bulge into their cells.</summary>
/// <remarks>
/// Displacing a cell's points by δ·φ adds δ ⊗ ∇φ to its Jacobian, so each point's determinant is an affine function of δ. The penalty
/// Σ exp(−sharpness·det/mean), over the points of the cells in which φ lives, is therefore convex in δ. It is minimised for one φ after
/// the other: λa for a vertex, and 4·λa·λb for an edge. The mean is that of the cell's determinants at the start.
/// </remarks>
internal sealed class Untangling
{
    private const int SamplesPerEdge = 4, Sweeps = 6, MostSteps = 10;

    // The larger the sharpness is, the more the worst point counts. The damping keeps the steps finite along directions that are not free.
    private const double Sharpness = 6, Damping = 1e-4, SettledChange = 0.05;

    // Faces whose normals make an angle with a smaller sine than this lie in one plane.
    private const double Coplanar = 1e-10;

    private static readonly Point[] HatGradients = [new(-1, -1, -1), Point.Unit(0), Point.Unit(1), Point.Unit(2)];
    private static readonly Point[] Samples =
        [.. CellNodes.Lattice(SamplesPerEdge).Select(at => new Point(at.I, at.J, at.K) / SamplesPerEdge)];

    private readonly Mesh mesh;
    private readonly Point[] vertices;
    private readonly Dictionary<int, Point> bows = [];

    // The Jacobians of a cell at the samples. The last is that of the straight-sided cell, which must not turn over either.
    private readonly Dictionary<int, Tensor[]> jacobians = [];
    private readonly Dictionary<int, double> means = [];

    private Untangling(Mesh mesh)
    {
        this.mesh = mesh;
        vertices = mesh.Vertices.ToArray();
    }

    /// <summary>What may change. Each allows those before it too.</summary>
    public enum Liberty
    {
        InnerVertices,
        InnerEdges,
        WithinPlaneWalls,
    }

    /// <summary>The snapped mesh of a fit, changed so that these cells of its curved mesh improve. The domain stays the same.</summary>
    public static Mesh Relax(SurfaceFit fit, List<int> cells, Liberty liberty)
    {
        var work = new Untangling(fit.Curved);
        var moves = work.VertexMoves(cells, liberty).Concat(liberty >= Liberty.InnerEdges ? work.EdgeMoves(cells, liberty) : []).ToList();
        for (int sweep = 0; sweep < Sweeps; sweep++)
            moves.ForEach(move => move());
        var moved = fit.Snapped.WithMovedVertices(work.vertices);
        return work.bows.Count == 0 ? moved : moved.WithShape(new BowedMap(moved, work.bows), moved.RootTags);
    }

    private IEnumerable<Action> VertexMoves(List<int> cells, Liberty liberty)
    {
        foreach (var (vertex, star) in Stars(0, cells))
        {
            if (Freedom(Borders(star, face => mesh.FacetVertices(face).Contains(vertex)), liberty) is not { } free)
                continue;
            var gradients = star.ConvertAll(
                cell => Enumerable.Repeat(HatGradients[mesh.CellVertices(cell).IndexOf(vertex)], Samples.Length + 1).ToArray());
            yield return () => vertices[vertex] += Displace(star, gradients, free);
        }
    }

    private IEnumerable<Action> EdgeMoves(List<int> cells, Liberty liberty)
    {
        foreach (var (edge, star) in Stars(1, cells))
        {
            if (Freedom(Borders(star, face => mesh.FaceEdges(face).Contains(edge)), liberty) is not { } free)
                continue;
            var gradients = star.ConvertAll(cell => BubbleGradients(mesh.Reference.Entities(1)[mesh.CellEdges(cell).IndexOf(edge)]));
            yield return () => bows[edge] = bows.GetValueOrDefault(edge) + Displace(star, gradients, free);
        }
    }

    private static Point[] BubbleGradients(int[] ends) => Array.ConvertAll(Samples, sample =>
    {
        double Hat(int corner) => (corner == 0 ? 1 : 0) + HatGradients[corner].Dot(sample);
        return 4 * (Hat(ends[0]) * HatGradients[ends[1]] + Hat(ends[1]) * HatGradients[ends[0]]);
    });

    // The cells around each vertex or edge of these cells.
    private SortedDictionary<int, List<int>> Stars(int dimension, List<int> cells)
    {
        var stars = cells.SelectMany(cell => mesh.CellEntities(dimension, cell).ToArray()).Distinct()
            .ToDictionary(entity => entity, _ => new List<int>());
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int entity in mesh.CellEntities(dimension, cell))
                stars.GetValueOrDefault(entity)?.Add(cell);
        }

        return new(stars);
    }

    // The chosen faces of these cells that lie on the boundary, have a tag or part two regions.
    private int[] Borders(List<int> cells, Func<int, bool> isChosen) =>
    [
        .. cells.SelectMany(cell => mesh.CellFacets(cell).ToArray()).Distinct().Where(isChosen).Where(face =>
            mesh.FacetCells(face) is var (first, second)
            && (second < 0 || mesh.Tag(face) is not null || !mesh.Regions(first).SequenceEqual(mesh.Regions(second)))),
    ];

    // The projection on the directions that lie in all these faces; null if a move could change the domain or the extent of a group.
    private Tensor? Freedom(int[] walls, Liberty liberty)
    {
        if (walls.Length > 0 && liberty < Liberty.WithinPlaneWalls)
            return null;
        var free = Tensor.Identity;
        var planes = new List<int>();
        foreach (int face in walls)
        {
            var normal = mesh.FaceNormal(face);
            int known = planes.FindIndex(other => Point.VectorProduct(normal, mesh.FaceNormal(other)).Length < Coplanar);
            if (mesh.Tag(face) is { IsCurved: true } or { Period: not null } || !mesh.IsBoundary(face)
                || (known >= 0 && !mesh.FacetGroups(face).SequenceEqual(mesh.FacetGroups(planes[known]))))
                return null;
            if (known >= 0)
                continue;
            planes.Add(face);
            var across = free * normal;
            free -= 1 / across.Dot(across) * Tensor.Outer(across, across);
        }

        return planes.Count < 3 ? free : null;
    }

    private void Sample(int cell)
    {
        jacobians[cell] = [.. Samples.Select(sample => CellMap.Derivative(mesh, cell, sample)), mesh.Jacobian(cell)];
        means[cell] = jacobians[cell].Average(jacobian => Math.Abs(jacobian.Determinant));
    }

    // Finds and applies the best δ.
    private Point Displace(List<int> star, List<Point[]> gradients, Tensor free)
    {
        var exponents = new List<(double Value, Point Slope)>();
        foreach (var (cell, own) in star.Zip(gradients))
        {
            if (!jacobians.ContainsKey(cell))
                Sample(cell);
            double scale = Sharpness / means[cell];
            foreach (var (gradient, jacobian) in own.Zip(jacobians[cell]))
                exponents.Add((scale * jacobian.Determinant, scale * (free * (jacobian.Cofactors * gradient))));
        }

        var move = free * BestMove(exponents);
        foreach (var (cell, own) in star.Zip(gradients))
        {
            for (int i = 0; i < own.Length; i++)
                jacobians[cell][i] += Tensor.Outer(move, own[i]);
        }

        return move;
    }

    // Newton's method, whose steps are shortened so that no exponent changes by more than 1.
    private static Point BestMove(List<(double Value, Point Slope)> exponents)
    {
        Point move = default;
        for (int iteration = 0; iteration < MostSteps; iteration++)
        {
            double least = double.PositiveInfinity, change = 0;
            foreach (var (value, slope) in exponents)
                least = Math.Min(least, value + slope.Dot(move));
            Point gradient = default;
            Tensor hessian = default;
            foreach (var (value, slope) in exponents)
            {
                double weight = Math.Exp(least - value - slope.Dot(move));
                gradient += weight * slope;
                hessian += weight * Tensor.Outer(slope, slope);
            }

            var step = (hessian + Damping * hessian.Trace * Tensor.Identity).Inverse * gradient;
            foreach (var (_, slope) in exponents)
                change = Math.Max(change, Math.Abs(slope.Dot(step)));
            if (!(change > SettledChange))
                break;
            move += step / Math.Max(1, change);
        }

        return move;
    }
}
