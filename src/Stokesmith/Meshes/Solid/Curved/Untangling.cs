using Stokesmith.Geometry;

namespace Stokesmith.Meshes.Solid.Curved;

/// <summary>Moves vertices away from the curved faces that bulge into their cells.</summary>
/// <remarks>
/// Moving corner i by δ adds δ ⊗ ∇λ_i to a cell's Jacobian, so each point's determinant is an affine function of δ. The least of
/// these over the cells around a vertex is concave, and a search along its steepest part climbs towards the maximum.
/// </remarks>
internal static class Untangling
{
    private const int SamplesPerEdge = 3, SearchSteps = 200;

    // The first step is this share of the smallest cell around the vertex, and each is shorter than the one before by the second.
    private const double FirstStep = 0.2, Shrinking = 0.97;

    // Faces whose normals make an angle with a smaller sine than this lie in one plane.
    private const double Coplanar = 1e-10;

    private static readonly Point[] HatGradients = [new(-1, -1, -1), Point.Unit(0), Point.Unit(1), Point.Unit(2)];

    /// <summary>All vertices of a first mesh. The loose ones have moved, unless they lie on a boundary, a tag or a region's border.</summary>
    /// <param name="maySlide">Whether those may move too, within the planes of their faces.</param>
    public static Point[] Relax(Mesh mesh, IEnumerable<int> loose, bool maySlide)
    {
        var stars = loose.Distinct().ToDictionary(vertex => vertex, _ => new List<int>());
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int vertex in mesh.CellVertices(cell))
                stars.GetValueOrDefault(vertex)?.Add(cell);
        }

        var vertices = mesh.Vertices.ToArray();
        foreach (var (vertex, star) in stars.OrderBy(each => each.Key))
        {
            int[] walls = [.. star.SelectMany(cell => mesh.CellFacets(cell).ToArray()).Distinct()
                .Where(face => mesh.FacetVertices(face).Contains(vertex) && IsBorder(mesh, face))];
            if ((walls.Length > 0 && !maySlide) || Freedom(mesh, walls) is not { } free)
                continue;
            var determinants = star.SelectMany(cell => Determinants(mesh, vertices, cell, vertex));
            vertices[vertex] += BestMove([.. determinants.Select(each => (each.Value, free * each.Slope))], star.Min(mesh.Size));
        }

        return vertices;
    }

    private static bool IsBorder(Mesh mesh, int face) => mesh.FacetCells(face) is var (first, second)
        && (second < 0 || mesh.Tag(face) is not null || !mesh.Regions(first).SequenceEqual(mesh.Regions(second)));

    // The projection on the directions that lie in all these faces; null if a move could change the domain or the extent of a group.
    private static Tensor? Freedom(Mesh mesh, int[] walls)
    {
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

    // Each is divided by the cube of the cell's size. The straight-sided cell counts too, since it must not turn over either.
    private static IEnumerable<(double Value, Point Slope)> Determinants(Mesh mesh, Point[] vertices, int cell, int vertex)
    {
        var straight = mesh.Reference.Jacobian(Array.ConvertAll(mesh.CellVertices(cell).ToArray(), corner => vertices[corner]));
        var hat = HatGradients[mesh.CellVertices(cell).IndexOf(vertex)];
        double scale = Math.Pow(mesh.Size(cell), 3);
        return CellNodes.Lattice(SamplesPerEdge).Where(_ => mesh.IsCurved(cell))
            .Select(at => CellMap.Derivative(mesh, cell, new Point(at.I, at.J, at.K) / SamplesPerEdge) - mesh.Jacobian(cell) + straight)
            .Append(straight).Select(jacobian => (jacobian.Determinant / scale, jacobian.Cofactors * hat / scale));
    }

    private static Point BestMove((double Value, Point Slope)[] determinants, double size)
    {
        Point move = default, best = default;
        double highest = double.NegativeInfinity, length = FirstStep * size;
        for (int step = 0; step < SearchSteps; step++, length *= Shrinking)
        {
            double least = double.PositiveInfinity;
            Point uphill = default;
            foreach (var (value, slope) in determinants)
            {
                if (value + slope.Dot(move) is var moved && moved < least)
                {
                    least = moved;
                    uphill = slope;
                }
            }

            if (!(uphill.Length > 0))
                break;
            if (least > highest)
            {
                highest = least;
                best = move;
            }

            move += length / uphill.Length * uphill;
        }

        return best;
    }
}
